"""The stations in order of seriousness, and which of them get pages."""

from dataclasses import dataclass
from typing import get_args

from faultbook.results.document import Results
from faultbook.results.safety import Attention, Station

REASONS: tuple[Attention, ...] = get_args(Attention)


@dataclass(frozen=True)
class ListedStation:
    """A station as the report lists it. `key` stands for it in links, as a name may be any text.

    It names the station's section, or without pages its row in the table of all stations.
    """

    station: Station
    key: str
    paged: bool

    @property
    def name(self) -> str:
        return self.station.station


def order_stations(results: Results) -> list[ListedStation]:
    """List every station, most serious first."""
    ranked = sorted(enumerate(results.stations, 1), key=lambda pair: _seriousness(pair[1]))
    most, asked = results.presentation.max_station_pages, set(results.presentation.stations)
    return [
        ListedStation(
            station,
            f"station-{number}",
            len(ranked) <= most
            or station.station in asked
            or (place < most and bool(station.attention)),
        )
        for place, (number, station) in enumerate(ranked)
    ]


def find_exhibit(results: Results) -> Station | None:
    """Find the station whose histogram and state graph the short report shows: the busiest."""
    closed = list_closed(results)
    in_service = [one for one in results.stations if one.station not in closed] or results.stations
    return max(in_service, key=lambda one: one.history.machine.outages, default=None)


def list_closed(results: Results) -> set[str]:
    """Name the stations whose last day in service is past."""
    return {book.station for book in results.coverage or () if book.closed}


def _seriousness(station: Station) -> tuple[list[bool], float]:
    absent = [reason not in station.attention for reason in REASONS]
    return absent, -station.history.mmi.hazard_rate_per_h.value
