"""Invented networks that are hard to draw, taken through the real fit and model steps."""

from importlib.resources import files

import numpy as np
from msgspec.structs import replace

from faultbook.assess.run import read_graphs
from faultbook.settings.params import Settings
from tests.fit.books import at_hours, concluded, fitted

HOURS = 5 * 365 * 24
LONG = "Разпределителна гара Горна Оряховица - приемно-отправен парк „Изток“, пост № "
AWKWARD = ["<script>", "=1+1", "#panic()", "$x^$", "../x", "東京 🚉", "K_h & \"q\" 'r'"]


def assessed(failures, errors=None, *, register=(), settings=None, **fit):
    book = fitted(failures, errors, register=register, **fit)
    graphs = [{"file": "graphs/station.yaml"}]
    given = Settings(timezone="UTC", flow_graphs=graphs, **(settings or {}))
    example = files("faultbook.workspace") / "example"
    return concluded(book, given, read_graphs(example, given))


def _book(station, count, mean_h, seed, names=("points", "signal", None)):
    rng = np.random.default_rng(seed)
    slots = np.sort(rng.choice(HOURS, count, replace=False))
    lengths = rng.lognormal(np.log(mean_h), 0.9, count)
    kinds = rng.integers(len(names), size=count)
    return [
        at_hours([int(hour)], length, station, "2021-01-01", device_type=name, cause=name)[0]
        for hour, length, name in zip(slots, lengths, [names[i] for i in kinds], strict=True)
    ]


def extremes():
    """Stations with no failure, one and 5,000, and two whose long names differ at the end."""
    causes = [f"{LONG}{number}" for number in range(3)] + AWKWARD + ["W" * 90, None]
    failures = [
        *_book("One", 1, 0.001, 1),
        *_book("Many", 5000, 0.05, 2),
        *_book(f"{LONG * 3}1", 12, 30, 3, causes),
        *_book(f"{LONG * 3}2", 90, 2, 4, causes),
    ]
    failures[-1]["class"] = "dangerous"
    return assessed(
        failures,
        [*_book("One", 1, 0.1, 5), *_book("Many", 40, 0.1, 6)],
        register=[{"station": "None"}],
        settings={"targets": {"thr_per_h": 1e-7, "availability": 0.99999997}},
        since="2021-01-01",
        period="2025Q4",
    )


def named(names):
    """Two quarters, with no targets and no error log; each name is a station and a cause."""
    failures = [
        record
        for number, name in enumerate(names, 1)
        for record in at_hours(range(number, 4000, 800), number, name, device_type=name, cause=name)
    ]
    return assessed(failures, period="2025Q2")


def tripled(results):
    """The stations three times over, which is enough for a funnel. The last copy is flagged."""
    stations = []
    for copy, flags in (("", []), ("B ", []), ("C ", ["high_rate"])):
        for station in results.stations:
            standing = replace(station.analysis.standing, flags=flags)
            analysis = replace(station.analysis, standing=standing)
            stations.append(replace(station, station=copy + station.station, analysis=analysis))
    return stations
