"""The points that `dvc plots` draws, with the templates in `workspace/templates/plots/`."""

from collections.abc import Iterator
from pathlib import Path

import msgspec

from faultbook.conventions import layout
from faultbook.messages.catalogue import phrase
from faultbook.report.station_order import order_stations
from faultbook.results.document import Results
from faultbook.results.safety import Station

_MOST_STATIONS = 9  # with the network, they use up the ten colours


class _Point(msgspec.Struct):
    panel: str
    curve: str
    x: float | str
    y: float


def plotted_stations(results: Results) -> list[Station]:
    """Return the most serious stations. The plots need their fits whole, and not in outline."""
    return [entry.station for entry in order_stations(results)[:_MOST_STATIONS]]


def write_plots(results: Results, root: Path) -> None:
    stations, language = plotted_stations(results), results.presentation.language
    label = (
        " " + phrase("dataframes.invented_mark").in_language(language) if results.invented else ""
    )
    plots = {
        layout.COURSE_PLOT: _course_points(results, stations),
        layout.FITS_PLOT: (point for station in stations for point in _fit_points(station)),
    }
    for path, points in plots.items():
        rows = [_Point(_as_text(p.panel) + label, _as_text(p.curve), p.x, p.y) for p in points]
        (root / path).parent.mkdir(exist_ok=True)
        (root / path).write_bytes(msgspec.json.encode(rows))


def _course_points(results: Results, stations: list[Station]) -> Iterator[_Point]:
    for whole in results.network.course:
        rate = 1e6 * whole.lambda_per_h.value
        yield _Point("lambda_per_million_h", "(network)", whole.period, rate)
    for station in stations:
        for quarter in station.course:
            figures = {
                "lambda_per_million_h": 1e6 * quarter.lambda_per_h.value,
                "k_h_per_billion": 1e9 * quarter.k_h.value,
            }
            if quarter.down_time != "not_known":
                figures["k_am_percent"] = 100 * quarter.k_am.value
            for name, value in figures.items():
                yield _Point(name, station.station, quarter.period, value)


def _fit_points(station: Station) -> Iterator[_Point]:
    """Yield each sample's survival curve, with those of the exponential and of the best fit."""
    for sample in ("up_times", "repair_times"):
        study = station.analysis.laws.get(sample)
        if study is None or study.plot is None:
            continue
        curves = {"observed": (study.plot.survival.x, study.plot.survival.y)}
        for family, survival in study.plot.fitted_survival.items():
            if family in ("exponential", *study.ranking[:1]):
                curves[family] = (study.plot.grid, survival)
        for name, (hours, shares) in curves.items():
            for x, y in zip(hours, shares, strict=True):
                yield _Point(f"{station.station}: {sample}", name, x, y)


def _as_text(name: str) -> str:
    """Disarm markup, since DVC copies the points into a script of its page as they are."""
    return name.replace("<", "‹")
