"""The one answer to each question, with the reasons behind it in words."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator

from faultbook.report.document import Outcome
from faultbook.report.words import Words
from faultbook.results.document import Results
from faultbook.results.safety import Station
from faultbook.results.verdicts import Answer, Question, StationAnswer, Verdict
from faultbook.results.wording import WORST_FIRST

# A reading that disagrees is named, which says more than these reasons do.
_TOLD_BY_DISSENT = ("recent", "other_model")

Answers = dict[Question, Answer]
_Judged = tuple[float, Verdict | None]
_IN_THE_RELEASE: dict[Question, Callable[[Station], _Judged]] = {
    "safety": lambda s: (s.history.mmi.hazard_rate_per_h.value, s.history.mmi.verdict),
    "availability": lambda s: (s.history.mmi.k_am.value, s.history.mmi.availability_verdict),
    "voted": lambda s: (
        s.history.tmr.safety.hazard_rate_per_h.value,
        None if s.history.tmr.what_if else s.history.tmr.safety.verdict,
    ),
}


def answers_of(results: Results) -> Answers:
    """Return the answers by their question. A question with no target has none."""
    found = _from_verdicts(results) if results.answers is None else results.answers
    return {answer.question: answer for answer in found}


def digits_against(w: Words, answer: Answer | None, value: float, least: int) -> int:
    """Count the digits that it takes to tell a value from the answer's target."""
    if answer is None:
        return least
    write = w.locale.percent if answer.question == "availability" else w.locale.number
    return next((n for n in range(least, 6) if write(value, n) != write(answer.target, n)), 5)


def main_reason(w: Words, answer: Answer, station: StationAnswer) -> str:
    """Say in a few words why a target is not proven. Other verdicts need no reason."""
    if station.status != "not_shown":
        return ""
    against = [one.reading for one in station.dissent if one.status == "missed"]
    if station.withheld:
        if against and station.withheld[0] in _TOLD_BY_DISSENT:
            return w.say(f"dissent.{against[-1 if station.withheld[0] == 'other_model' else 0]}")
        return w.reason(station.withheld[0])
    if station.value is None:
        return w.say("front.no_figure")
    if "period" in against:  # a certain miss says more than an uncertain history
        return w.say("dissent.period")
    outside = (station.value > answer.target) != (answer.question == "availability")
    return w.say("why.outside" if outside else "why.within")


def tally(w: Words, outcomes: Iterable[Outcome]) -> str:
    """Count the verdicts, as in "It is missed at one station; met at 5 stations."."""
    ordered = sorted(outcomes, key=lambda outcome: WORST_FIRST.index(outcome.status))
    counts = Counter(map(w.outcome, ordered)).items()
    parts = (w.say("summary.tally_part", status=status, count=count) for status, count in counts)
    return w.say("summary.tally", parts="; ".join(parts))


def _from_verdicts(results: Results) -> Iterator[Answer]:
    """Make the answers for release 0.1.0, which gave verdicts to stations alone."""
    for question, judged in _IN_THE_RELEASE.items():
        rests_on = ["repair_rate_per_h" if question == "availability" else "failure_safe_share"]
        found = [(s.station, *judged(s)) for s in results.stations]
        stations = [
            StationAnswer(
                station=name, status=v.status, value=x, withheld=[], rests_on=rests_on, dissent=[]
            )
            for name, x, v in found
            if v
        ]
        if stations:
            yield Answer(
                question=question,
                target=next(v.target for _, _, v in found if v),
                status=min((s.status for s in stations), key=WORST_FIRST.index),
                rests_on=rests_on,
                stations=stations,
            )
