"""Results as DataFrames.

The declared types of the results decide the tables and their columns. So a new result is a table
at once, and a table has the same columns whether it has rows or not.
"""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from typing import Any, Literal, TypeAlias

import pandas as pd
from msgspec import Struct, inspect

from faultbook.messages.catalogue import Phrase
from faultbook.results.common import Curve, Estimate, Notice, OpenEstimate, Parameter, Result
from faultbook.results.document import Results
from faultbook.results.laws import FamilyFit, LawPlot, LawStudy
from faultbook.results.safety import Station

WindowName = Literal["history", "trailing_year", "quarter"]
# The windows of the tables that have them, the default first.
WINDOWS: dict[str, tuple[WindowName, ...]] = {
    "stations": ("history", "quarter"),
    "devices": ("trailing_year", "history", "quarter"),
    "device_types": ("history", "trailing_year", "quarter"),
}
SHORT_NAMES = {
    "warnings": "notices",
    "files": "accounting.files",
    "fits": "stations.analysis.laws.families",
}

_Cell: TypeAlias = tuple[str, object, str]  # its column, value and dtype
_ESTIMATES = (Estimate, OpenEstimate, Parameter)
_DTYPES = {inspect.FloatType: "float64", inspect.IntType: "Int64", inspect.BoolType: "boolean"}
_SCALARS = (*_DTYPES, inspect.StrType, inspect.LiteralType)
# The fields that say which item this is. The rows of the item's own tables repeat them.
_IDENTIFYING = ("station", "device", "type", "question", "log", "factor", "period", "id", "name")
# What the keys of these dictionaries are. Those of any other are a "name".
_KEY_COLUMNS = {"laws": "sample", "families": "distribution", "station_assumptions": "station"}
# A fit's two dictionaries of parameters. Together they give `shape`, `shape_lower` and so on.
_OF_PARAMETERS = ("parameters", "intervals")
_MOMENT = re.compile(r"\d{4}-\d\d-\d\dT[\d:]+[-+]\d\d:\d\d")
_DAY = re.compile(r"\d{4}-\d\d-\d\d")


def results_frame(results: Results, table: str, window: WindowName | None = None) -> pd.DataFrame:
    """Return one table of a run's results, with its times in the run's zone."""
    window = window or WINDOWS.get(table, (None,))[0]
    if table == "stations":
        rows = [list(_station_cells(station, window == "history")) for station in results.stations]
        frame = _frame_of(rows, [])
    elif table == "warnings":
        notices = [*results.accounting.notices, *results.notices]
        frame = _frame_of(
            [list(_cells("", _type_of(Notice), one)) for one in notices],
            list(_cells("", _type_of(Notice), None)),
        )[["code", "station", "text"]]
    else:
        frame = table_frame(results, SHORT_NAMES.get(table, table), window)
    frame = frame.apply(_parse_times, zone=results.timezone) if len(frame) else frame
    return frame.assign(invented=True) if results.invented else frame


def study_frame(study: LawStudy) -> pd.DataFrame:
    """Return a row for each distribution, in the order of their AICc."""
    frame = table_frame(study, "families")
    order = list(dict.fromkeys([*study.ranking, *study.families]))
    frame = frame.set_index("distribution").loc[order].reset_index()
    frame["chosen"] = frame["distribution"] == study.chosen
    first = study_summary_columns(study)
    return frame[[*first, *frame.columns.drop(first)]]


def study_summary_columns(study: LawStudy) -> list[str]:
    """List the columns of `study_frame` that say what was fitted, and how well."""
    parameters = (name for fit in study.families.values() for name in fit.parameters or ())
    return [
        "distribution",
        "chosen",
        "status",
        "aicc",
        "p_value",
        "rejected",
        "mean",
        *dict.fromkeys(parameters),
    ]


def table_frame(source: Result, path: str, window: WindowName | None = None) -> pd.DataFrame:
    """Return a row for each result at a dotted path. With a `window`, leave the others out."""
    steps = path.split(".") if path else []
    kind = _type_of(type(source))

    def rows_of(value: object) -> Iterator[list[_Cell]]:
        for keys, item_kind, item in _items(kind, value, steps, []):
            own = list(_cells("", item_kind, item, window))
            taken = {name for name, _, _ in own}
            yield [*(key for key in keys if key[0] not in taken), *own]

    return _frame_of(list(rows_of(source)), next(rows_of(_NO_ITEM)))


