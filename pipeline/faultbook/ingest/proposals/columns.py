"""What the content of a log's columns suggests that they are. Nothing here is applied."""

import re
from collections.abc import Callable
from functools import partial

import numpy as np

from faultbook.ingest.cells.lengths import unit_in
from faultbook.ingest.checking.views import Content, Why
from faultbook.ingest.tables.content import MOMENTS, delays_s, follows, sample
from faultbook.ingest.tables.grid import Grid
from faultbook.ingest.tables.headers import (
    IGNORED,
    MAY_REPEAT,
    START,
    mentions,
)
from faultbook.ingest.tables.moment_order import LATER_EVENTS, event_of
from faultbook.ingest.tables.table import Floats, Texts
from faultbook.ingest.tables.unread import looks_like
from faultbook.ingest.vocabulary.lexicon import Lexicon, fixed
from faultbook.settings.reading import Source

_CODE = re.compile(r"[^\W\d]{1,4}[- ]?\d+\w{0,2}")  # such as EL107


def _is_sentence(text: str) -> bool:
    return sum(map(str.islower, text.split())) > 2


def taken_for(grid: Grid, index: int, source: Source) -> tuple[str | None, Why]:
    field = next((name for name, found in grid.columns.items() if index in found), None)
    if field is None or field == IGNORED:
        return None, "ignored" if field else "unread"
    if grid.columns[field][0] != index:
        return (field, "spare") if field in MAY_REPEAT else (None, "unread")
    return field, (
        "setting"
        if field in source.columns
        else "position"
        if field in grid.by_content
        else "header"
    )


