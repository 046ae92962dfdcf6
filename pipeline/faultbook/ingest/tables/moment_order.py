"""Which event each date and time is of, where a paper book repeats them under its headings."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cmp_to_key, partial

import numpy as np

from faultbook.ingest.cells import Unreadable
from faultbook.ingest.cells.lengths import LengthColumn, length_s
from faultbook.ingest.tables.content import MOMENTS, delays_s, mostly_follows, sample
from faultbook.ingest.tables.header_columns import HeaderColumns
from faultbook.ingest.tables.headers import START, events_in, mentions, without_purpose
from faultbook.ingest.tables.table import Floats
from faultbook.ingest.vocabulary.lexicon import built_in_phrases

LATER_EVENTS = ("notified", "arrived", "end")  # in the order in which they happen

_AGREES_WITHIN = 0.25  # of the median duration


@dataclass
class _Moment:
    """The one or two columns of one date and time. Position gives a `bare` one its event."""

    parts: dict[str, int] = field(default_factory=dict)  # by "_date", "_time" or ""
    event: str | None = None
    bare: bool = True
    asked: bool = False  # its header asks when something was, in words that are not known

    @property
    def indexes(self) -> list[int]:
        return [self.parts[part] for part in sorted(self.parts)]


def event_of(header: str) -> str | None:
    """Return the later event that a header speaks of, among any other words."""
    named = events_in(without_purpose(header))
    if "forecast" in mentions(header) or built_in_phrases("headers", "weak_event").whole(header):
        return None
    if (
        named >= {"start", "end"}
        and built_in_phrases("headers", "event").leading(header) == "start"
    ):
        return None  # the start of the repair
    return next((event for event in ("arrived", "notified", "end") if event in named), None)


def order_moments(columns: HeaderColumns) -> None:
    """Give the dates and times after the first to the events that have none."""
    moments = _find_moments(columns)
    start = [index for name in START for index in columns.given.get(name, [])]
    if not start and (first := next((moment for moment in moments if moment.bare), None)):
        moments.remove(first)
        start = first.indexes
    if not start or any(moment.event == "start" for moment in moments):
        return
    for moment in moments:
        later = mostly_follows(_delays(columns, start, moment.indexes))
        if not later or _are_copies(columns, start, moment.indexes):
            if moment.bare and not moment.event:
                return  # the first may be no start, so the user must choose
            moment.event, moment.bare, moment.asked = None, False, False
    moments.sort(key=cmp_to_key(partial(_compare_moments, columns)))
    _assign_events(columns, start, moments)
    for moment in moments:
        for part, index in moment.parts.items():
            columns.fields[index] = moment.event and moment.event + part
            columns.guessed.add(index)


def _find_moments(columns: HeaderColumns) -> list[_Moment]:
    moments: list[_Moment] = []
    for index, name in enumerate(columns.fields):
        if not columns.is_free(index) or (part := _part_of_moment(columns, index)) is None:
            continue
        header = columns.names[index]
        event = "start" if name and columns.names_event(index) else event_of(header)
        if not _completes(columns, moments, index, part, event):
            moments.append(_Moment())
        last = moments[-1]
        last.parts[part], last.event = index, last.event or event
        last.asked |= "when" in mentions(header) and "forecast" not in mentions(header)
        last.bare &= name is not None and "forecast" not in mentions(header)
    return moments


def _completes(
    columns: HeaderColumns, moments: list[_Moment], index: int, part: str, event: str | None
) -> bool:
    """Tell whether a column is the other half of the last moment."""
    if not moments or sorted([*moments[-1].parts, part]) != ["_date", "_time"]:
        return False
    last = moments[-1]
    if event and last.event and event != last.event:
        return False
    step = 2 if index - 1 in columns.second.values() else 1  # over a column of minutes or months
    adjacent = last.indexes[0] >= index - step
    if len(moments) > 1:  # it has its date and time in the order of the first
        return adjacent and part != next(iter(moments[0].parts))
    # The date and the time of the start may stand apart.
    return adjacent or bool(columns.fields[index] and last.bare and event in (None, "start"))


def _part_of_moment(columns: HeaderColumns, index: int) -> str | None:
    """Return the suffix of a column that may be a moment or half of one, and else None.

    Such a column was given to the start by its header, or is unread though it speaks of a time.
    """
    name = columns.fields[index]
    if name:
        return name.removeprefix("start") if name in START else None
    header = columns.names[index]
    timed = built_in_phrases("headers", "part").within(header) or "when" in mentions(header)
    if not timed or not columns.source.columns.keys().isdisjoint(START):
        return None
    return {"dates": "_date", "times": "_time", "date_times": ""}.get(columns.holds(index))


def _assign_events(columns: HeaderColumns, start: list[int], moments: list[_Moment]) -> None:
    """Give the vacant events to the moments: by their headers, then by their neighbours."""
    vacant = [event for event in LATER_EVENTS if not columns.has(event)]
    for moment in moments:
        if moment.event in vacant:
            vacant.remove(moment.event)
        elif moment.event:
            moment.event, moment.bare, moment.asked = None, False, False
    bare = [moment for moment in moments if (moment.bare or moment.asked) and not moment.event]
    if len(bare) != len(vacant) or len(bare) < 2:  # one question alone may be about anything
        bare = [moment for moment in bare if moment.bare]
    events: Sequence[str | None] = vacant
    if len(bare) != len(vacant):
        sides = [
            [_event_beside(columns, moment, side, vacant) for moment in bare] for side in (-1, 1)
        ]
        in_order = [side for side in sides if _keeps_order(side, vacant)]
        events = max(in_order, key=_score_events, default=[None] * len(bare))
        wants_end = 0 < len(bare) < len(vacant) and "end" in vacant and "end" not in events
        if wants_end and _fits_duration(columns, _delays(columns, start, bare[-1].indexes)):
            events = [*events[:-1], events[-1] or "end"]
    for moment, event in zip(bare, events, strict=True):
        moment.event = event


def _keeps_order(events: Sequence[str | None], vacant: Sequence[str]) -> bool:
    """Tell whether the events are named once each, and in the order in which they happen."""
    return [event for event in events if event] == [event for event in vacant if event in events]


def _event_beside(
    columns: HeaderColumns, moment: _Moment, side: int, vacant: list[str]
) -> str | None:
    """Return the event that the header on one side of a moment speaks of."""
    index = (max if side > 0 else min)(moment.indexes) + side
    if not 0 <= index < len(columns.names) or columns.holds(index) in MOMENTS:
        return None
    return event if (event := event_of(columns.names[index])) in vacant else None


def _score_events(events: Sequence[str | None]) -> tuple[int, bool]:
    """Score the events that one side gives. The last moment is likeliest the end."""
    return sum(map(bool, events)), events[-1:] in ([None], ["end"])


def _fits_duration(columns: HeaderColumns, delays: Floats) -> bool:
    if "duration" not in columns.fields:
        return True
    index = columns.fields.index("duration")
    texts, lengths = sample(columns.cells_with_parts(index)), []
    column = LengthColumn.from_texts(texts, columns.names[index], columns.source.duration_unit)
    for text in texts:
        with suppress(Unreadable):  # reading the column will tell of it
            lengths.append(length_s(text, column))
    if not lengths or not len(delays):
        return False
    return bool(abs(np.median(delays) - np.median(lengths)) <= _AGREES_WITHIN * np.median(lengths))


def _compare_moments(columns: HeaderColumns, one: _Moment, other: _Moment) -> int:
    """Keep the order of two moments' columns, unless the rows show the other order."""
    signs = np.sign(_delays(columns, other.indexes, one.indexes))
    return int(np.sign(signs.sum())) if 2 * abs(signs.sum()) > len(signs) else 0


def _delays(columns: HeaderColumns, earlier: list[int], later: list[int]) -> Floats:
    return delays_s(
        list(map(columns.cells_with_parts, earlier)), list(map(columns.cells_with_parts, later))
    )


def _are_copies(columns: HeaderColumns, one: list[int], other: list[int]) -> bool:
    pairs = zip(
        map(columns.cells_with_parts, one), map(columns.cells_with_parts, other), strict=False
    )
    return len(one) == len(other) and all((a == b).all() and (a != "").any() for a, b in pairs)
