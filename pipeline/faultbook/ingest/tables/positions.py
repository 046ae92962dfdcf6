"""Settles by position and content the columns of a log that their headers leave in doubt."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cmp_to_key

import numpy as np

from faultbook.ingest.cells.lengths import unit_in
from faultbook.ingest.lexicon import Lexicon, fixed
from faultbook.ingest.tables.content import (
    MOMENTS,
    are_whole_up_to,
    content_of,
    delays_s,
    follows,
    has_moments,
    sample,
)
from faultbook.ingest.tables.grid import CLOCK_TIME, DAY_AND_MONTH, Grid, by_header, with_part
from faultbook.ingest.tables.headers import (
    EVENTS,
    START,
    columns_at,
    events_in,
    mentions,
    without_asking,
    without_purpose,
)
from faultbook.ingest.tables.table import Floats, Texts
from faultbook.settings.reading import Source

LATER_EVENTS = ("notified", "arrived", "end")  # in the order in which they happen


def settle_columns(grids: Sequence[Grid], source: Source, lexicon: Lexicon) -> None:
    for group in by_header(grids):
        columns = _Columns(group, source, lexicon)
        columns.find_second_parts()
        columns.split_merged_headings()
        columns.drop_lesser_rivals()
        columns.find_people()
        columns.order_moments()
        columns.take_questions()
        for grid in group:
            grid.columns, grid.by_content = columns.by_field(), frozenset(columns.taken())


def event_of(header: str) -> str | None:
    """The event that a header speaks of, among any other words."""
    named = events_in(without_purpose(header))
    if "forecast" in mentions(header) or fixed("headers", "weak_event").whole(header):
        return None
    if named >= {"start", "end"} and fixed("headers", "event").leading(header) == "start":
        return None  # the start of the repair
    return next((event for event in ("arrived", "notified", "end") if event in named), None)


def _merit(events: Sequence[str | None]) -> tuple[int, bool]:
    """Of the events that the columns on one side give. The last moment is likeliest the end."""
    return sum(map(bool, events)), events[-1:] in ([None], ["end"])


@dataclass
class _Moment:
    """The one or two columns of one date and time. `sure` is false if words left it unread."""

    parts: dict[str, int] = field(default_factory=dict)  # by "_date", "_time" or ""
    event: str | None = None
    sure: bool = True

    @property
    def indexes(self) -> list[int]:
        return [self.parts[part] for part in sorted(self.parts)]


class _Columns:
    def __init__(self, grids: Sequence[Grid], source: Source, lexicon: Lexicon) -> None:
        first = grids[0]
        self._grids, self._source, self._lexicon = grids, source, lexicon
        self._names, self._stacks = first.names, first.block.header.stacks
        self._given = {
            name: found for name, found in first.columns.items() if name in source.columns
        }
        self._fields: list[str | None] = [None] * len(self._names)
        for name, indexes in first.columns.items():
            for index in indexes:
                self._fields[index] = name
        stated = [name for name in source.columns.values() if name is not None]
        self._fixed = {
            i for n in (*stated, *source.ignore_columns) for i in columns_at(n, self._stacks)
        }
        self._second: dict[int, int] = {}  # a day's or an hour's column, and its other part's
        self._guessed: set[int] = set()

    def by_field(self) -> dict[str, list[int]]:
        columns: dict[str, list[int]] = {}
        for index, name in enumerate(self._fields):
            if name and index not in self._second.values():
                columns.setdefault(name, []).append(index)
        for index, other in self._second.items():
            if name := self._fields[index]:
                part = "month" if name.endswith("_date") else "minute"
                columns.setdefault(f"{name.partition('_')[0]}_{part}", []).append(other)
        return columns | self._given

    def taken(self) -> list[str]:
        return [name for index in self._guessed if (name := self._fields[index])]

    def find_second_parts(self) -> None:
        """Whole hours beside minutes, and days beside months."""
        for index, name in enumerate(self._fields):
            name = name or self._hours_field(index)
            if not name or not name.startswith((*EVENTS, "duration")) or name.endswith("_minute"):
                continue
            is_day = name.endswith("_date")
            if not is_day and not self._may_be_hours(index, name):
                continue
            for other in (index + 1, index - 1) if is_day else (index + 1,):
                if not self._is_free(other) or not self._is_second_part(other, is_day):
                    continue
                if are_whole_up_to(
                    self._cells(index), 31 if is_day else 999 if name == "duration" else 24
                ):
                    self._second[index], self._fields[other] = other, None
                    whole = name in EVENTS and index not in self._fixed
                    self._fields[index] = f"{name}_time" if whole else name
                    break

    def split_merged_headings(self) -> None:
        """One heading over a column of dates and a column of times."""
        for index, name in enumerate(self._fields):
            event, other = (name or "").partition("_")[0], index + 1
            if event not in EVENTS or index in self._fixed or not self._is_free(other):
                continue
            unnamed = self._names[other] in ("", self._names[index])
            dated = unnamed and (name == f"{event}_date" or self._holds(index) == "dates")
            if dated and f"{event}_time" not in self._fields and self._holds(other) == "times":
                self._fields[index : index + 2] = f"{event}_date", f"{event}_time"

    def drop_lesser_rivals(self) -> None:
        """Of two columns for one time, one may hold only words, or be named by a weak word."""
        for name in {n for n in self._fields if n and n.startswith(EVENTS)} - self._given.keys():
            rivals = [index for index, own in enumerate(self._fields) if own == name]
            lesser = [i for i in rivals if len(rivals) > 1 and self._has_only_words(i)]
            if not lesser and any(not self._is_weak(i) and self._names_event(i) for i in rivals):
                lesser = [index for index in rivals if self._is_weak(index)]
            for index in lesser if len(lesser) < len(rivals) else ():
                self._fields[index] = None

    def find_people(self) -> None:
        """A column headed "Notified" may hold who was, and not when."""
        for index, name in enumerate(self._fields):
            worded = name in ("notified", "arrived") and self._has_only_words(index)
            if (
                worded
                and self._is_free(index)
                and all(map(str.istitle, sample(self._cells(index))))
            ):
                self._fields[index] = "operator"

    def order_moments(self) -> None:
        """Gives the dates and times after the first to the events that have none."""
        moments = self._moments()
        start = [i for name in START for i in self._given.get(name, [])]
        if not start and (first := next((m for m in moments if m.sure), None)):
            moments.remove(first)
            start = first.indexes
        if not start or any(moment.event == "start" for moment in moments):
            return
        for moment in moments:
            if not follows(self._delays(start, moment.indexes)) or self._repeats(moment, start):
                if moment.sure and not moment.event:
                    return  # the first may be no start, so the user must choose
                moment.event, moment.sure = None, False
        self._give_events(sorted(moments, key=cmp_to_key(self._compare)))

    def take_questions(self) -> None:
        """A header such as "Is it dangerous?", over nothing but answers."""
        for index, name in enumerate(self._fields):
            side = self._lexicon.side(without_asking(self._names[index])) if not name else None
            if side in ("dangerous", "planned") and side not in (
                *self._fields,
                *self._source.columns,
            ):
                answers = {self._lexicon.state(text) for text in set(self._cells(index)) if text}
                if answers <= {"yes", "no", "blank"}:
                    self._fields[index] = side
                    self._guessed.add(index)

    def _give_events(self, moments: list[_Moment]) -> None:
        had = {n.partition("_")[0] for n in (*self._fields, *self._source.columns) if n}
        vacant = [event for event in LATER_EVENTS if event not in had]
        for moment in moments:
            if moment.event in vacant:
                vacant.remove(moment.event)
            elif moment.event:
                moment.event, moment.sure = None, False
        bare = [moment for moment in moments if moment.sure and not moment.event]
        if len(bare) == len(vacant):
            events: Sequence[str | None] = vacant
        else:
            sides = [[self._beside(m, side, vacant) for m in bare] for side in (-1, 1)]
            in_order = [s for s in sides if [e for e in s if e] == [e for e in vacant if e in s]]
            events = max(in_order, key=_merit, default=[None] * len(bare))
            if (
                0 < len(bare) < len(vacant)
                and "end" in vacant
                and "end" not in events
                and "duration" not in had
            ):
                events = [*events[:-1], events[-1] or "end"]
        for moment, event in zip(bare, events, strict=True):
            moment.event = event
        for moment in moments:
            for part, index in moment.parts.items():
                self._fields[index] = moment.event and moment.event + part
                self._guessed.add(index)

    def _moments(self) -> list[_Moment]:
        moments: list[_Moment] = []
        for index, name in enumerate(self._fields):
            if not self._is_free(index) or (part := self._part(index, name)) is None:
                continue
            header = self._names[index]
            event = "start" if name and self._names_event(index) else event_of(header)
            last = moments[-1] if moments else _Moment()
            near = max(last.indexes, default=-9) >= index - 1 - (index - 1 in self._second.values())
            # The first moment's date and time may stand apart. Later ones keep its order.
            near |= (
                len(moments) == 1 and name is not None and last.sure and event in (None, "start")
            )
            turned = len(moments) > 1 and part == next(iter(moments[0].parts))
            clash = event and last.event and event != last.event
            if (
                not (near and {*last.parts, part} == {"_date", "_time"} != {*last.parts})
                or turned
                or clash
            ):
                moments.append(last := _Moment())
            last.parts[part], last.event = index, last.event or event
            last.sure &= name is not None and "forecast" not in mentions(header)
        return moments

    def _part(self, index: int, name: str | None) -> str | None:
        if name:
            return name.removeprefix("start") if name in START else None
        header = self._names[index]
        timed = fixed("headers", "part").within(header) or "when" in mentions(header)
        content = (
            self._holds(index) if timed and not self._source.columns.keys() & set(START) else None
        )
        if content not in MOMENTS:
            return None
        return {"dates": "_date", "times": "_time"}.get(content, "")

    def _beside(self, moment: _Moment, side: int, vacant: list[str]) -> str | None:
        index = (max if side > 0 else min)(moment.indexes) + side
        if not 0 <= index < len(self._names) or self._holds(index) in MOMENTS:
            return None
        return event if (event := event_of(self._names[index])) in vacant else None

    def _delays(self, earlier: list[int], later: list[int]) -> Floats:
        return delays_s(self._read(earlier), self._read(later))

    def _compare(self, one: _Moment, other: _Moment) -> int:
        """Position holds, unless the rows that have both show the other order."""
        signs = np.sign(self._delays(other.indexes, one.indexes))
        return int(np.sign(signs.sum())) if 2 * abs(signs.sum()) > len(signs) else 0

    def _hours_field(self, index: int) -> str | None:
        """For a column headed "h", after a date."""
        before = self._fields[index - 1] or "" if index else ""
        hours = self._is_free(index) and unit_in("".join(self._stacks[index][-1:])) == "h"
        return before.replace("_date", "_time") if hours and before.endswith("_date") else None

    def _has_only_words(self, index: int) -> bool:
        return self._holds(index) in ("text", "numbers") and not has_moments(self._cells(index))

    def _repeats(self, moment: _Moment, start: list[int]) -> bool:
        pairs = zip(self._read(moment.indexes), self._read(start), strict=False)
        alike = len(moment.indexes) == len(start)
        return alike and all((one == other).all() and (one != "").any() for one, other in pairs)

    def _is_second_part(self, index: int, of_day: bool) -> bool:
        lowest, cells = "".join(self._stacks[index][-1:]), self._cells(index)
        if of_day:
            return fixed("headers", "mention").within(lowest) == "month" and not any(
                len(text) > 2 and text[0].isdigit() for text in sample(cells)
            )
        # "Start minute" is a part of the start, but "Min gap" is something else.
        rest = fixed("headers", "weak_event").without(fixed("headers", "event").without(lowest))
        rest = rest.removeprefix("duration")
        named = not lowest or fixed("values", "units").whole(rest) == "min"
        timely = (self._fields[index] or "start").startswith((*EVENTS, "duration"))
        return named and timely and are_whole_up_to(cells, 59)

    def _may_be_hours(self, index: int, name: str) -> bool:
        """A duration must say that it is in hours, since a bare one is as often in minutes."""
        unit = unit_in("".join(self._stacks[index][-1:]))
        return (self._source.duration_unit or unit) == "h" if name == "duration" else True

    def _is_free(self, index: int) -> bool:
        taken = index in self._fixed or index in self._second.values()
        return 0 <= index < len(self._names) and not taken

    def _names_event(self, index: int) -> bool:
        """Whether the header says in so many words which event it is of."""
        name = (self._fields[index] or "").partition("_")[0]
        return events_in(without_asking(self._names[index])) == {name}

    def _is_weak(self, index: int) -> bool:
        header = self._names[index]
        return bool(events_in(header)) and not fixed("headers", "event").within(header)

    def _holds(self, index: int) -> str:
        return "times" if index in self._second else content_of(self._cells(index), self._lexicon)

    def _cells(self, index: int) -> Texts:
        return np.concatenate([grid.cells[index] for grid in self._grids])

    def _read(self, indexes: Sequence[int]) -> list[Texts]:
        """With each day or hour joined to its other part."""
        columns = []
        for index in indexes:
            cells = self._cells(index)
            if index in self._second:
                form = DAY_AND_MONTH if str(self._fields[index]).endswith("_date") else CLOCK_TIME
                cells = with_part(cells, self._cells(self._second[index]), form)
            columns.append(cells)
        return columns
