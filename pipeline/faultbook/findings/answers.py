"""One answer to each question, at each station and for the network."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from faultbook.findings.doubts import OTHER_MODELS, list_recent_dissent
from faultbook.findings.gate import Gate, Subject
from faultbook.findings.station_verdicts import StationJudge, list_days
from faultbook.results.adjustments import Adjustment
from faultbook.results.fitted import StationFit
from faultbook.results.verdicts import Answer, Dissent, Question, StationAnswer
from faultbook.results.wording import WORST_FIRST


def answer_at_station(judge: StationJudge, question: Question) -> StationAnswer | None:
    """Answer from the history, and name the windows and models that say otherwise."""
    history = judge.history
    verdict = judge.judge(history, question)
    if not verdict:
        return None
    has_value = question != "availability" or history.logs.machine.has_lengths
    rests_on = verdict.rests_on
    if question == "safety" and verdict.status == "met":
        alone = judge.judge(history, "logs_alone")
        if alone and alone.status == "met":
            rests_on = alone.rests_on
    others = [*list_recent_dissent(history, question), *_list_other_readings(judge, question)]
    opposite = "met" if verdict.status == "missed" else "missed"
    return StationAnswer(
        station=judge.name,
        status=verdict.status,
        value=history.bounds[question].value if has_value else None,
        withheld=verdict.withheld,
        rests_on=rests_on or [],
        dissent=[other for other in others if other.status == opposite],
    )


def answer_without_figures(fit: StationFit, gate: Gate, question: Question) -> StationAnswer | None:
    """Answer for a station that was due in service, but was never up or has no book at all."""
    if question == "voted" and not fit.voted:
        return None
    down = question == "availability" and fit.history.machine.down_h > 0
    return StationAnswer(
        station=fit.station,
        status="missed" if down else "not_shown",
        value=0.0 if down else None,
        withheld=[] if down else gate.list_reasons(Subject(question, [fit.station])),
        rests_on=[],
        dissent=[],
    )


def answer_for_network(question: Question, target: float, stations: list[StationAnswer]) -> Answer:
    """Answer as the worst station does."""
    status = min((station.status for station in stations), key=WORST_FIRST.index)
    rests_on = list(dict.fromkeys(name for station in stations for name in station.rests_on))
    return Answer(
        question=question, target=target, status=status, rests_on=rests_on, stations=stations
    )


def list_own_days(adjustments: Sequence[Adjustment], since: str) -> dict[str, dict[str, str]]:
    """Return each station's first and last day, where its history is the shorter for them."""
    days: dict[str, dict[str, str]] = {}
    for one in adjustments:
        if one.log != "failures" or not (one.station and one.first_day and one.last_day):
            continue
        if one.kind == "station_since" and one.last_day >= since:
            first = date.fromisoformat(one.last_day) + timedelta(1)
            days.setdefault(one.station, {})["since"] = first.isoformat()
        elif one.kind == "until":
            last = date.fromisoformat(one.first_day) - timedelta(1)
            days.setdefault(one.station, {})["until"] = last.isoformat()
    return days


def _list_other_readings(judge: StationJudge, question: Question) -> Iterator[Dissent]:
    """Yield a period that meets the target, and the other models' verdicts on safety."""
    period, history = judge.period, judge.history
    verdict = judge.judge(period, question, list_days(period.logs)) if question != "rest" else None
    if verdict and verdict.status == "met":
        yield Dissent(reading="period", status="met", value=period.bounds[question].value)
    for figure in OTHER_MODELS if question == "safety" else ():
        verdict = judge.judge(history, figure)
        # The voted equipment is only a part of the station, so its "met" says nothing of the rest.
        if verdict and (figure != "voted" or verdict.status == "missed"):
            yield Dissent(reading=figure, status=verdict.status, value=history.bounds[figure].value)
