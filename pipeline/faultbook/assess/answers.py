"""One answer to each question, at each station and for the network."""

from collections.abc import Iterator, Sequence

from faultbook.assess.obstacles import reasons_for
from faultbook.assess.station import Solved
from faultbook.assess.verdicts import in_order
from faultbook.results.fitted import StationFit
from faultbook.results.safety import Hazard, Mmi
from faultbook.results.verdicts import (
    Answer,
    Dissent,
    Obstacle,
    Question,
    Reading,
    StationAnswer,
    Status,
    Verdict,
)
from faultbook.settings.assumptions import Targets


def targets_of(targets: Targets) -> dict[Question, float]:
    """The questions that have a target. The default risk of a shift is nobody's target."""
    stated: dict[Question, float | None] = {
        "safety": targets.thr_per_h,
        "availability": targets.availability,
        "voted": targets.tmr_thr_per_h or targets.thr_per_h,
        "rest": targets.shift_risk if "shift_risk" in targets.model_fields_set else None,
    }
    return {question: target for question, target in stated.items() if target}


def station_answer(name: str, solved: Solved, question: Question) -> StationAnswer | None:
    history = solved.history
    if question == "rest":
        rest = history.fatigue
        value: float | None = rest.shift_risk.value
        status, reasons, rests_on = rest.status, rest.withheld, rest.rests_on
    elif found := _verdict(history.mmi, question):
        verdict, value = found
        status, reasons, rests_on = verdict.status, verdict.withheld, verdict.rests_on
    else:
        return None
    if question == "availability" and not history.machine.has_lengths:
        value = None
    alone = history.mmi.logs_alone.verdict
    if question == "safety" and status == "met" and alone and alone.status == "met":
        rests_on = alone.rests_on
    others = [*solved.recent[question], *_other_readings(solved, question)]
    opposite = "met" if status == "missed" else "missed"
    return StationAnswer(
        station=name,
        status=status,
        value=value,
        withheld=reasons,
        rests_on=rests_on or [],
        dissent=[other for other in others if other.status == opposite],
    )


def unsolved_answer(
    fit: StationFit, obstacles: Sequence[Obstacle], question: Question
) -> StationAnswer | None:
    """For a station that was due in service, but was never up or has no book at all."""
    if question == "voted" and not fit.voted:
        return None
    down = question == "availability" and fit.history.machine.down_h > 0
    return StationAnswer(
        station=fit.station,
        status="missed" if down else "not_shown",
        value=0.0 if down else None,
        withheld=[] if down else in_order(reasons_for(obstacles, question)),
        rests_on=[],
        dissent=[],
    )


def network_answer(question: Question, target: float, stations: list[StationAnswer]) -> Answer:
    found = {station.status for station in stations}
    status: Status = "missed" if "missed" in found else "met" if found == {"met"} else "not_shown"
    rests_on = list(dict.fromkeys(name for station in stations for name in station.rests_on))
    return Answer(
        question=question, target=target, status=status, rests_on=rests_on, stations=stations
    )


def _verdict(mmi: Mmi, question: Question) -> tuple[Verdict, float] | None:
    if question == "availability":
        return (mmi.availability_verdict, mmi.k_am.value) if mmi.availability_verdict else None
    return _of_hazard({"safety": mmi, "voted": mmi.voted}.get(question))


def _of_hazard(hazard: Hazard | None) -> tuple[Verdict, float] | None:
    return (hazard.verdict, hazard.hazard_rate_per_h.value) if hazard and hazard.verdict else None


def _other_readings(solved: Solved, question: Question) -> Iterator[Dissent]:
    """A period that misses is among `solved.recent` already."""
    mmi, period = solved.history.mmi, solved.quarter.mmi and _verdict(solved.quarter.mmi, question)
    found: dict[Reading, tuple[Verdict, float] | None] = {}
    if period and period[0].status == "met":
        found["period"] = period
    if question == "safety":
        found |= {"coupled": _of_hazard(mmi.coupled), "logs_alone": _of_hazard(mmi.logs_alone)}
        if (voted := _of_hazard(mmi.voted)) and voted[0].status == "missed":
            found["voted"] = voted
    for reading, one in found.items():
        if one:
            yield Dissent(reading=reading, status=one[0].status, value=one[1])
