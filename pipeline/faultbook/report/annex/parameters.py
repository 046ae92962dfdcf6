"""A station's counts, the parameters made from them, and the rows that they come from."""

from collections.abc import Iterator, Mapping, Sequence

from msgspec.structs import replace

from faultbook.report.cells import range_cell
from faultbook.report.document import Cell, Label, Reach, Table
from faultbook.report.words import Words, columns, noted_column
from faultbook.results.common import Parameter
from faultbook.results.fitted import Process
from faultbook.results.safety import Station, Window

_PARAMETERS = (
    columns("text", "parameter", "unit")
    + columns("range", "value")
    + noted_column("basis", "method")
    + columns("number", "events", "hours")
    + columns("number", "dispersion", "exact_lower", "exact_upper", reach="workbook")
)
_COUNTS = columns("text", "count") + columns(
    "number", "failures_period", "failures_history", "errors_period", "errors_history"
)
_ROWS = columns("text", "log", "file", "sheet", "rows")
_COUNTED = (
    "records",
    "failures",
    "outages",
    "protective",
    "dangerous",
    "ended",
    "censored",
    "unknown_length",
    "up_h",
    "down_h",
    "exposure_h",
    "mean_wait_h",
    "mean_work_h",
)
# In the order in which a reader would derive them.
_ORDER = (
    "logged_failure_rate_per_h",
    "protective_failure_rate_per_h",
    "counted_failure_rate_per_h",
    "logged_up_share",
    "failure_safe_share",
    "dangerous_failure_rate_per_h",
    "failure_rate_per_h",
    "repair_rate_per_h",
    "detection_rate_per_h",
    "logged_error_rate_per_h",
    "protective_error_rate_per_h",
    "counted_error_rate_per_h",
    "error_safe_share",
    "dangerous_error_rate_per_h",
    "error_rate_per_h",
    "safe_recovery_rate_per_h",
    "hazard_recovery_rate_per_h",
)
_RANGES_A_CELL = 50
STATED = ("assumed_stated", "assumed_default")


def window_inputs(window: Window) -> dict[str, Parameter]:
    """Return the model's inputs, with the two rates as they were logged."""
    found = dict(window.mmi.inputs) if window.mmi else {}
    for event, process in (("failure", window.machine), ("error", window.operator)):
        if process.logged and process.lambda_per_h and process.lambda_per_h.basis != "assumed":
            found[f"logged_{event}_rate_per_h"] = process.lambda_per_h
    return {name: found[name] for name in _ORDER if name in found} | found


def parameters_table(
    w: Words, inputs: Mapping[str, Parameter], about: str, reach: Reach = "paper"
) -> Table:
    rows = (
        (
            *describe_parameter(w, name, p),
            p.events,
            p.exposure_h,
            None if p.events is None else p.dispersion,
            p.exact_lower,
            p.exact_upper,
        )
        for name, p in inputs.items()
    )
    return w.table(
        "parameters", _PARAMETERS, rows, about=about, reach=reach, on_paper=40, dense=True
    )


def describe_parameter(w: Words, name: str, parameter: Parameter) -> tuple[Cell, ...]:
    """Return the cells of a parameter's name, unit, value and basis."""
    key = name.partition(":")[0]
    unit = "per_h" if key.endswith("_per_h") else "h" if key.endswith("_h") else None
    default = parameter.method == "assumed_default"
    stated = parameter.method in STATED
    how = [] if stated else [w.say_or(f"method.{parameter.method}", parameter.method)]
    if parameter.dispersion > 1:
        how.append(w.say("basis.dispersion", dispersion=parameter.dispersion))
    if parameter.source:
        how.append(w.say("basis.source", source=parameter.source))
    return (
        w.input(name),
        w.say(f"unit.{unit}") if unit else "",
        replace(range_cell(parameter), stated=stated),
        Label(
            w.say("basis.default" if default else f"basis.{parameter.basis}"),
            "; ".join(how),
            marked=default,
        ),
    )


def counts_table(w: Words, station: Station) -> Table:
    now, history = station.quarter, station.history
    processes = (now.machine, history.machine, now.operator, history.operator)
    return w.table("counts", _COUNTS, count_rows(w, processes), dense=True)


def count_rows(w: Words, processes: Sequence[Process]) -> Iterator[list[Cell]]:
    for name in _COUNTED:
        cells = [_count(w, process, name) for process in processes]
        if any(cell is not None for cell in cells):
            yield [w.say(f"count.{name}"), *cells]


def rows_table(w: Words, logs: Mapping[str, Process], about: str, reach: Reach = "paper") -> Table:
    rows = (
        (w.say(f"log.{log}"), place.file, place.sheet, ranges)
        for log, process in logs.items()
        for place in process.rows
        for ranges in _cellfuls(place.rows)
    )
    return w.table("rows", _ROWS, rows, about=about, reach=reach, limit=40, on_paper=6, dense=True)


def logs_of(window: Window) -> dict[str, Process]:
    return {"failures": window.machine, "errors": window.operator}


def _cellfuls(rows: str) -> Iterator[str]:
    """Split a busy station's rows over several cells, so that none is lost."""
    ranges = rows.split(",")
    for start in range(0, len(ranges), _RANGES_A_CELL):
        yield ", ".join(ranges[start : start + _RANGES_A_CELL])


def _count(w: Words, process: Process, name: str) -> Cell:
    """Show a count. Without a log a zero means nothing, but a dangerous record counts."""
    value: float | None = getattr(process, name)
    if name == "down_h" and process.logged and process.down_time == "not_known":
        return w.say("not_known")
    return value if process.logged or (name == "dangerous" and value) else None
