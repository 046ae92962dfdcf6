"""Wrong-side failures and signals passed at danger, in all and for each million train-km."""

from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from faultbook.devices.books import DeviceBooks
from faultbook.evidence.equipment.device_log import Window
from faultbook.evidence.timelines.clock import local
from faultbook.fit.rates import poisson
from faultbook.results.common import Estimate
from faultbook.results.devices import Indicators

_MILLION = 1e6


class IndicatorCounter:
    """The two indicators of Directive (EU) 2016/798, Annex I, point 4, that the logs can show."""

    def __init__(
        self,
        books: DeviceBooks,
        errors: pd.DataFrame | None,
        traffic: pd.DataFrame,
        zone: ZoneInfo,
        confidence: float,
        classed: bool,
    ) -> None:
        """Prepare the counts. `classed` is false if some book cannot mark a record dangerous."""
        self._classed = classed
        self._books, self._zone, self._confidence = books, zone, confidence
        self._first = np.array([day.toordinal() for day in traffic["from"]])
        self._after = np.array([day.toordinal() + 1 for day in traffic["to"]])
        self._train_km = traffic["train_km"].to_numpy(dtype=float)

        passed = []
        logs = [(books.table, [s.failures for s in books.stations])]
        logs += [] if errors is None else [(errors, [s.errors for s in books.stations])]
        for table, by_station in logs:
            extent, told = table["spad"], table["spad"].notna().to_numpy()
            for station, book in enumerate(by_station):
                own = told[book.records.number] & (book.records.start >= book.since)
                rows = zip(book.records.start[own], book.records.number[own], strict=True)
                passed += [(station, start, extent.iloc[number]) for start, number in rows]
        # One event that both logs tell of is counted once, by the entry that says most.
        passed.sort(key=lambda one: (one[2] != "unstated", one[2] != "short_of_danger_point"))
        self._passed = {(station, start): extent for station, start, extent in passed}

    def __call__(self, window: Window, wrong_side: int, observed: Window) -> Indicators:
        """Count them in a window. The traffic is of `observed`, the part that the logs cover."""
        passed = [e for (_, start), e in self._passed.items() if window[0] <= start < window[1]]
        kept = any(np.ptp(s.errors.service.time_before(window)) > 0 for s in self._books.stations)
        in_service = np.ptp(self._books.readings(window), axis=0).any()
        # Only a passed signal somewhere in the history shows that the logs would record one.
        known = bool(passed or (self._passed and (kept or in_service)))
        booked = bool(wrong_side or (self._classed and in_service))
        train_km, prorated = self._traffic(observed)

        def per_million_km(count: int) -> Estimate | None:
            if not train_km:
                return None
            return poisson.estimate(count, train_km / _MILLION, self._confidence)

        return Indicators(
            wrong_side=wrong_side if booked else None,
            spad=len(passed) if known else None,
            spad_past_danger_point=passed.count("past_danger_point") if known else None,
            spad_short_of_danger_point=passed.count("short_of_danger_point") if known else None,
            train_km=train_km,
            train_km_prorated=prorated,
            wrong_side_per_million_km=per_million_km(wrong_side) if booked else None,
            spad_per_million_km=per_million_km(len(passed)) if known else None,
        )

    def _traffic(self, window: Window) -> tuple[float | None, bool]:
        """Sum the train-km, with each row's distance spread evenly over its days."""
        first, after = (local(edge, self._zone).toordinal() for edge in window)
        days = np.maximum(np.minimum(self._after, after) - np.maximum(self._first, first), 0)
        if after <= first or days.sum() < after - first:
            return None, False
        share = days / (self._after - self._first)
        return float((share * self._train_km).sum()), bool(((share > 0) & (share < 1)).any())
