"""Matches the stations that params.yaml names to those in the logs."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from faultbook.conventions.names import name_key
from faultbook.messages.catalogue import phrase
from faultbook.messages.problems import FaultbookError, problem


def resolve_station_names(named: Iterable[str], known: Sequence[str], setting: str) -> list[str]:
    """Spell each name as the logs do. A misspelt one would change nothing, so it is refused."""
    spelling = {name_key(name): name for name in known}
    found, problems = [], []
    for name in named:
        if name_key(name) in spelling:
            found.append(spelling[name_key(name)])
            continue
        like = [spelling[key] for key in get_close_matches(name_key(name), spelling)]
        remedy = phrase("problem.unknown_station.like", names="; ".join(like)) if like else None
        problems.append(
            problem(
                "unknown_station", file="params.yaml", value=name, remedy=remedy, setting=setting
            )
        )
    if problems:
        raise FaultbookError(problems)
    return found
