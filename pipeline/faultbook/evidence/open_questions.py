"""Which stations and verdicts each of the reader's open questions concerns."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from zoneinfo import ZoneInfo

from msgspec.structs import fields

from faultbook.conventions.names import name_key
from faultbook.evidence.timelines.clock import day, moment
from faultbook.evidence.timelines.stations import ObservedNetwork
from faultbook.messages.kinds import problem_kind
from faultbook.messages.problems import Problem
from faultbook.results.accounting import OpenQuestion
from faultbook.results.verdicts import BORNE_ON, Obstacle


def open_questions(
    questions: Iterable[OpenQuestion], network: ObservedNetwork, cutoff: float, zone: ZoneInfo
) -> Iterator[Obstacle]:
    """Yield an obstacle for each question whose record, if it has a start, lies in the history."""
    names = {name_key(station.name): station.name for station in network.stations}
    known = {name_key(name) for name in network.known}
    since = min(log.since for s in network.stations for log in (s.failures, s.errors))
    seen: set[tuple[Problem, str | None]] = set()
    for question in questions:
        problem = Problem(**{f.name: getattr(question, f.name) for f in fields(Problem)})
        start = moment(datetime.fromisoformat(question.start), zone) if question.start else None
        if (problem, question.log) in seen or (start is not None and not since <= start < cutoff):
            continue
        seen.add((problem, question.log))
        keys = [name_key(name) for name in question.stations or []]
        # A name that nothing else has may be a misspelling of any station's.
        anywhere = not keys or not known.issuperset(keys)
        stations = None if anywhere else [names[key] for key in dict.fromkeys(keys) if key in names]
        if stations == []:  # they open after the period
            continue
        logs = [question.log] if question.log else list(BORNE_ON)
        bears_on = dict.fromkeys(one for log in logs for one in BORNE_ON[log])
        its_day = None if start is None else day(start, zone)
        yield Obstacle(
            reason="open_question",
            problem=problem,
            stations=stations,
            bears_on=[one for one in bears_on if one in problem_kind(question.kind).withholds],
            log=question.log,
            first_day=its_day,
            last_day=its_day,
        )
