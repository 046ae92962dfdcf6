"""The pandera contract of each declared table."""

from collections.abc import Callable
from functools import cache

import pandas as pd
from pandera.pandas import Check, Column, DataFrameSchema

from faultbook_schemas import declarations
from faultbook_schemas.fields import Declaration, Field, Kind

DTYPES: dict[Kind, str] = {
    "text": "string",
    "moment": "datetime64[ns, UTC]",
    "day": "datetime64[ns]",
    "flag": "bool",
    "number": "float64",
    "count": "int64",
}

_Rule = Callable[[pd.DataFrame], "pd.Series[bool]"]
_SPAN: dict[str, _Rule] = {"ends after it starts": lambda t: ~(t["to"] < t["from"])}
_SERVICE: dict[str, _Rule] = {"ends after it starts": lambda t: ~(t["until"] < t["since"])}
_RULES: dict[str, dict[str, _Rule]] = {
    "records": {
        "ends after it starts": lambda t: ~(t["end"] < t["start"]) | t["end_day_only"],
        "an open record has no end": lambda t: ~t["open"] | t["end"].isna(),
    },
    "stations": _SERVICE,
    "devices": _SERVICE,
    "returns": _SPAN,
    "traffic": _SPAN,
}


@cache
def contract(table: Declaration, *, categories: bool = False) -> DataFrameSchema:
    """Return the pandera schema of a declared table.

    With `categories`, texts are categorical: a string for each cell takes ten times the memory.
    """
    rules = _RULES.get(table.name, {}) | {
        f"no two rows share {', '.join(table.key)}": lambda t: ~t.duplicated(list(table.key))
    }
    return DataFrameSchema(
        {field.name: _column_schema(field, categories) for field in table.fields},
        # ignore_na would excuse every row that has a blank in any column.
        checks=[Check(rule, name=name, ignore_na=False) for name, rule in rules.items()],
        strict=True,
        coerce=True,
        name=table.name,
        description=table.meaning,
        metadata={"key": table.key},
    )


def dtype(field: Field, categories: bool = False) -> str:
    return "category" if categories and field.kind == "text" else DTYPES[field.kind]


def _column_schema(field: Field, categories: bool) -> Column:
    bounds = ((Check.ge, field.least), (Check.gt, field.above), (Check.le, field.most))
    checks = [check(bound) for check, bound in bounds if bound is not None]
    if field.choices:
        checks.append(Check.isin(field.choices))
    elif field.kind == "text":
        checks.append(Check.notin([""]))
    return Column(
        dtype(field, categories),
        checks,
        nullable=field.nullable and field.kind not in ("flag", "count"),
        required=not field.added_later,
        description=field.meaning,
        metadata={"unit": field.unit},
    )


RECORDS = contract(declarations.RECORD)
STATIONS = contract(declarations.STATION)
SHIFTS = contract(declarations.SHIFT)
