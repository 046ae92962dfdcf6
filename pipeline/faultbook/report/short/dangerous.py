"""Dangerous events with their actions, and the regulator's indicators."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from faultbook.report.cells import if_known, row_number
from faultbook.report.directory import LONGEST_NAME, Directory
from faultbook.report.document import (
    AnswerBlock,
    Block,
    Bullets,
    Column,
    Label,
    Paragraph,
    Section,
    Table,
)
from faultbook.report.markup import shorten
from faultbook.report.short.scorecard import Reader, windows_table
from faultbook.report.words import Words, columns, local, noted_column
from faultbook.results.adjustment_wording import name_kind, tell_signatures
from faultbook.results.adjustments import AdjustedEvent
from faultbook.results.devices import Scorecard
from faultbook.results.document import Results
from faultbook.results.observed import DangerousEvent
from faultbook.results.verdicts import Obstacle

_NEVER_CUT, _ON_SCREEN = 4, 1000
_NAMED = 3
_ORIGIN = (Column("file", "text", "screen", note="sheet"), Column("row", "number", "screen"))
_EVENTS = (
    columns("text", "station", "start")
    + columns("text", "end", reach="workbook")
    + noted_column("kind", "period")
    + noted_column("device", "cause")
    + noted_column("action", "status")
)
_ADJUSTED = (
    columns("text", "station", "start", "device")
    + noted_column("adjusted_fate", "adjustment")
    + noted_column("author", "reason")
    + _ORIGIN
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


def answer(w: Words, results: Results, directory: Directory) -> AnswerBlock:
    """Tell of the period's events, and of each one that the books have and the count has not."""
    events, adjusted = _list_counted(results), results.adjusted_events
    now = latest_first([event for event in events if event.in_period])
    passed = latest_first([event for event in results.passed_signals if event.in_period])
    doubts = list(_tell_doubts(w, results, directory, of_period=not now))
    sentences = [w.say("dangerous.some", count=len(now))] if now else []
    earlier = len(events) - len(now)
    if earlier:
        sentences.append(w.say("dangerous.earlier", count=earlier))
    classed = [event for event in adjusted if not event.passed_signal]
    sealed = sum(event.kind in ("withdrawn", "edited") for event in classed)
    counts = {
        "events": len(classed) - sealed,
        "sealed_events": sealed,
        "signals": sum(event.passed_signal for event in adjusted),
        "many_signals": len(passed) * (len(passed) > 1),
        "earlier_signals": len(results.passed_signals) - len(passed),
    }
    sentences += [w.say(f"adjusted.{key}", count=n) for key, n in counts.items() if n] + doubts
    if not sentences and not passed:
        sentences.append(w.say("dangerous.never"))
    later = sum(balance.later_dangerous for balance in results.balances)
    if later:
        sentences.append(w.say("adjusted.later", count=later))
    items = [
        *(Paragraph(_tell_event(w, event, directory)) for event in now),
        *(Paragraph(_tell_passed_signal(w, event, directory)) for event in passed[:_NAMED]),
    ]
    # What was taken from the count is never cut for the sake of what is in it.
    changed = list(_tell_adjusted(w, adjusted, directory))
    items[_NEVER_CUT:_NEVER_CUT] = changed
    lead = _choose_lead(results, bool(now), bool(passed))
    is_alert = lead != "dangerous.none" or any(event.recent for event in adjusted)
    told = Paragraph(" ".join(sentences), w.say(lead), "alert" if is_alert else "plain")
    reasons = Bullets(items, on_paper=_NEVER_CUT + len(changed), rest="dangerous")
    return AnswerBlock(w.say("ask.dangerous"), told, reasons)


def _list_counted(results: Results) -> list[DangerousEvent]:
    """List the events, without those that lie before their own station's first day."""
    uncounted = {(e.file, e.sheet, e.row) for e in results.adjusted_events if e.fate == "left_out"}
    return [e for e in results.dangerous_events if (e.file, e.sheet, e.row) not in uncounted]


def _choose_lead(results: Results, has_events: bool, has_passed_signals: bool) -> str:
    obstacles = results.obstacles or ()
    reasons = {obstacle.reason for obstacle in obstacles}
    unclassed = [o for o in obstacles if (o.reason, o.log) == ("unclassed", "failures")]
    leads = {
        "dangerous.yes": has_events,
        "adjusted.signal_passed": has_passed_signals,
        "dangerous.maybe": bool(reasons & {"open_question", "unsigned_adjustment"}),
        "adjusted.none_counted": any(event.in_period for event in results.adjusted_events),
        "adjusted.not_recorded": any(_is_of_all(one, results) for one in unclassed),
    }
    return next((key for key, holds in leads.items() if holds), "dangerous.none")


def _is_of_all(obstacle: Obstacle, results: Results) -> bool:
    return len(obstacle.stations or ()) >= len(results.coverage or ())


def _tell_doubts(
    w: Words, results: Results, directory: Directory, of_period: bool
) -> Iterator[str]:
    """Say what keeps a count of none from meaning that there was none."""
    reasons = {obstacle.reason for obstacle in results.obstacles or ()}
    if of_period and "open_question" in reasons:
        yield w.say("dangerous.unsettled")
    if of_period and "no_return" in reasons:
        yield w.say("dangerous.unreported")
    elif reasons & {"book_missing", "records_lost"}:
        yield w.say("adjusted.incomplete")
    for one in results.obstacles or ():
        if one.reason == "unclassed":
            kinds = {adjustment.kind for adjustment in results.adjustments or ()}
            # The book may have the column, and a setting leave it unread.
            verb = "unread" if kinds & {"ignored_column", "layout"} else "unclassed"
            scope = "all" if _is_of_all(one, results) else "some"
            names = directory.stations(one.stations or (), _NAMED)
            yield w.say(f"{verb}.{one.log}_{scope}", names=names)


