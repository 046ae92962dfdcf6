"""Dangerous events with their actions, and the regulator's indicators."""

from collections.abc import Sequence
from datetime import datetime

from faultbook.report.cells import if_known, row_number
from faultbook.report.directory import LONGEST_NAME, Directory
from faultbook.report.document import (
    Answer,
    Block,
    Bullets,
    Label,
    Paragraph,
    Section,
    Table,
)
from faultbook.report.markup import shortened
from faultbook.report.short.scorecard import Reader, windows_table
from faultbook.report.words import Words, columns, local, noted
from faultbook.results.devices import Scorecard
from faultbook.results.document import Results
from faultbook.results.observed import DangerousEvent

_NEVER_CUT, _ON_SCREEN = 4, 1000
_EVENTS = (
    columns("text", "station", "start")
    + columns("text", "end", reach="workbook")
    + noted("kind", "period")
    + noted("device", "cause")
    + noted("action", "status")
    + noted("file", "sheet")
    + columns("number", "row")
)
_INDICATORS: dict[str, Reader] = {
    "wrong_side": lambda s: s.indicators.wrong_side,
    "wrong_side_rate": lambda s: if_known(s.indicators.wrong_side_per_million_km),
    "spad": lambda s: s.indicators.spad,
    "spad_past": lambda s: s.indicators.spad_past_danger_point,
    "spad_short": lambda s: s.indicators.spad_short_of_danger_point,
    "spad_rate": lambda s: if_known(s.indicators.spad_per_million_km),
    "train_km": lambda s: s.indicators.train_km,
}


def answer(w: Words, results: Results, directory: Directory) -> Answer:
    """The period's events, and how many came before. An unsettled record is no "no"."""
    events = results.dangerous_events
    now = latest_first([event for event in events if event.in_period])
    unsettled = any(o.reason == "open_question" for o in results.obstacles or ())
    unreported = any(o.reason == "no_return" for o in results.obstacles or ())
    if now:
        lead, sentences = w.say("dangerous.yes"), [w.say("dangerous.some", count=len(now))]
    else:
        lead = w.say("dangerous.maybe" if unsettled else "dangerous.none")
        sentences = [w.say("dangerous.unsettled")] if unsettled else []
        sentences += [w.say("dangerous.unreported")] if unreported else []
    if earlier := len(events) - len(now):
        sentences.append(w.say("dangerous.earlier", count=earlier))
    elif not events and not unsettled:
        sentences.append(w.say("dangerous.never"))
    items = [Paragraph(sentence(w, event, directory)) for event in now]
    told = Paragraph(" ".join(sentences), lead, "alert" if now or unsettled else "plain")
    return Answer(w.say("ask.dangerous"), told, Bullets(items, on_paper=4, rest="dangerous"))


def dangerous_section(w: Words, results: Results, directory: Directory) -> Section:
    events, upkeep = results.dangerous_events, results.maintenance
    blocks: list[Block] = []
    if events:
        text = w.say("dangerous.intro", count=len(events), zone=results.timezone)
        if upkeep and (count := sum(not directory.actions_for(event) for event in events)):
            text += " " + w.say("dangerous.unanswered", count=count)
        blocks += [Paragraph(text), _events_table(w, results, directory, on_paper=20)]
    else:
        blocks.append(w.paragraph("dangerous.no_records"))
    if upkeep:
        blocks.append(_indicators(w, upkeep.scorecard))
    return Section("dangerous", w.say("section.dangerous"), blocks)


def annex_section(w: Words, results: Results, directory: Directory) -> Section | None:
    """All of them again, where the short report may have had to cut its table."""
    if len(results.dangerous_events) <= _NEVER_CUT:
        return None
    table = _events_table(w, results, directory, on_paper=_ON_SCREEN)
    return Section("all-dangerous", w.say("section.all_dangerous"), [table])


def _events_table(w: Words, results: Results, directory: Directory, on_paper: int) -> Table:
    def action(event: DangerousEvent) -> Label | None:
        if not (actions := directory.actions_for(event)):
            return Label(w.say("dangerous.no_action"), marked=True) if results.maintenance else None
        return Label(
            "; ".join(f"{action.id}: {action.action}" for action in actions),
            "; ".join(w.say(f"action_status.{action.status}") for action in actions),
            marked=any(action.status == "overdue" for action in actions),
        )

    def device(event: DangerousEvent) -> Label | None:
        cause = w.locale.group(event.cause) if event.cause else ""
        named = directory.device_label(event.station, event.device, cause)
        return named or (Label("", cause) if cause else None)

    rows = (
        (
            directory.station_label(event.station),
            local(event.start),
            local(event.end) if event.end else None,
            Label(_kind(w, event), w.label if event.in_period else "", marked=event.in_period),
            device(event),
            action(event),
            Label(event.file, event.sheet or ""),
            row_number(event.row),
        )
        for event in latest_first(results.dangerous_events)
    )
    return w.table("dangerous", _EVENTS, rows, limit=_ON_SCREEN, on_paper=on_paper)


def latest_first(events: Sequence[DangerousEvent]) -> list[DangerousEvent]:
    return sorted(events, key=lambda event: datetime.fromisoformat(event.start), reverse=True)


def sentence(w: Words, event: DangerousEvent, directory: Directory) -> str:
    cause = shortened(w.locale.group(event.cause), LONGEST_NAME) if event.cause else ""
    actions = (
        w.say(f"to_do.after_{action.status}", id=shortened(action.id, LONGEST_NAME))
        for action in directory.actions_for(event)[:2]
    )
    told = w.say(
        "dangerous.event",
        where=directory.device(event.station, event.device),
        time=w.moment(local(event.start)),
        what=f"{_kind(w, event)} ({cause})" if cause else _kind(w, event),
        place=w.place(event.file, event.sheet, event.row),
    )
    return " ".join([told, *actions])


def _indicators(w: Words, card: Scorecard) -> Table:
    idle = () if card.history.indicators.spad else ("spad_past", "spad_short")
    rows = {w.say(f"indicator.{k}"): read for k, read in _INDICATORS.items() if k not in idle}
    now = card.quarter.indicators
    lacking = {
        "no_spad_log": now.spad is None,
        "no_traffic": now.train_km is None,
        "prorated": now.train_km_prorated,
    }
    remarks = " ".join(w.say(f"indicator.{key}") for key, holds in lacking.items() if holds)
    return windows_table(w, "indicators", card, rows, remarks)


def _kind(w: Words, event: DangerousEvent) -> str:
    return w.say(f"dangerous.{'masked' if event.masked else event.log}")
