"""Two reports' settings, each under names by which they can be compared."""

import glob
from collections.abc import Iterator
from typing import Any

from faultbook.conventions import layout
from faultbook.results.provenance import Provenance
from faultbook.settings.observation import StationObservation

_LOGS = ("failures", "errors")
_COMPARED_APART = {"assumptions", "station_assumptions", *_LOGS}
_EVERY_FILE = "*"

Choices = dict[str, Any]


def comparable_settings(was: Provenance, now: Provenance) -> tuple[Choices, Choices]:
    """Return the settings of each, by dotted names. A source is named by its files.

    A file that has come or gone is no change of settings, if it is read like one on the other side.
    """
    old, new = (dict(flatten(one.settings, _COMPARED_APART)) for one in (was, now))
    for own, other in ((old, new), (new, old)):
        for name in [name for name in own if name not in other and _is_unstated(name, own[name])]:
            del own[name]
    old_files, new_files = _patterns(was), _patterns(now)
    for log in _LOGS:
        before, after = _sources(was, log), _sources(now, log)
        for flat, own, other in ((old, before, after), (new, after, before)):
            for files, choices in own.items():
                came_or_went = (files in old_files) != (files in new_files)
                if not (came_or_went and choices in other.values()):
                    flat |= flatten(choices, set(), f"{log}.sources[{files}]")
        # The first source that matches a file wins, so the order of patterns can matter.
        shared = before.keys() & after.keys()
        if not shared <= old_files & new_files:
            old[f"{log}.sources"] = [files for files in before if files in shared]
            new[f"{log}.sources"] = [files for files in after if files in shared]
    return old, new


def flatten(node: Any, skipped: set[str], name: str = "") -> Iterator[tuple[str, Any]]:
    """Yield each value of nested mappings under its dotted name, leaving out the `skipped` keys."""
    if isinstance(node, list) and node and all(isinstance(item, dict) for item in node):
        node = {str(number): item for number, item in enumerate(node, 1)}
    if not isinstance(node, dict):
        yield name, node
        return
    for key, value in node.items():
        if key not in skipped:
            yield from flatten(value, skipped, f"{name}.{key}".removeprefix("."))


def _sources(provenance: Provenance, log: str) -> dict[str, Choices]:
    """Return what each source states, by its files. A second source of the same files is unused."""
    found: dict[str, Choices] = {}
    for source in provenance.settings.get(log, {}).get("sources", []):
        stated = {k: v for k, v in source.items() if k != "files" and not _is_blank(v)}
        found.setdefault(source.get("files") or _EVERY_FILE, stated)
    return found


def _is_unstated(name: str, value: object) -> bool:
    """Tell whether a key only came with its section, as with a station's first setting."""
    if name.startswith("observation.stations."):
        field = StationObservation.model_fields.get(name.rpartition(".")[2])
        return field is not None and value == field.default
    return value is None or value in ([], {})


def _is_blank(value: object) -> bool:
    return value is None or value is False or value in ([], {})


def _patterns(provenance: Provenance) -> set[str]:
    """Return the pattern that names each input file alone."""
    return {glob.escape(one.file.removeprefix(f"{layout.RAW}/")) for one in provenance.inputs}
