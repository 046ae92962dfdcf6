"""The first page: one answer to each question, what to do, and what is still unsettled."""

from collections.abc import Iterator

from faultbook.report.answers import Answers, answers_of, main_reason, tally
from faultbook.report.cells import outcome, outcome_of
from faultbook.report.directory import Directory
from faultbook.report.document import (
    AnswerBlock,
    Block,
    Bullets,
    Label,
    Outcome,
    Paragraph,
    Section,
    Signatures,
)
from faultbook.report.markup import shorten
from faultbook.report.short import adjustments, dangerous, open_points
from faultbook.report.short.change import change_answer
from faultbook.report.short.station_summary import station_summary
from faultbook.report.short.stations import FEW
from faultbook.report.short.tasks import tasks_answer
from faultbook.report.showing import word_estimate
from faultbook.report.words import Words
from faultbook.results import verdicts
from faultbook.results.document import Results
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
        change_answer(w, results, directory, few),
        adjustments.answer(w, results, directory, names),
        open_points.answer(w, results, directory, names),
    ]
    if w.period.draft_until:
        blocks.append(w.small("summary.draft"))
    else:
        lines = [Label(line.role, line.name or "") for line in results.presentation.signatures]
        blocks.append(Signatures(lines or [Label(w.say("summary.signed_by"))]))
    return Section("summary", w.say("section.summary"), blocks)


def _restatement(w: Words, results: Results) -> Iterator[AnswerBlock]:
    """Say that the report replaces a sealed one of its period, if it does, and why."""
    changes = [one for one in results.provenance.sealed_changes if one.period == results.period]
    counts = [
        w.say("front.records_changed", added=one.added, removed=one.removed, changed=one.changed)
        for one in changes
    ]
    restated = results.restatement
    if restated:
        lead = w.say("front.revision", revision=restated.revision)
        reason = shorten(restated.reason, _LONGEST_REASON)
        text = w.say("front.restated", earlier=restated.revision - 1, reason=reason)
    elif changes:
        lead, text = w.say("front.next_revision"), w.say("front.reason_to_come")
    else:
        return
    yield AnswerBlock(w.say("front.ask_revision"), Paragraph(" ".join([text, *counts]), lead))


def _safety(
    w: Words, results: Results, answers: Answers, directory: Directory, names: int
) -> AnswerBlock:
    question = w.say("ask.safe")
    answer = answers.get("safety")
    if answer:
        text = w.say("summary.thr", thr=w.exact(answer.target))
        return _answer_target(w, question, answer, text, directory, names)
    worst = max(results.stations, key=lambda s: s.history.mmi.hazard_rate_per_h.value)
    key = "summary.no_thr" if len(results.stations) > 1 else "front.only_hazard"
    rate = word_estimate(w, worst.history.mmi.hazard_rate_per_h)
    text = w.say(key, station=directory.station(worst.station), rate=rate)
    return AnswerBlock(question, Paragraph(text, w.say("summary.no_target")))


def _availability(
    w: Words, results: Results, answer: verdicts.Answer | None, directory: Directory, names: int
) -> AnswerBlock:
    question = w.say("ask.available")
    if answer:
        text = w.say("summary.availability", target=w.locale.percent(answer.target, 12))
        return _answer_target(w, question, answer, text, directory, names)
    known = [s for s in results.stations if s.history.machine.has_lengths]
    text = w.say("summary.down_time_not_known")
    worst = min(known, key=lambda s: s.history.mmi.k_am.value, default=None)
    if worst:
        k_am = worst.history.mmi.k_am
        key = "summary.least_available" if len(results.stations) > 1 else "front.only_availability"
        text = w.say(
            key, station=directory.station(worst.station), share=word_estimate(w, k_am, "share")
        )
        if k_am.value < _HARDLY_EVER_UP and worst.history.machine.records > 1:
            text += " " + w.say("front.always_down")
    return AnswerBlock(question, Paragraph(text, w.say("summary.no_target")))


def _other_targets(
    w: Words, answers: Answers, directory: Directory, names: int
) -> Iterator[AnswerBlock]:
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
        yield AnswerBlock(w.say("ask.other_targets"), Paragraph(""), Bullets(items))


def _answer_target(
    w: Words, question: str, answer: verdicts.Answer, text: str, directory: Directory, names: int
) -> AnswerBlock:
    """Answer for the network, with one line for each reason why stations fall short."""
    groups: dict[tuple[Outcome, str], list[str]] = {}
    sign = 1 if answer.question == "availability" else -1
    for own in sorted(
        answer.stations, key=lambda s: (WORST_FIRST.index(s.status), sign * (s.value or 0))
    ):
        if own.status != "met":
            verdict = outcome(own.status, own.rests_on if own.status == "missed" else [])
            closed = w.say("front.closed") if own.station in directory.closed else ""
            reason = "; ".join(filter(None, [main_reason(w, answer, own), closed]))
            groups.setdefault((verdict, reason), []).append(own.station)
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
    return AnswerBlock(question, Paragraph(text, lead), Bullets(items, on_paper=7, rest="verdicts"))


def _verdict_line(w: Words, verdict: Outcome, where: str, reason: str) -> Paragraph:
    status = w.outcome(verdict)
    text = f"{where} ({reason})." if reason else f"{where}."
    return Paragraph(text, f"{status[0].upper()}{status[1:]}:", outcome=verdict)