class Proposer:
    """For the columns of one header. `cells` and `contents` are by column."""

    def __init__(
        self,
        grid: Grid,
        cells: list[Texts],
        contents: list[Content],
        source: Source,
        lexicon: Lexicon,
    ) -> None:
        self._grid, self._cells, self._contents, self._lexicon = grid, cells, contents, lexicon
        self._fields = {name: found[0] for name, found in grid.columns.items() if name != IGNORED}
        self._stated = set(source.columns)
        why = [taken_for(grid, index, source)[1] for index in range(len(cells))]
        self._free = [i for i, own in enumerate(why) if own == "unread" and contents[i] != "blank"]
        # Of two columns for one field, and where the content chose, the settings should say so.
        self._proposed = {
            found[0]: name
            for name, found in grid.columns.items()
            if (len(found) > 1 and name not in MAY_REPEAT) or name in grid.by_content
        }

    def proposals(self, lacks_station: bool) -> dict[int, str]:
        self._propose_times()
        self._propose_classes()
        if lacks_station:
            self._first("station", self._named("station"), self._named("line"), self._are_names)
        devices, causes = self._lexicon.devices, self._lexicon.causes
        self._first(
            "device",
            self._named("device"),
            self._mostly(devices.leading),
            self._mostly(_CODE.fullmatch),
        )
        self._first("cause", self._named("cause"), self._mostly(causes.within))
        self._first("description", self._named("description"), self._mostly(_is_sentence))
        for index in self._free:
            header = self._grid.names[index]
            if "forecast" in mentions(header) or not looks_like(
                self._cells[index], header, self._lexicon
            ):
                self._proposed[index] = IGNORED
        return self._proposed

    def _propose_times(self) -> None:
        moments = self._moments()
        start = [self._fields[name] for name in START if name in self._fields]
        if not start:
            dated = [m for m in moments if self._contents[m[0]] != "times"]
            start = next((m for m in dated if all(self._follows(m, other) for other in dated)), [])
            self._give_moment("start", start)
        elif self._contents[start[0]] == "dates" and len(start) == 1:
            # The hour of the start may stand apart from its date.
            hour = next((m for m in moments if self._contents[m[0]] == "times"), None)
            if hour and not event_of(self._grid.names[hour[0]]) and "start_date" in self._fields:
                self._give("start_time", hour[0])
                start += hour
        later = [m for m in moments if start and m[0] in self._free and self._follows(start, m)]
        for moment in later:
            self._give_moment(event_of(self._grid.names[moment[0]]), moment)
        unnamed = [moment for moment in later if moment[0] in self._free]
        unnamed.sort(key=lambda moment: np.median([*self._delays(start, moment)] or [0]))
        vacant = [event for event in LATER_EVENTS if not self._has(event)]
        if len(unnamed) != len(vacant):
            unnamed, vacant = unnamed[-1:], ["end"] * (not self._has("duration"))
        for event, moment in zip(vacant, unnamed, strict=False):
            self._give_moment(event, moment)
        if not self._has("end"):
            self._first(
                "duration",
                lambda i: self._contents[i] == "numbers" and unit_in(self._grid.names[i]),
            )

    def _propose_classes(self) -> None:
        self._first("class", lambda index: self._contents[index] == "classes")
        for side in ("dangerous", "planned"):
            self._first(side, partial(self._asks, side=side))
        status, states = self._fields.get("status"), ("open", "repaired", "continues")
        told = (
            set() if status is None else set(map(self._lexicon.state, sample(self._cells[status])))
        )
        if status is not None and None in told and told.isdisjoint(states):
            self._proposed[status] = IGNORED
        self._first("status", self._mostly(lambda text: self._lexicon.state(text) in states))

    def _asks(self, index: int, side: str) -> bool:
        named = self._lexicon.classes.every(self._grid.names[index])
        return self._contents[index] == "yes_no" and named == {side}

    def _moments(self) -> list[list[int]]:
        """Each one column, or a column of dates with the column of times that follows it."""
        moments: list[list[int]] = []
        for index in self._free:
            content = self._contents[index]
            if content in MOMENTS and "forecast" not in mentions(self._grid.names[index]):
                dated = moments[-1:] == [[index - 1]] and self._contents[index - 1] == "dates"
                if dated and content == "times":
                    moments[-1].append(index)
                else:
                    moments.append([index])
        return moments

    def _delays(self, earlier: list[int], later: list[int]) -> Floats:
        return delays_s(*([self._cells[index] for index in own] for own in (earlier, later)))

    def _follows(self, earlier: list[int], later: list[int]) -> bool:
        return follows(self._delays(earlier, later))

    def _give_moment(self, event: str | None, indexes: list[int]) -> None:
        if event and indexes and not self._has(event):
            dates = event == "start" and self._contents[indexes[0]] == "dates"
            parts = ("_date", "_time") if len(indexes) > 1 or dates else ("",)
            for part, index in zip(parts, indexes, strict=False):
                self._give(event + part, index)
            if dates and len(indexes) == 1:
                self._propose_times()

    def _first(self, field: str, *tests: Callable[[int], object]) -> None:
        """To the first column that passes the earliest test."""
        passing = (index for test in tests for index in self._free if test(index))
        if not self._has(field) and (index := next(passing, None)) is not None:
            self._give(field, index)

    def _give(self, field: str, index: int) -> None:
        self._proposed[index], self._fields[field] = field, index
        self._free.remove(index)

    def _has(self, name: str) -> bool:
        return any(own.partition("_")[0] == name for own in (*self._fields, *self._stated))

    def _named(self, meaning: str) -> Callable[[int], bool]:
        words = fixed("headers", "proposal")
        return lambda i: self._contents[i] == "text" and meaning in words.every(self._grid.names[i])

    def _mostly(self, test: Callable[[str], object]) -> Callable[[int], bool]:
        def passes(index: int) -> bool:
            texts = sample(self._cells[index])
            worded = self._contents[index] in ("text", "categories")
            return worded and 2 * sum(bool(test(text)) for text in texts) > len(texts)

        return passes

    def _are_names(self, index: int) -> bool:
        named = self._mostly(lambda text: text.istitle() and not re.search(r"\d", text))
        return named(index) and not mentions(self._grid.names[index])
