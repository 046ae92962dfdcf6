"""The three windows and the months of any grouping of units: by device, by type or by station."""

from collections.abc import Iterator
from typing import TypedDict

import numpy as np

from faultbook.devices.books import DeviceBooks
from faultbook.devices.episodes import EpisodeCounts, count_for_comparison
from faultbook.devices.tallies import Totaller, measure_repair_spread
from faultbook.devices.windows import Windows
from faultbook.evidence.equipment.device_log import Window
from faultbook.evidence.equipment.hours import begun_in, members_of, total_by
from faultbook.evidence.timelines.clock import Counts, Flags, Floats
from faultbook.results.devices import FailureWindow


class WindowFields(TypedDict):
    """The fields of results.devices.Windowed."""

    quarter: FailureWindow
    trailing_year: FailureWindow
    history: FailureWindow
    by_month: list[int]


class Groups:
    """Holds each unit's tallies in the windows that every group is shown in."""

    def __init__(self, books: DeviceBooks, windows: Windows, confidence: float) -> None:
        self.books, self.windows, self.confidence = books, windows, confidence
        self.tallies = Totaller(books)
        self.period = self.tallies.sum_window(windows.period)
        self.year = self.tallies.sum_window(windows.trailing_year)
        self.history = self.tallies.sum_window(windows.history)
        self.history_episodes, self.sure_history_episodes = self.count_events(
            windows.history, self.history.exposure_h
        )
        failures = books.failures
        self._months = [failures.unit[begun_in(failures, w)] for w in windows.months.values()]

    def count_events(self, window: Window, exposure_h: Floats) -> list[EpisodeCounts]:
        """Count each unit's independent events: with the rows that are asked about, and without."""
        books = self.books
        return [
            count_for_comparison(books, failures, window, exposure_h, books.repeat_within_h)
            for failures in (books.own_failures, books.sure_failures)
        ]

    def spreads(self, group: Counts, groups: int) -> Floats:
        """Say how much each group's repair times vary."""
        failures = self.books.failures
        members = members_of(np.where(failures.counted, group[failures.unit], -1), groups)
        return np.array([measure_repair_spread(failures.length_h[own]) for own in members])

    def describe_windows(
        self, group: Counts, has_rate: Flags, spreads: Floats
    ) -> Iterator[WindowFields]:
        groups = len(has_rate)
        months = [total_by(group[unit], np.ones(len(unit)), groups) for unit in self._months]
        three = (
            self.tallies.windows(tally.sum_by(group, groups), has_rate, spreads, self.confidence)
            for tally in (self.period, self.year, self.history)
        )
        by_month = np.array(months, dtype=int).T.tolist()
        for quarter, year, history, counts in zip(*three, by_month, strict=True):
            yield WindowFields(
                quarter=quarter,
                trailing_year=year,
                history=history,
                by_month=counts if any(counts) else [],
            )
