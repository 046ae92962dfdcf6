"""The first page: one answer to each question, what to do, and what is still unsettled."""

from collections.abc import Iterator

from faultbook.report.answers import Answers, answers_of, main_reason, tally
from faultbook.report.cells import known_down_time, outcome, outcome_of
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
from faultbook.report.markup import shortened
from faultbook.report.short import adjustments, dangerous, open_points
from faultbook.report.short.devices import trend_sentence
from faultbook.report.short.operators import tell_rising_errors
from faultbook.report.short.station_summary import station_summary
from faultbook.report.short.stations import FEW
from faultbook.report.short.tasks import tasks_answer
from faultbook.report.showing import spoken
from faultbook.report.words import Words
from faultbook.results import verdicts
from faultbook.results.document import Results
from faultbook.results.network import OperatorErrors
from faultbook.results.wording import WORST_FIRST

_NAMES_OF_A_VERDICT, _NAMES_IN_A_CROWD = 6, 3
_HARDLY_EVER_UP = 0.05
_LONGEST_REASON = 300


def first_page(w: Words, results: Results, directory: Directory, names: int) -> Section:
    """Make the page that is signed. `names` is the most that a sentence may list."""
    answers = answers_of(results)
    few = min(names, _NAMES_OF_A_VERDICT if len(results.stations) <= FEW else _NAMES_IN_A_CROWD)
    blocks: list[Block] = [
        *_restatement(w, results),
        dangerous.answer(w, results, directory),
        tasks_answer(w, results, directory),
        _safety(w, results, answers, directory, few),
        _availability(w, results, answers.get("availability"), directory, few),
        *_other_targets(w, answers, directory, few),
        station_summary(w, results, answers, directory),
        Answer(w.say("ask.trend"), _change(w, results, directory, few)),
        adjustments.answer(w, results, directory, names),
        open_points.answer(w, results, directory, names),
    ]
    if w.period.draft_until:
        blocks.append(w.small("summary.draft"))
    else:
        lines = [Label(line.role, line.name or "") for line in results.presentation.signatures]
        blocks.append(Signatures(lines or [Label(w.say("summary.signed_by"))]))
    return Section("summary", w.say("section.summary"), blocks)


def _restatement(w: Words, results: Results) -> Iterator[Answer]:
    """Say that the report replaces a sealed one of its period, if it does, and why."""
    changes = [one for one in results.provenance.sealed_changes if one.period == results.period]
    counts = [
        w.say("front.records_changed", added=one.added, removed=one.removed, changed=one.changed)
        for one in changes
    ]
    if restated := results.restatement:
        lead = w.say("front.revision", revision=restated.revision)
        reason = shortened(restated.reason, _LONGEST_REASON)
        text = w.say("front.restated", earlier=restated.revision - 1, reason=reason)
    elif changes:
        lead, text = w.say("front.next_revision"), w.say("front.reason_to_come")
    else:
        return
    yield Answer(w.say("front.ask_revision"), Paragraph(" ".join([text, *counts]), lead))


def _safety(
    w: Words, results: Results, answers: Answers, directory: Directory, names: int
) -> Answer:
    question = w.say("ask.safe")
    if answer := answers.get("safety"):
        text = w.say("summary.thr", thr=w.exact(answer.target))
        return _answer_target(w, question, answer, text, directory, names)
    worst = max(results.stations, key=lambda s: s.history.mmi.hazard_rate_per_h.value)
    key = "summary.no_thr" if len(results.stations) > 1 else "front.only_hazard"
    rate = spoken(w, worst.history.mmi.hazard_rate_per_h)
    text = w.say(key, station=directory.station(worst.station), rate=rate)
    return Answer(question, Paragraph(text, w.say("summary.no_target")))


def _availability(
    w: Words, results: Results, answer: verdicts.Answer | None, directory: Directory, names: int
) -> Answer:
    question = w.say("ask.available")
    if answer:
        text = w.say("summary.availability", target=w.locale.percent(answer.target, 12))
        return _answer_target(w, question, answer, text, directory, names)
    known = [s for s in results.stations if s.history.machine.has_lengths]
    text = w.say("summary.down_time_not_known")
    if worst := min(known, key=lambda s: s.history.mmi.k_am.value, default=None):
        k_am = worst.history.mmi.k_am
        key = "summary.least_available" if len(results.stations) > 1 else "front.only_availability"
        text = w.say(key, station=directory.station(worst.station), share=spoken(w, k_am, "share"))
        if k_am.value < _HARDLY_EVER_UP and worst.history.machine.records > 1:
            text += " " + w.say("front.always_down")
    return Answer(question, Paragraph(text, w.say("summary.no_target")))


