"""The first page: one answer to each question, what to do, and what is still unsettled."""

from collections.abc import Iterator

from faultbook.report.answers import Answers, answers_of, figure, tally, why
from faultbook.report.cells import known_down_time, outcome
from faultbook.report.directory import Directory
from faultbook.report.document import (
    Answer,
    Block,
    Bullets,
    Label,
    Outcome,
    Paragraph,
    Section,
    Signatures,
)
from faultbook.report.obstacles import grave_notices, notice_items, obstacle_items, to_settle
from faultbook.report.short import dangerous
from faultbook.report.short.devices import trend_sentence
from faultbook.report.short.stations import FEW
from faultbook.report.short.to_do import to_do
from faultbook.report.showing import spoken
from faultbook.report.words import Words
from faultbook.results import verdicts
from faultbook.results.document import Results
from faultbook.results.wording import WORST_FIRST

_NAMES_OF_A_VERDICT, _NAMES_IN_A_CROWD = 6, 3
_APART = 4  # stations short of a target; so few are each told with their own figures


def first_page(w: Words, results: Results, directory: Directory, names: int) -> Section:
    """`names` is the most that a sentence may list."""
    answers = answers_of(results)
    few = min(names, _NAMES_OF_A_VERDICT if len(results.stations) <= FEW else _NAMES_IN_A_CROWD)
    blocks: list[Block] = [
        dangerous.answer(w, results, directory),
        to_do(w, results, answers, directory),
        _safety(w, results, answers, directory, few),
        _availability(w, results, answers.get("availability"), directory, few),
        *_other_targets(w, answers, directory, few),
        Answer(w.say("ask.trend"), _change(w, results, directory, few)),
        _unsettled(w, results, directory, names),
    ]
    if w.period.draft_until:
        blocks.append(w.small("summary.draft"))
    else:
        lines = [Label(line.role, line.name or "") for line in results.presentation.signatures]
        blocks.append(Signatures(lines or [Label(w.say("summary.signed_by"))]))
    return Section("summary", w.say("section.summary"), blocks)


def _safety(
    w: Words,
    results: Results,
    answers: Answers,
    directory: Directory,
    names: int,
) -> Answer:
    question = w.say("ask.safe")
    if not (answer := answers.get("safety")):
        worst = max(results.stations, key=lambda s: s.history.mmi.hazard_rate_per_h.value)
        rate = spoken(w, worst.history.mmi.hazard_rate_per_h)
        text = w.say("summary.no_thr", station=directory.station(worst.station), rate=rate)
        return Answer(question, Paragraph(text, w.say("summary.no_target")))
    text = w.say("summary.thr", thr=w.exact(answer.target))
    return _judged(w, question, answer, text, directory, names)


def _availability(
    w: Words, results: Results, answer: verdicts.Answer | None, directory: Directory, names: int
) -> Answer:
    question = w.say("ask.available")
    if answer:
        text = w.say("summary.availability", target=w.locale.percent(answer.target, 12))
        return _judged(w, question, answer, text, directory, names)
    known = [s for s in results.stations if s.history.machine.has_lengths]
    text = w.say("summary.down_time_not_known")
    if worst := min(known, key=lambda s: s.history.mmi.k_am.value, default=None):
        share = spoken(w, worst.history.mmi.k_am, "share")
        text = w.say(
            "summary.least_available", station=directory.station(worst.station), share=share
        )
    return Answer(question, Paragraph(text, w.say("summary.no_target")))


def _other_targets(
    w: Words, answers: Answers, directory: Directory, names: int
) -> Iterator[Answer]:
    """Those of voted equipment and of rest, with the stations that keep one from being met."""
    items = []
    for answer in filter(None, (answers.get("voted"), answers.get("rest"))):
        judged = outcome(answer.status, answer.rests_on)
        short = [s for s in answer.stations if s.status == answer.status != "met"]
        text = w.say(f"summary.{answer.question}")
        if short:
            where = directory.stations((station.station for station in short), names)
            text = w.say("summary.at", subject=text, where=where)
        reasons = {why(w, answer, station, figures=False) for station in short}
        items.append(_verdict(w, judged, text, reasons.pop() if len(reasons) == 1 else ""))
    if items:
        yield Answer(w.say("ask.other_targets"), Paragraph(""), Bullets(items))