@cache
def table_paths(result: type[Result]) -> list[str]:
    """List the dotted paths that lead to further results."""

    def paths(kind: inspect.StructType, prefix: str) -> Iterator[str]:
        for field in kind.fields:
            inner = _innermost(field.type)
            is_one = inner is _without_null(field.type)
            if not isinstance(inner, inspect.StructType) or not issubclass(inner.cls, Result):
                if isinstance(inner, inspect.StructType) and not is_one:
                    yield prefix + field.name  # problems, whose own parts are only their wording
            elif inner.cls not in (Curve, LawPlot) and not (is_one and inner.cls in _ESTIMATES):
                yield prefix + field.name
                yield from paths(inner, f"{prefix}{field.name}.")

    return list(paths(_type_of(result), ""))


# Stands for an item while the types alone are followed, to find an empty table's columns.
_NO_ITEM = object()


def _items(
    kind: inspect.Type, value: Any, steps: Sequence[str], keys: list[_Cell], field: str = ""
) -> Iterator[tuple[list[_Cell], inspect.Type, Any]]:
    """Yield each item at the end of the steps, with its type and the keys that lead to it."""
    kind, is_blank = _without_null(kind), value is _NO_ITEM
    if value is None:
        return
    if isinstance(kind, inspect.ListType):
        for item in [value] if is_blank else value:
            own = _identifying_cells(kind.item_type, item) if steps else []
            yield from _items(kind.item_type, item, steps, [*keys, *own])
    elif isinstance(kind, inspect.DictType):
        for key, item in [(None, value)] if is_blank else value.items():
            cell = (_KEY_COLUMNS.get(field, "name"), key, "object")
            yield from _items(kind.value_type, item, steps, [*keys, cell])
    elif steps:
        assert isinstance(kind, inspect.StructType)
        inner = next(field.type for field in kind.fields if field.name == steps[0])
        part = value if is_blank else getattr(value, steps[0])
        yield from _items(inner, part, steps[1:], keys, steps[0])
    else:
        yield keys, kind, None if is_blank else value


def _identifying_cells(kind: inspect.Type, item: object) -> list[_Cell]:
    assert isinstance(kind, inspect.StructType)
    names = [field.name for field in kind.fields if field.name in _IDENTIFYING]
    return [(name, getattr(item, name, None), "object") for name in names]


def _cells(
    column: str, kind: inspect.Type, value: Any, window: WindowName | None = None
) -> Iterator[_Cell]:
    """Flatten a value into cells. Curves, and lists of results or of figures, are left out."""
    kind = _without_null(kind)
    if isinstance(kind, _SCALARS):
        yield column, value, _DTYPES.get(type(kind), "object")
    elif isinstance(kind, inspect.ListType | inspect.TupleType):
        if not isinstance(_innermost(kind), inspect.StructType | inspect.FloatType):
            yield column, None if value is None else list(value), "object"
    elif isinstance(kind, inspect.DictType):
        for key, item in (value or {}).items():
            name = key if column in _OF_PARAMETERS else f"{column}_{key}"
            yield from _cells(name, kind.value_type, item)
    elif isinstance(kind, inspect.StructType):
        if column and kind.cls in _ESTIMATES:
            yield from _estimate_cells(column, value)
        elif not column or kind.cls not in (Curve, LawPlot, Phrase):
            yield from _struct_cells(column, kind, value, window)


def _struct_cells(
    prefix: str, kind: inspect.StructType, value: Struct | None, window: WindowName | None
) -> Iterator[_Cell]:
    is_windowed = window is not None
    # What names an item comes first, although a subclass declares it last.
    for field in sorted(kind.fields, key=lambda field: field.name not in _IDENTIFYING):
        # A fit's `p_value` column is the one that decides. Each test also has a column of its own.
        is_verdict = kind.cls is FamilyFit and field.name == "p_value"
        part = getattr(value, "verdict_p" if is_verdict else field.name, None)
        if field.name == window:
            yield "window", window, "object"
            yield from _cells("", field.type, part)
        elif not (is_windowed and field.name in WINDOWS["devices"]):
            yield from _cells(f"{prefix}_{field.name}" if prefix else field.name, field.type, part)


