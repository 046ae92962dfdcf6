"""Matches the stations that params.yaml names to those in the logs."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from faultbook.conventions.names import name_key
from faultbook.messages.problems import FaultbookError, Problem


def resolved(named: Iterable[str], known: Sequence[str], setting: str) -> list[str]:
    """Each name as the logs spell it. A misspelt one would silently change nothing, so it fails."""
    spelling = {name_key(name): name for name in known}
    found, problems = [], []
    for name in named:
        if name_key(name) in spelling:
            found.append(spelling[name_key(name)])
            continue
        like = [spelling[key] for key in get_close_matches(name_key(name), spelling)]
        problems.append(
            Problem(
                kind="unknown_station",
                message=f"{setting} names a station that no log or register has.",
                remedy=f"Did you mean {' or '.join(like)}?" if like else "Mend or remove the name.",
                file="params.yaml",
                value=name,
            )
        )
    if problems:
        raise FaultbookError(problems)
    return found