def _other_targets(
    w: Words, answers: Answers, directory: Directory, names: int
) -> Iterator[Answer]:
    """Answer for voted equipment and for a shift's risk, with the stations that fall short."""
    items = []
    for answer in filter(None, (answers.get("voted"), answers.get("rest"))):
        whole = outcome(answer.status, answer.rests_on, (), answer.after_adjustments)
        short = [s for s in answer.stations if s.status == answer.status != "met"]
        text = w.say(f"summary.{answer.question}")
        if short:
            where = directory.stations((station.station for station in short), names)
            text = w.say("summary.at", subject=text, where=where)
        reasons = {main_reason(w, answer, station) for station in short}
        items.append(_verdict_line(w, whole, text, reasons.pop() if len(reasons) == 1 else ""))
    if items:
        yield Answer(w.say("ask.other_targets"), Paragraph(""), Bullets(items))


def _answer_target(
    w: Words, question: str, answer: verdicts.Answer, text: str, directory: Directory, names: int
) -> Answer:
    """Answer for the network, with one line for each reason why stations fall short."""
    groups: dict[tuple[Outcome, str], list[str]] = {}
    sign = 1 if answer.question == "availability" else -1
    for own in sorted(
        answer.stations, key=lambda s: (WORST_FIRST.index(s.status), sign * (s.value or 0))
    ):
        if own.status != "met":
            verdict = outcome(own.status, own.rests_on if own.status == "missed" else [])
            groups.setdefault((verdict, main_reason(w, answer, own)), []).append(own.station)
    items = [
        _verdict_line(w, verdict, directory.stations(stations, names), reason)
        for (verdict, reason), stations in groups.items()
    ]
    count, total = sum(s.status == answer.status for s in answer.stations), len(answer.stations)
    if count < total > FEW:  # the table below has only the worst of them
        text += " " + tally(w, map(outcome_of, answer.stations))
    rests_on = outcome(answer.status, answer.rests_on).rests_on
    conditional = f"_{rests_on}" if answer.status == "met" and rests_on != "logs" else ""
    lead = w.say(f"answer.{answer.status}{conditional}")
    if count < total:
        lead = w.say(f"answer.{answer.status}_at", count=count, total=total)
    if answer.status == "met" and answer.after_adjustments:
        lead = f"{lead} {w.say('front.after_adjustments')}"
    return Answer(question, Paragraph(text, lead), Bullets(items, on_paper=7, rest="verdicts"))


def _verdict_line(w: Words, verdict: Outcome, where: str, reason: str) -> Paragraph:
    status = w.outcome(verdict)
    text = f"{where}: {reason}." if reason else f"{where}."
    return Paragraph(text, f"{status[0].upper()}{status[1:]}.", outcome=verdict)


def _change(w: Words, results: Results, directory: Directory, names: int) -> Paragraph:
    """Say whether failures or operator errors are rising, in the network or at any station."""
    trend, errors = results.network.trend, results.network.errors
    flagged = {
        reason: [e.name for e in directory.entries if reason in e.station.attention]
        for reason in ("worsening", "worse_period")
    }
    if trend and trend.direction == "worsening" and len(results.stations) == 1:
        flagged["worsening"] = []  # the station is the network
    flagged["worse_period"] = [n for n in flagged["worse_period"] if n not in flagged["worsening"]]
    network = [trend_sentence(w, trend)] if trend else []
    stations = [
        w.say(f"summary.{reason}", names=directory.stations(found, names))
        for reason, found in flagged.items()
        if found
    ]
    rising = {one.station for one in errors.stations if one.flagged} if errors else set()
    errors_worse = bool(errors and errors.trend and errors.trend.direction == "worsening")
    of_errors = list(_tell_errors(w, errors, directory, names)) if errors else []
    lead = w.say(f"answer.{trend.direction if trend else 'no_trend'}")
    sentences = [*network, *stations, *_totals(w, results), *of_errors]
    if trend and trend.direction != "none" and trend.like_for_like:
        lead = w.say("front.like_for_like", lead=lead.rstrip("."))
    if trend and trend.direction == "worsening":
        return Paragraph(" ".join(sentences), lead)
    if stations:
        lead = w.say("answer.some_worse", count=len(rising.union(*flagged.values())))
        sentences = [*stations, *network, *_totals(w, results), *of_errors]
    elif rising or errors_worse:
        lead = w.say("front.errors_worse")
        sentences = [*of_errors, *network, *_totals(w, results)]
    return Paragraph(" ".join(sentences), lead)


def _tell_errors(
    w: Words, errors: OperatorErrors, directory: Directory, names: int
) -> Iterator[str]:
    rising = tell_rising_errors(w, errors, directory, names)
    if rising:
        yield rising
    elif errors.trend and errors.trend.direction == "worsening":
        yield trend_sentence(w, errors.trend, "errors")
    else:
        key = "errors_steady" if errors.trend else "errors_untested"
        yield w.say(f"front.{key}", count=errors.quarter.errors)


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
    if now.failures > 1 and now.down_h:
        down = w.say("front.summed", down=down)
    yield w.say("summary.totals", count=now.failures, down=down)
    if then:
        down = w.down_time(*known_down_time(then.totals))
        key = "summary.year_before" if then.observed_share > 0.99 else "summary.part_of_year_before"
        yield w.say(key, count=then.totals.failures, down=down)
