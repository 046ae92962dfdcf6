"""Each side table: its declared fields, and what its rows must satisfy beyond them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import pandas as pd

from faultbook.conventions.device_names import device_key
from faultbook.ingest.tables.headers import Form
from faultbook.settings.reading import SideTableName
from faultbook_schemas import declarations
from faultbook_schemas.fields import Declaration, Field

_EPOCH = pd.Timestamp(0)
_NEVER = 10**6  # days


@dataclass(frozen=True)
class Rule:
    """A condition that the rows of a table must meet.

    The rows that `broken` marks are refused as problem.<kind>, for what stands in `fields`.
    """

    kind: str
    fields: tuple[str, ...]
    broken: Callable[[pd.DataFrame], "pd.Series[bool]"]


@dataclass(frozen=True)
class SideTable:
    """One kind of side table.

    `needs` is the least by which its header is known: one field of each group.
    """

    name: SideTableName
    declaration: Declaration
    needs: tuple[tuple[str, ...], ...]
    rules: tuple[Rule, ...] = ()
    blanks: Mapping[str, float] = field(default_factory=dict)  # what a blank cell stands for
    # A repeated row is a duplicate only if these are filled: two shifts can be alike.
    named_by: tuple[str, ...] | None = ()
    may_set_aside: bool = True
    takes_years: bool = False  # a bare year will do for `since` and `until`

    @property
    def fields(self) -> tuple[Field, ...]:
        return tuple(f for f in self.declaration.fields if f not in declarations.ORIGIN)

    @property
    def required(self) -> tuple[str, ...]:
        wanted = (f for f in self.fields if not f.nullable or f.kind == "count")
        return tuple(f.name for f in wanted if f.name not in self.blanks)

    @property
    def form(self) -> Form:
        return Form(self.name, tuple(f.name for f in self.fields), self.needs, "side_tables")


def _order_rule(first: str, last: str) -> Rule:
    return Rule("ends_before_start", (last,), lambda t: t[last] < t[first])


def _overlapping(first: pd.Series, last: pd.Series, groups: list[pd.Series]) -> "pd.Series[bool]":
    """Return the spans that begin before an earlier one of their group has ended."""
    begins = (first - _EPOCH).dt.days.fillna(-_NEVER).sort_values(kind="stable")
    ends = (last - _EPOCH).dt.days.fillna(_NEVER)[begins.index]
    return (begins <= ends.groupby(groups).cummax().groupby(groups).shift()).sort_index()


def _repeated_devices(rows: pd.DataFrame) -> "pd.Series[bool]":
    """Find the lines of one device that overlap in time.

    A device that was replaced has two lines, which may share the day of the change.
    """
    names = rows["device"].map(device_key, na_action="ignore")
    return _overlapping(
        rows["since"], rows["until"] - pd.Timedelta(days=1), [rows["station"], names]
    )


def _overlapping_traffic(rows: pd.DataFrame) -> "pd.Series[bool]":
    return _overlapping(rows["from"], rows["to"], [pd.Series(0, index=rows.index)])


_TABLES = (
    SideTable(
        "stations",
        declarations.STATION,
        needs=(("station",),),
        rules=(
            _order_rule("since", "until"),
            Rule("repeated_station", ("station",), lambda t: t["station"].duplicated()),
        ),
    ),
    SideTable(
        "shifts",
        declarations.SHIFT,
        needs=(("rest_h",), ("worked_h",), ("errors",)),
        named_by=None,
    ),
    SideTable(
        "returns",
        declarations.RETURN,
        needs=(("from",), ("to",)),
        rules=(
            _order_rule("from", "to"),
            Rule("return_ahead", ("to", "date"), lambda t: t["date"] < t["to"]),
        ),
        # Without its row, a lost book would count as time with no failure.
        may_set_aside=False,
    ),
    SideTable(
        "devices",
        declarations.DEVICE,
        needs=(("device", "type"), ("station", "device", "count")),
        rules=(
            _order_rule("since", "until"),
            Rule("no_device", ("device",), lambda t: t["device"].isna() & t["count"].isna()),
            Rule("repeated_device", ("station", "device"), _repeated_devices),
        ),
        blanks={"count": 1},
        named_by=("device",),
        takes_years=True,
    ),
    SideTable(
        "actions",
        declarations.ACTION,
        needs=(("action",),),
        rules=(Rule("repeated_action", ("id",), lambda t: t["id"].duplicated()),),
    ),
    SideTable(
        "traffic",
        declarations.TRAFFIC_SPAN,
        needs=(("train_km",),),
        rules=(
            _order_rule("from", "to"),
            Rule("overlapping_traffic", ("from", "to"), _overlapping_traffic),
        ),
    ),
)
SIDE_TABLES: Mapping[str, SideTable] = {table.name: table for table in _TABLES}