def _tell_adjusted(
    w: Words, events: Sequence[AdjustedEvent], directory: Directory
) -> Iterator[Paragraph]:
    """Yield a line for each fate, with its latest records and who decided it."""
    fates: dict[str, list[AdjustedEvent]] = {}
    for event in reversed(events):
        fates.setdefault(event.fate, []).append(event)
    for fate, own in fates.items():
        records = w.join_items([_name_adjusted(w, event, directory) for event in own], _NAMED - 1)
        signed = tell_signatures([(e.author, e.reason) for e in own], w.locale.language)
        yield Paragraph(f"{records}. {signed}", f"{w.say(f'fate.{fate}')}:")


def _name_adjusted(w: Words, event: AdjustedEvent, directory: Directory) -> str:
    if not (event.station and event.start):
        return w.say("adjusted.unreadable")
    return f"{directory.device(event.station, event.device)} ({w.day(local(event.start))})"


def _tell_passed_signal(w: Words, event: DangerousEvent, directory: Directory) -> str:
    where = directory.device(event.station, event.device)
    return w.say("adjusted.passed", time=w.moment(local(event.start)), where=where)


def dangerous_section(w: Words, results: Results, directory: Directory) -> Section:
    events, upkeep = results.dangerous_events, results.maintenance
    blocks: list[Block] = []
    if events:
        text = w.say("dangerous.intro", count=len(events), zone=results.timezone)
        if upkeep and (count := sum(not directory.actions_for(event) for event in events)):
            text += " " + w.say("dangerous.unanswered", count=count)
        blocks += [Paragraph(text), _events_table(w, results, directory, in_annex=False)]
    elif not results.adjusted_events:
        doubts = _tell_doubts(w, results, directory, of_period=False)
        blocks.append(Paragraph(" ".join([w.say("dangerous.no_records"), *doubts])))
    blocks.append(_adjusted_table(w, results.adjusted_events, directory))
    if upkeep:
        blocks.append(_indicators(w, upkeep.scorecard))
    return Section("dangerous", w.say("section.dangerous"), blocks)


def _adjusted_table(w: Words, events: Sequence[AdjustedEvent], directory: Directory) -> Table:
    rows = (
        (
            directory.station_label(event.station) if event.station else None,
            local(event.start) if event.start else None,
            event.device,
            Label(w.say(f"fate.{event.fate}"), name_kind(event.kind, w.locale.language)),
            Label(event.author or w.say("adjusted.unsigned"), event.reason or ""),
            Label(event.file, event.sheet or ""),
            row_number(event.row),
        )
        for event in reversed(events)
    )
    return w.table("adjusted_events", _ADJUSTED, rows, limit=_ON_SCREEN, on_paper=20)


def annex_section(w: Words, results: Results, directory: Directory) -> Section | None:
    """List them all again, each with its file and row."""
    if not results.dangerous_events:
        return None
    table = _events_table(w, results, directory, in_annex=True)
    return Section("all-dangerous", w.say("section.all_dangerous"), [table])


def _events_table(w: Words, results: Results, directory: Directory, in_annex: bool) -> Table:
    def action(event: DangerousEvent) -> Label | None:
        actions = directory.actions_for(event)
        if not actions:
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
    # The signed pages name no file, and the annex does.
    origin = noted_column("file", "sheet") + columns("number", "row") if in_annex else _ORIGIN
    return w.table(
        "dangerous",
        _EVENTS + origin,
        rows,
        limit=_ON_SCREEN,
        on_paper=_ON_SCREEN if in_annex else 20,
    )


def latest_first(events: Sequence[DangerousEvent]) -> list[DangerousEvent]:
    return sorted(events, key=lambda event: datetime.fromisoformat(event.start), reverse=True)


def tell_event_with_row(w: Words, event: DangerousEvent, directory: Directory) -> str:
    row = w.place(event.file, event.sheet, event.row)
    return f"{_tell_event(w, event, directory)} {w.say('adjusted.see', place=row)}"


def _tell_event(w: Words, event: DangerousEvent, directory: Directory) -> str:
    cause = shorten(w.locale.group(event.cause), LONGEST_NAME) if event.cause else ""
    actions = (
        w.say(f"to_do.after_{action.status}", id=shorten(action.id, LONGEST_NAME))
        for action in directory.actions_for(event)[:2]
    )
    told = w.say(
        "dangerous.event",
        where=directory.device(event.station, event.device),
        time=w.moment(local(event.start)),
        what=f"{_kind(w, event)} ({cause})" if cause else _kind(w, event),
    )
    return " ".join([told, *actions])


def _indicators(w: Words, card: Scorecard) -> Table:
    idle = () if card.history.indicators.spad else ("spad_past", "spad_short")
    rows = {w.say(f"indicator.{k}"): read for k, read in _INDICATORS.items() if k not in idle}
    for name in ("wrong_side", "spad"):
        if getattr(card.history.indicators, name) is None:
            rows[w.say(f"indicator.{name}")] = lambda _: w.say("adjusted.not_recorded_cell")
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
