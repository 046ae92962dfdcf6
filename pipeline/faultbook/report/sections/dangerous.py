"""Dangerous events, which lead the report."""

from collections.abc import Sequence
from datetime import datetime

from faultbook.report.document import Block, Bullets, Label, Paragraph, Section
from faultbook.report.station_order import Entry
from faultbook.report.words import Words, columns, noted
from faultbook.results.document import Results
from faultbook.results.fitted import DangerousEvent

_ON_FIRST_PAGE = 3
_LONGEST_DETAIL = 70
_EVENTS = (
    columns("text", "station", "start", "end")
    + noted("kind", "period")
    + columns("text", "device", "cause")
    + noted("file", "sheet")
    + columns("number", "row")
)


def lead(w: Words, events: Sequence[DangerousEvent]) -> list[Block]:
    """The period's events in sentences, and how many came before."""
    now = _latest_first([event for event in events if event.in_period])
    earlier = len(events) - len(now)
    text = w.say("dangerous.some", count=len(now)) if now else w.say("dangerous.none")
    if earlier or not now:
        before = w.say("dangerous.earlier", count=earlier) if earlier else w.say("dangerous.never")
        text += f" {before}"
    if len(now) > _ON_FIRST_PAGE:
        text += " " + w.say("dangerous.latest", count=_ON_FIRST_PAGE)
    return [
        Paragraph(text, w.say("ask.dangerous"), "alert" if now else "plain"),
        Bullets([_sentence(w, event) for event in now[:_ON_FIRST_PAGE]]),
    ]


def dangerous_section(w: Words, results: Results, entries: Sequence[Entry]) -> Section:
    anchors = {entry.name: entry.anchor for entry in entries}
    rows = (
        (
            Label(event.station, anchor=anchors.get(event.station, "")),
            _local(event.start),
            _local(event.end) if event.end else None,
            Label(_kind(w, event), w.period if event.in_period else "", marked=event.in_period),
            event.device,
            event.cause and w.locale.group(event.cause),
            Label(event.file, event.sheet or ""),
            event.row,
        )
        for event in _latest_first(results.dangerous_events)
    )
    blocks: list[Block] = [
        w.paragraph("dangerous.intro", zone=results.timezone),
        w.table("dangerous", _EVENTS, rows, limit=300),
    ]
    return Section("dangerous", w.say("section.dangerous"), blocks)


def _latest_first(events: Sequence[DangerousEvent]) -> list[DangerousEvent]:
    return sorted(events, key=lambda event: datetime.fromisoformat(event.start), reverse=True)


def _local(time: str) -> datetime:
    return datetime.fromisoformat(time).replace(tzinfo=None)


def _kind(w: Words, event: DangerousEvent) -> str:
    return w.say(f"dangerous.{'masked' if event.masked else event.log}")


def _sentence(w: Words, event: DangerousEvent) -> str:
    told = (event.device, event.cause and w.locale.group(event.cause))
    details = "; ".join(filter(None, told))
    if len(details) > _LONGEST_DETAIL:
        details = details[:_LONGEST_DETAIL] + "…"
    return w.say(
        "dangerous.event",
        station=event.station,
        time=w.moment(_local(event.start)),
        what=f"{_kind(w, event)} ({details})" if details else _kind(w, event),
        file=f"{event.file} [{event.sheet}]" if event.sheet else event.file,
        row=str(event.row),
    )
