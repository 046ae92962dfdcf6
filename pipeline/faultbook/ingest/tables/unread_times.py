"""Which event an unread column of dates or times would be of, by the reader's own rule.

The headers are put into the reader's words, such as "end date", and `order_moments` does the rest.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from faultbook.ingest.tables.content import MOMENTS, mostly_precedes
from faultbook.ingest.tables.grid import Grid
from faultbook.ingest.tables.header_columns import HeaderColumns
from faultbook.ingest.tables.headers import EVENTS, mentions
from faultbook.ingest.tables.moment_order import event_of, order_moments
from faultbook.ingest.vocabulary.header_words import header_meanings, spell_out
from faultbook.ingest.vocabulary.lexicon import Lexicon, built_in_phrases
from faultbook.settings.reading import Source

_PARTS = {"dates": "_date", "times": "_time", "date_times": ""}
_BARE = ""  # in place of an event: the header says "date" or "time", and no more
# The first of these meanings that a header has gives its event: "Outage end" is an end.
_EVENT_OF_MEANING = {
    "end": "end",
    "arrived": "arrived",
    "start": "start",
    "repair": "end",
    "notified": "notified",
    "opened": "start",
    "down": "start",
}


class TimeField(NamedTuple):
    """A field such as end_date. It is `by_header` if a header, and not order alone, gave it."""

    field: str
    by_header: bool


def unread_time_fields(group: Sequence[Grid], lexicon: Lexicon) -> dict[int, TimeField]:
    """Return a field for each unread column of times that can have one, by its index."""
    columns = HeaderColumns(group, Source(), lexicon)
    timed = [
        index
        for index, header in enumerate(columns.names)
        if columns.fields[index] is None
        and columns.holds(index) in MOMENTS
        and not is_other_time(header)
    ]
    if not timed:
        return {}
    events = _events_by_header(columns, timed)
    firm = _fields_in_order(group, lexicon, events)
    named = {"start", *events.values()}
    found = {
        index: TimeField(field, field.partition("_")[0] in named) for index, field in firm.items()
    }
    hints = {index: _hints_at_event(columns.names[index]) for index in timed if index not in events}
    # Where the hints contradict the rows, the columns with no hint are tried alone.
    for more in (hints, [index for index, hint in hints.items() if not hint]):
        guessed = {index: hints[index] or _BARE for index in more}
        loose = _fields_in_order(group, lexicon, events | guessed) if guessed else {}
        if loose.items() > firm.items():
            return {index: TimeField(field, False) for index, field in loose.items()} | found
    return found


def is_other_time(header: str) -> bool:
    """Tell whether a header speaks of a plan, an update or the like, and so of no event."""
    return "forecast" in mentions(header) or bool(
        header_meanings(header) & {"other_time", "planned"}
    )


def _events_by_header(columns: HeaderColumns, timed: Sequence[int]) -> dict[int, str]:
    """Return the event of each column whose header is wholly understood."""
    events = {}
    for index in timed:
        header = columns.names[index]
        meanings = header_meanings(header)
        unclear = not header or built_in_phrases("headers", "unclear").whole(spell_out(header))
        understood = meanings <= {*_EVENT_OF_MEANING, "date", "order"} and not unclear
        # "Repair start" and "Work start" may be long after the failure began.
        of_the_work = "start" in meanings and meanings & {"repair", "order", "end"}
        if understood and not of_the_work:
            events[index] = _hints_at_event(header) or _BARE
    # "Date" and "Created" tell of the start only if no other column is earlier.
    for index in [i for i, event in events.items() if event in (_BARE, "start")]:
        firm = header_meanings(columns.names[index]) & {"start", "down"}
        if not firm and any(_is_earlier(columns, i, index) for i in timed if i not in events):
            del events[index]
    # A report tells when a failure began if nothing else does, or if the "start" comes after it.
    starts = [index for index, event in events.items() if event == "start"]
    unstarted = not _has_dated_start(columns, events)
    for index in [i for i, event in events.items() if event == "notified"]:
        if unstarted or any(_is_earlier(columns, index, start) for start in starts):
            events[index] = "start"
    if _has_dated_start(columns, events):
        events = {i: own for i, own in events.items() if own or columns.holds(i) == "times"}
    return _without_rivals(columns, events)


def _hints_at_event(header: str) -> str | None:
    meanings = header_meanings(header)
    named = (event for meaning, event in _EVENT_OF_MEANING.items() if meaning in meanings)
    return next(named, None) or event_of(spell_out(header))


def _has_dated_start(columns: HeaderColumns, events: Mapping[int, str]) -> bool:
    read = [i for i, name in enumerate(columns.fields) if name and name.startswith("start")]
    named = [index for index, event in events.items() if event == "start"]
    return any(columns.holds(index) != "times" for index in (*read, *named))


def _without_rivals(columns: HeaderColumns, events: Mapping[int, str]) -> dict[int, str]:
    """Keep the earliest of the columns for one field: a failure is cleared before it is closed."""
    kept: dict[tuple[str, bool], int] = {}
    for index, event in events.items():
        if not event or _is_read(columns, event, index):
            continue
        key = event, columns.holds(index) == "times"
        if _is_earlier(columns, index, kept.setdefault(key, index)):
            kept[key] = index
    return {i: event for i, event in events.items() if not event or i in kept.values()}


def _is_earlier(columns: HeaderColumns, index: int, other: int) -> bool:
    if (columns.holds(index) == "times") != (columns.holds(other) == "times"):
        return False  # perhaps the date and the hour of one moment
    return mostly_precedes(columns.cells(index), columns.cells(other))


def _is_read(columns: HeaderColumns, event: str, index: int) -> bool:
    """Tell whether the reader has what a column would add to an event: its day or its hour."""
    fields = enumerate(columns.fields)
    held = {columns.holds(i) for i, name in fields if name and name.startswith(event)}
    adds = {"times"} if columns.holds(index) == "times" else {"dates"}
    return bool(held & {"date_times", *adds})


def _fields_in_order(
    group: Sequence[Grid], lexicon: Lexicon, events: Mapping[int, str]
) -> dict[int, str]:
    """Return the fields that the reader would give these columns under plain headers."""
    columns = HeaderColumns(group, Source(), lexicon)
    # Of "Resolved" and "Closed", one is enough to show the order.
    for index, name in enumerate(columns.fields):
        if name and name.startswith("end") and name in columns.fields[:index]:
            columns.fields[index] = None
    read = {
        index: name.partition("_")[0]
        for index, name in enumerate(columns.fields)
        if name and name.startswith(EVENTS) and columns.holds(index) in MOMENTS
    }
    plain = {**read, **events}
    columns.names = list(columns.names)
    columns.stated = set(range(len(columns.names))) - plain.keys()
    for index, event in plain.items():
        part = _PARTS[columns.holds(index)]
        columns.names[index] = f"{event} {part[1:] or 'date and time'}"
        columns.fields[index] = f"start{part}" if event in (_BARE, "start") else None
    order_moments(columns)
    fields = columns.fields
    if any(not (fields[index] or "").startswith(event) for index, event in read.items()):
        return {}
    return {
        index: field for index in events if (field := fields[index]) and fields.count(field) == 1
    }
