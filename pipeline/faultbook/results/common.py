"""Estimates, parameters and warnings: the parts that every result is made of."""

from typing import Literal

from msgspec import Struct

Basis = Literal["fitted", "pooled", "assumed"]
LogName = Literal["failures", "errors"]
# What a count of down hours is worth where some outages, or all, are of unknown length.
DownTime = Literal["known", "at_least", "not_known"]


_MOST_VALUES_SHOWN = 20


def down_time(down_h: float, unknown_length: int) -> DownTime:
    return "known" if not unknown_length else "at_least" if down_h else "not_known"


class Result(Struct, frozen=True, kw_only=True, gc=False):
    """Base of every part of results.json. They hold no cycles, so the collector may skip them."""

    def __repr__(self) -> str:
        """Show this result's own values, and only name the larger results that it holds."""
        parts = (f"{name}={_outline(getattr(self, name))}" for name in self.__struct_fields__)
        return f"{type(self).__name__}({', '.join(parts)})"

    def _repr_html_(self) -> str | None:
        from faultbook.results.display import result_html  # it loads pandas

        return result_html(self)


class Estimate(Result, frozen=True, kw_only=True):
    """A figure with its two-sided interval at the run's confidence.

    Where no event was seen, value and lower are 0 and only upper says anything.
    `driver` names the input whose uncertainty moves a model's output most.
    """

    value: float
    lower: float
    upper: float
    driver: str | None = None


class OpenEstimate(Result, frozen=True, kw_only=True):
    """An estimate that can be unbounded, such as a mean time with no event: null is infinite."""

    value: float | None
    lower: float | None
    upper: float | None
    driver: str | None = None


class Parameter(Result, frozen=True, kw_only=True):
    """A model input and where it came from.

    A rate from the logs is events / exposure_h. Its exact_lower and exact_upper hold under the
    exponential law. Its lower and upper are what the models get: the chi-square limits for
    events / dispersion in exposure_h / dispersion, so a dispersion above 1 widens them.
    Where the hours are known only to lie in `exposure_range_h`, the limits allow for its ends.
    `method` is a key of the message catalogue, under "method.". `source` is an assumption's.
    """

    value: float
    lower: float
    upper: float
    basis: Basis
    method: str
    source: str | None = None
    events: int | None = None
    exposure_h: float | None = None
    dispersion: float = 1.0
    exact_lower: float | None = None
    exact_upper: float | None = None
    exposure_range_h: tuple[float, float] | None = None


class Notice(Result, frozen=True, kw_only=True):
    """A warning and its remedy. `text` is English; `notice_text` words it in others."""

    code: str
    station: str | None
    args: dict[str, str | int | float]
    text: str


class Rows(Result, frozen=True, kw_only=True):
    """Rows of one sheet, as ranges such as "2-40,45"."""

    file: str
    sheet: str | None
    rows: str


class Curve(Result, frozen=True, kw_only=True):
    """Points to draw, with a band where there is one."""

    x: list[float]
    y: list[float]
    lower: list[float] | None = None
    upper: list[float] | None = None


def _outline(value: object) -> str:
    """Return a field's part of a `repr`.

    Plain values stay whole, since the `repr` of a correction or a warning serves as its key.
    """
    if isinstance(value, Estimate | OpenEstimate | Parameter):
        return f"<{value.value} in [{value.lower}, {value.upper}]>"
    if isinstance(value, Struct):
        return f"<{type(value).__name__}>"
    if not isinstance(value, list | dict):
        return repr(value)
    items = list(value.values()) if isinstance(value, dict) else value
    if len(items) > _MOST_VALUES_SHOWN:
        return f"<{type(value).__name__} of {len(items)}>"
    if not any(isinstance(item, Struct | list | dict) for item in items):
        return repr(value)
    if isinstance(value, dict):
        return f"<dict of {', '.join(map(repr, value))}>"
    return f"<list of {len(items)}>"