def _estimate_cells(
    column: str, estimate: Estimate | OpenEstimate | Parameter | None
) -> list[_Cell]:
    numbers: list[float | None] = [None] * 3
    if estimate is not None:
        ends = (estimate.value, estimate.lower, estimate.upper)
        numbers = [math.inf if end is None else end for end in ends]  # JSON has no infinity
    names = (column, f"{column}_lower", f"{column}_upper")
    return [(name, number, "float64") for name, number in zip(names, numbers, strict=True)]


def _station_cells(station: Station, whole_history: bool) -> Iterator[_Cell]:
    """Choose a station's main figures. All of them would make some hundreds of columns."""
    window = station.history if whole_history else station.quarter
    machine, operator, mmi = window.machine, window.operator, window.mmi
    yield "station", station.station, "object"
    yield "window", "history" if whole_history else "quarter", "object"
    yield "outages", machine.outages, "Int64"
    yield "dangerous", machine.dangerous, "Int64"
    yield "unknown_length", machine.unknown_length, "Int64"
    yield "up_h", machine.up_h, "float64"
    yield "down_h", None if machine.down_time == "not_known" else machine.down_h, "float64"
    yield "errors", operator.outages if operator.logged else None, "Int64"
    estimates = {
        "lambda_per_h": machine.lambda_per_h,
        "mu_per_h": machine.mu_per_h,
        "error_rate_per_h": operator.lambda_per_h if operator.logged else None,
        "k_a": mmi.k_a if mmi else None,
        "k_h": mmi.k_h if mmi else None,
        "k_am": mmi.k_am if mmi and machine.has_lengths else None,
        "hazard_rate_per_h": mmi.hazard_rate_per_h if mmi else None,
    }
    for name, estimate in estimates.items():
        yield from _estimate_cells(name, estimate)
    # A station with no repair of its own has the network's rate, or an assumed one.
    yield "mu_basis", machine.mu_per_h.basis if machine.mu_per_h else None, "object"
    verdicts = {
        "safety": mmi.verdict if mmi else None,
        "availability": mmi.availability_verdict if mmi else None,
    }
    for name, verdict in verdicts.items():
        yield f"{name}_status", verdict.status if verdict else None, "object"
        yield f"{name}_withheld", verdict.withheld if verdict else None, "object"
        yield f"{name}_rests_on", verdict.rests_on if verdict else None, "object"
        adjusted = verdict.after_adjustments if verdict else None
        yield f"{name}_after_adjustments", adjusted, "boolean"


def _frame_of(rows: Sequence[Sequence[_Cell]], blank: Sequence[_Cell]) -> pd.DataFrame:
    """Build the table. `blank` gives the columns that it has even without rows."""
    dtypes = {column: dtype for row in (*rows, blank) for column, _, dtype in row}
    records = [{column: value for column, value, _ in row} for row in rows]
    columns = {
        column: pd.Series([record.get(column) for record in records], dtype=dtype)
        for column, dtype in dtypes.items()
    }
    return pd.DataFrame(columns)


def _parse_times(column: "pd.Series[Any]", zone: str) -> "pd.Series[Any]":
    """Turn a column of ISO times or days into datetimes, unless it holds names."""
    values = column.dropna()
    if column.dtype != object or values.empty or column.name in _IDENTIFYING:
        return column
    if all(isinstance(value, str) and _MOMENT.fullmatch(value) for value in values):
        return pd.to_datetime(column, utc=True, format="ISO8601").dt.tz_convert(zone)
    if all(isinstance(value, str) and _DAY.fullmatch(value) for value in values):
        with suppress(ValueError):  # a correction quotes a mistyped date
            return pd.to_datetime(column, format="ISO8601")
    return column


@cache
def _type_of(result: type[Struct]) -> inspect.StructType:
    kind = inspect.type_info(result)
    assert isinstance(kind, inspect.StructType)
    return kind


def _without_null(kind: inspect.Type) -> inspect.Type:
    if not isinstance(kind, inspect.UnionType):
        return kind
    others = [one for one in kind.types if not isinstance(one, inspect.NoneType)]
    return others[0] if len(others) == 1 else inspect.StrType()  # kept as Python objects


def _innermost(kind: inspect.Type) -> inspect.Type:
    """Return the type of the items of any lists and dictionaries."""
    kind = _without_null(kind)
    if isinstance(kind, inspect.ListType):
        return _innermost(kind.item_type)
    return _innermost(kind.value_type) if isinstance(kind, inspect.DictType) else kind
