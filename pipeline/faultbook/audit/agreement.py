"""Compares sealed results with recomputed ones, as plain JSON values."""

import math
import re
from collections.abc import Iterator
from typing import Any

from faultbook.audit.verification import JsonDisagreement
from faultbook.messages.notices import notice
from faultbook.results.provenance import Provenance

# Far below the three figures that a report prints, and far above the rounding of another CPU.
TOLERANCE = 1e-6

# Stand in a line of `software_differences` for our own code, and for a library that is absent.
OWN_CODE, ABSENT = "faultbook's code", "none"

_SOFTWARE = {("provenance", key) for key in ("version", "code_sha256", "python", "libraries")}

# The keys that lead to a value. A list's entry is a tuple of its index, or of its station's name.
_Trail = tuple[str | tuple[int | str], ...]


def software_differences(first: Provenance, second: Provenance) -> list[str]:
    """List each version that differs between two reports, as a line of text."""

    def versions(made: Provenance) -> dict[str, str]:
        own = {"faultbook": made.version, OWN_CODE: made.code_sha256[:16]}
        return {**own, "Python": made.python, **made.libraries}

    old, new = versions(first), versions(second)
    return [
        f"{name}: {old.get(name, ABSENT)[:40]}, then {new.get(name, ABSENT)[:40]}"
        for name in {**old, **new}
        if old.get(name) != new.get(name)
    ]


def split_software_difference(line: str) -> tuple[str, str, str]:
    """Return the name and the two versions in a line of `software_differences`."""
    name, old, new = re.split(": |, then ", line, maxsplit=2)
    return name, old, new


def find_disagreements(
    sealed: Any, now: Any, tolerance: float, *, same_release: bool = False
) -> Iterator[JsonDisagreement]:
    """Yield each place where `now` fails to bear `sealed` out.

    Only another release may have added a key or reworded a warning.
    """

    def compare(old: Any, new: Any, trail: _Trail) -> Iterator[JsonDisagreement]:
        if trail in _SOFTWARE:
            return
        if isinstance(old, dict) and isinstance(new, dict):
            yield from compare_objects(old, new, trail)
        elif isinstance(old, list) and isinstance(new, list):
            if len(old) != len(new):
                yield _disagreement_at(trail, "length", len(old), len(new))
            if trail == ("stations",):
                yield from compare_stations(old, new, trail)
            elif len(old) == len(new):
                for index, (was, is_now) in enumerate(zip(old, new, strict=True)):
                    yield from compare(was, is_now, (*trail, (index,)))
        elif old != new and not _is_close(old, new, tolerance):
            yield _disagreement_at(trail, "value", old, new)

    def compare_objects(old: Any, new: Any, trail: _Trail) -> Iterator[JsonDisagreement]:
        for key in {**old, **new} if same_release else old:
            if key not in new:
                yield _disagreement_at((*trail, key), "not_recomputed", old[key], None)
            elif key not in old:
                yield _disagreement_at((*trail, key), "not_sealed", None, new[key])
            elif old[key] != new[key]:
                reworded = key == "text" and _is_same_warning(old, new, same_release)
                if not reworded:
                    yield from compare(old[key], new[key], (*trail, key))

    def compare_stations(old: Any, new: Any, trail: _Trail) -> Iterator[JsonDisagreement]:
        by_name = {station["station"]: station for station in new}
        names = [station["station"] for station in old]
        for name, was in zip(names, old, strict=True):
            if name in by_name:
                yield from compare(was, by_name[name], (*trail, (name,)))
        if len(old) == len(new) and names != list(by_name):
            yield _disagreement_at(trail, "value", names, list(by_name))

    return compare(sealed, now, ())


def _disagreement_at(trail: _Trail, kind: Any, sealed: Any, now: Any) -> JsonDisagreement:
    steps = [f".{step}" if isinstance(step, str) else f"[{step[0]}]" for step in trail]
    stations = [step[0] for step in trail if isinstance(step, tuple) and isinstance(step[0], str)]
    return JsonDisagreement(
        path="".join(steps).removeprefix("."),
        figure=".".join(step for step in trail if isinstance(step, str)),
        station=stations[0] if stations else None,
        kind=kind,
        sealed=sealed,
        now=now,
    )


def _is_same_warning(sealed: dict[str, Any], now: dict[str, Any], same_release: bool) -> bool:
    """Tell whether two texts word one warning.

    Its arguments are compared as figures elsewhere. One that lies on a half may be rounded either
    way in the text.
    """
    if not (
        isinstance(sealed.get("args"), dict) and set(sealed["args"]) == set(now.get("args", ()))
    ):
        return False
    if not same_release:  # a page words it from its arguments
        return True
    worded = notice(now["code"], station=now["station"], **sealed["args"])
    return bool(sealed["text"] == worded.text)


def _is_close(sealed: object, now: object, tolerance: float) -> bool:
    # No absolute tolerance: a hazard rate of 1e-12 is a figure, not noise. Counts are exact.
    return (
        isinstance(sealed, float)
        and isinstance(now, float)
        and math.isclose(sealed, now, rel_tol=tolerance)
    )
