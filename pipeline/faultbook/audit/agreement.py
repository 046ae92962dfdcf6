"""Compares sealed results with recomputed ones, as plain JSON values."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

from faultbook.results.provenance import Provenance

# Far below the three figures that a report prints, and far above the rounding of another CPU.
TOLERANCE = 1e-6

_SOFTWARE = {f"provenance.{key}" for key in ("version", "code_sha256", "python", "libraries")}


def software_differences(first: Provenance, second: Provenance) -> list[str]:
    def versions(made: Provenance) -> dict[str, str]:
        own = {"faultbook": made.version, "faultbook's code": made.code_sha256}
        return {**own, "Python": made.python, **made.libraries}

    old, new = versions(first), versions(second)
    return [
        f"{name}: {old.get(name, 'none')[:16]}, then {new.get(name, 'none')[:16]}"
        for name in {**old, **new}
        if old.get(name) != new.get(name)
    ]


def disagreements(
    sealed: object, now: object, tolerance: float, path: str = "", *, same_software: bool = False
) -> Iterator[str]:
    """Each place where `now` fails to bear `sealed` out.

    Only other software may have added a key or reworded a warning.
    """
    within = partial(disagreements, tolerance=tolerance, same_software=same_software)
    if path in _SOFTWARE:
        return
    if isinstance(sealed, dict) and isinstance(now, dict):
        for key in {**sealed, **now} if same_software else sealed:
            place = f"{path}.{key}".removeprefix(".")
            if key not in now:
                yield f"{place} is not in the recomputed results"
            elif key not in sealed:
                yield f"{place} is not in the sealed results"
            elif same_software or not (key == "text" and _same_blanks(sealed, now)):
                yield from within(sealed[key], now[key], path=place)
    elif isinstance(sealed, list) and isinstance(now, list):
        if len(sealed) != len(now):
            yield f"{path} has {len(sealed)} entries sealed and {len(now)} recomputed"
        else:
            for index, (old, new) in enumerate(zip(sealed, now, strict=True)):
                label = old.get("station") if isinstance(old, dict) else None
                yield from within(old, new, path=f"{path}[{label or index}]")
    elif sealed != now and not _close(sealed, now, tolerance):
        yield f"{path} is {sealed!s:.80} sealed and {now!s:.80} recomputed"


def _same_blanks(sealed: dict[str, Any], now: dict[str, Any]) -> bool:
    """A page words a warning from its arguments, and shows its `text` only if one is lacking."""
    return "args" in sealed and "args" in now and set(sealed["args"]) == set(now["args"])


def _close(sealed: object, now: object, tolerance: float) -> bool:
    # No absolute tolerance: a hazard rate of 1e-12 is a figure, not noise. Counts are exact.
    return (
        isinstance(sealed, float)
        and isinstance(now, float)
        and math.isclose(sealed, now, rel_tol=tolerance)
    )
