"""The one answer to each question, with the reasons behind it in words."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator

from faultbook.report.document import Outcome
from faultbook.report.words import Words
from faultbook.results.document import Results
from faultbook.results.safety import Station
from faultbook.results.verdicts import Answer, Question, StationAnswer, Verdict
from faultbook.results.wording import WORST_FIRST

# A reading that disagrees is named with its figure, which says more than these reasons do.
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
    """A question with no target has none."""
    found = _from_verdicts(results) if results.answers is None else results.answers
    return {answer.question: answer for answer in found}


def figure(w: Words, answer: Answer, value: float) -> str:
    """With as many digits as it takes to tell it from the target."""
    write = w.locale.percent if answer.question == "availability" else w.locale.number
    least = 3 if answer.question == "availability" else 2
    digits = next((n for n in range(least, 6) if write(value, n) != write(answer.target, n)), 5)
    return write(value, digits)


def why(w: Words, answer: Answer, station: StationAnswer, *, figures: bool) -> str:
    """Why a verdict is what it is, and what disagrees with it, as the clauses of one sentence."""
    return "; ".join(_clauses(w, answer, station, figures))


def tally(w: Words, outcomes: Iterable[Outcome]) -> str:
    """Such as "It is missed at one station; met at 5 stations."."""
    ordered = sorted(outcomes, key=lambda outcome: WORST_FIRST.index(outcome.status))
    counts = Counter(map(w.outcome, ordered)).items()
    parts = (w.say("summary.tally_part", status=status, count=count) for status, count in counts)
    return w.say("summary.tally", parts="; ".join(parts))


def _clauses(w: Words, answer: Answer, station: StationAnswer, figures: bool) -> Iterator[str]:
    if station.status == "not_shown" and not station.withheld and station.value is not None:
        outside = (station.value > answer.target) != (answer.question == "availability")
        yield w.say("why.outside" if outside else "why.within")
    for dissent in station.dissent:
        if dissent.reading == "trailing_year" and w.under_a_year and not station.withheld:
            continue  # it is the history again
        if dissent.status == "missed":
            clause = w.say(f"dissent.{dissent.reading}")
            yield f"{clause} ({figure(w, answer, dissent.value)})" if figures else clause
        else:
            yield w.say("dissent.met", reading=w.locale.text(f"reading.{dissent.reading}"))
    for reason in station.withheld:
        if not (station.dissent and reason in _TOLD_BY_DISSENT):
            yield w.reason(reason)


def _from_verdicts(results: Results) -> Iterator[Answer]:
    """The release gave each station its verdicts, and the network no answer."""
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