def _judged(
    w: Words, question: str, answer: verdicts.Answer, text: str, directory: Directory, names: int
) -> Answer:
    """Stations with one verdict for one set of reasons share a line."""
    groups: dict[tuple[Outcome, str], list[verdicts.StationAnswer]] = {}
    few = sum(station.status != "met" for station in answer.stations) <= _APART
    sign = 1 if answer.question == "availability" else -1
    for station in sorted(
        answer.stations, key=lambda s: (WORST_FIRST.index(s.status), sign * (s.value or 0))
    ):
        judged = outcome(station.status, [] if station.status == "not_shown" else station.rests_on)
        groups.setdefault((judged, why(w, answer, station, figures=few)), []).append(station)
    if len({station.status for station in answer.stations}) > 1 and not few:
        text += " " + tally(w, (outcome(s.status, s.rests_on) for s in answer.stations))
    items = [
        _line(w, answer, judged, group, directory, names) for (judged, _), group in groups.items()
    ]
    whole = outcome(answer.status, answer.rests_on)
    conditional = f"_{whole.rests_on}" if whole.tone == "met_if" else ""
    lead = w.say(f"answer.{answer.status}{conditional}")
    count, total = sum(s.status == answer.status for s in answer.stations), len(answer.stations)
    if count < total:
        lead = w.say(f"answer.{answer.status}_at", count=count, total=total)
    return Answer(question, Paragraph(text, lead), Bullets(items, on_paper=7, rest="verdicts"))


def _line(
    w: Words,
    answer: verdicts.Answer,
    judged: Outcome,
    stations: list[verdicts.StationAnswer],
    directory: Directory,
    names: int,
) -> Paragraph:
    def named(station: verdicts.StationAnswer) -> str:
        name = directory.station(station.station)
        if station.value is None or station.status == "met" or station.withheld:
            return name
        return f"{name} ({figure(w, answer, station.value)})"

    where = w.listed([named(station) for station in stations], names)
    return _verdict(w, judged, where, why(w, answer, stations[0], figures=len(stations) == 1))


def _verdict(w: Words, judged: Outcome, where: str, reasons: str) -> Paragraph:
    status = w.outcome(judged)
    text = f"{where}: {reasons}." if reasons else f"{where}."
    return Paragraph(text, f"{status[0].upper()}{status[1:]}.", outcome=judged)


def _change(w: Words, results: Results, directory: Directory, names: int) -> Paragraph:
    trend = results.network.trend
    flagged = {
        reason: [e.name for e in directory.entries if reason in e.station.attention]
        for reason in ("worsening", "worse_period")
    }
    network = [trend_sentence(w, trend)] if trend else []
    stations = [
        w.say(f"summary.{reason}", names=directory.stations(found, names))
        for reason, found in flagged.items()
        if found
    ]
    lead = w.say(f"answer.{trend.direction if trend else 'no_trend'}")
    sentences = [*network, *stations]
    if stations and not (trend and trend.direction == "worsening"):
        lead = w.say("answer.some_worse", count=len(set().union(*flagged.values())))
        sentences = [*stations, *network]
    return Paragraph(" ".join([*sentences, *_totals(w, results)]), lead)


def _totals(w: Words, results: Results) -> Iterator[str]:
    if not results.maintenance:
        processes = [station.quarter.machine for station in results.stations]
        yield w.say("summary.outages", count=sum(process.outages for process in processes))
        return
    card = results.maintenance.scorecard
    now, then = card.quarter.totals, card.year_before
    if not now.failures and any(o.reason == "no_return" for o in results.obstacles or ()):
        yield w.say("summary.unreported")
        return
    down = w.down_time(*known_down_time(now))
    yield w.say("summary.totals", count=now.failures, down=down)
    if then:
        down = w.down_time(*known_down_time(then.totals))
        key = "summary.year_before" if then.observed_share > 0.99 else "summary.part_of_year_before"
        yield w.say(key, count=then.totals.failures, down=down)


def _unsettled(w: Words, results: Results, directory: Directory, names: int) -> Answer:
    items = [
        *obstacle_items(w, to_settle(results), directory, names),
        *notice_items(w, grave_notices(results), 2 if names > 12 else 1),
    ]
    if results.obstacles is None:
        answer = Paragraph(w.say("summary.earlier_release"))
        if aside := len(results.accounting.set_aside):
            items.insert(0, w.paragraph("summary.set_aside", count=aside))
    else:
        answer = (
            Paragraph("") if items else Paragraph(w.say("summary.settled"), w.say("answer.settled"))
        )
    return Answer(w.say("ask.unsettled"), answer, Bullets(items, on_paper=12, rest="unsettled"))
