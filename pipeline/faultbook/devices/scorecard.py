"""The whole network in each window."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from zoneinfo import ZoneInfo

import numpy as np

from faultbook.devices.groups import Groups
from faultbook.devices.indicators import IndicatorCounter
from faultbook.devices.repeats import count_repeats
from faultbook.devices.restoration import RestorationStep, estimate_phase
from faultbook.devices.tallies import UnitTotals
from faultbook.evidence.equipment.device_log import Window
from faultbook.evidence.equipment.hours import begun_in, station_hours
from faultbook.evidence.timelines.clock import HOUR_S, Counts, Floats, iso
from faultbook.results.devices import FailureWindow, Indicators, PeriodTotals, Scorecard, Scores


@dataclass(frozen=True)
class Scorer:
    groups: Groups
    steps: Sequence[RestorationStep]
    indicators: IndicatorCounter
    zone: ZoneInfo
    significance: float

    def score_windows(self) -> Scorecard:
        groups, windows = self.groups, self.groups.windows

        def earlier(window: Window) -> Scores | None:
            return (
                self._scores(window, groups.tallies.sum_window(window))
                if self._was_observed(window)
                else None
            )

        return Scorecard(
            quarter=self._scores(windows.period, groups.period),
            year_before=earlier(windows.year_before),
            trailing_year=self._scores(windows.trailing_year, groups.year),
            previous_year=earlier(windows.previous_year),
            history=self._scores(windows.history, groups.history),
        )

    def total_each(self, windows: Mapping[str, Window]) -> list[PeriodTotals]:
        found = []
        for name, window in windows.items():
            totals, indicators = self._totals(window, self.groups.tallies.sum_window(window))
            share = self._observed_share(window)
            found.append(
                PeriodTotals(
                    period=name, observed_share=share, totals=totals, indicators=indicators
                )
            )
        return found

    def _scores(self, window: Window, tally: UnitTotals) -> Scores:
        books, confidence = self.groups.books, self.groups.confidence
        totals, indicators = self._totals(window, tally)
        begun = begun_in(books.failures, window)
        service_h, up_h = (hours.sum() for hours in station_hours(books, window))
        repeated = count_repeats(books, window, tally.exposure_h)
        return Scores(
            start=iso(window[0], self.zone),
            end=iso(window[1], self.zone),
            observed_share=self._observed_share(window),
            availability=float(up_h / service_h)
            if service_h and totals.down_h is not None
            else None,
            totals=totals,
            repeats=repeated.test_together(self.significance),
            phases=[estimate_phase(step, begun, confidence) for step in self.steps],
            indicators=indicators,
        )

    def _totals(self, window: Window, tally: UnitTotals) -> tuple[FailureWindow, Indicators]:
        groups = self.groups
        whole, no_rate = tally.sum_by(self._all, 1), np.zeros(1, bool)
        (totals,) = groups.tallies.windows(whole, no_rate, self._spread, groups.confidence)
        return totals, self.indicators(
            window, totals.dangerous, groups.windows.observed_part(window)
        )

    def _was_observed(self, window: Window) -> bool:
        return self._observed_share(window) > 0

    def _observed_share(self, window: Window) -> float:
        first, last = self.groups.books.readings(window)
        return float((last - first).mean() / max(window[1] - window[0], HOUR_S))

    @cached_property
    def _all(self) -> Counts:
        return np.zeros_like(self.groups.books.units.station)

    @cached_property
    def _spread(self) -> Floats:
        return self.groups.spreads(self._all, 1)
