"""A model's outputs as the lines of a table."""

from collections.abc import Mapping

from faultbook.report.annex.parameters import parameters_table
from faultbook.report.cells import range_cell, safe_share
from faultbook.report.document import Range, Reach, Table
from faultbook.report.words import Words, columns
from faultbook.results.common import Estimate, OpenEstimate, Parameter
from faultbook.results.safety import Hazard, Station

_RESULTS = columns("text", "figure") + columns("judged", "value") + columns("text", "driver")

# A figure's cell, and the input that moves it most.
Line = tuple[Range, str | None]


def line(estimate: Estimate | OpenEstimate) -> Line:
    return range_cell(estimate), estimate.driver


def fixed_line(value: float) -> Line:
    return Range(value, value, value, stated=True), None


def hazard_lines(hazard: Hazard, suffix: str) -> dict[str, Line]:
    rate = hazard.hazard_rate_per_h
    return {
        f"hazard{suffix}": (range_cell(rate, hazard.verdict), rate.driver),
        f"k_h{suffix}": line(hazard.k_h),
        f"k_a{suffix}": (safe_share(hazard.k_a, hazard.k_h), hazard.k_a.driver),
    }


def lines_table(
    w: Words, key: str, lines: Mapping[str, Line], about: str | None = None, reach: Reach = "screen"
) -> Table:
    rows = (
        (w.say(f"figure.{name}"), cell, w.input(driver) if driver else None)
        for name, (cell, driver) in lines.items()
    )
    return w.table(key, _RESULTS, rows, about=about, reach=reach, dense=True)


def own_inputs(
    w: Words, station: Station, model: str, inputs: Mapping[str, Parameter], reach: Reach = "screen"
) -> Table:
    """Tabulate a model's inputs, less those that the history's table holds already."""
    own = {name: p for name, p in inputs.items() if name not in station.history.mmi.inputs}
    return parameters_table(w, own, w.say(f"table.{model}"), reach)
