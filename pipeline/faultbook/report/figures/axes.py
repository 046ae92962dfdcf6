"""Sets up an axis: its limits, its label, and matplotlib's ticks in the report's language.

Call these before drawing, since the marks look at the limits.
"""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import accumulate, pairwise
from typing import Literal

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import Formatter, LogLocator, MaxNLocator, NullFormatter, NullLocator
from matplotlib.transforms import offset_copy

from faultbook.report.digits import needs_exponent
from faultbook.report.figures.style import GREY, GRID, INK
from faultbook.report.figures.text_metrics import LEADING, SIZE, width, wrap
from faultbook.report.locale import SUPERSCRIPT, Locale
from faultbook.results.common import Curve, Estimate

Which = Literal["x", "y"]

ROW_NAME = "row-name"  # the gid by which the layout finds the texts on the left
ROW_NAME_GAP = 8.0
_WIDEST_ROW_NAME = 108.0
_MOST_LOG_TICKS = 8
# An interval's lower end may run this far under every value before it is cut to an arrow.
_DEEPEST_LOWER = 1e-3
# A falling curve is followed this far under its highest point.
_DEEPEST_CURVE = 1e-9
ARROW_SHARE = 0.08  # of an axis


def linear_axis(
    ax: Axes,
    which: Which,
    values: Iterable[float],
    label: str,
    locale: Locale,
    *,
    tight: bool = False,
    whole: bool = False,
    steps: int = 5,
) -> None:
    """Make the axis hold the values, and end on ticks unless it is `tight`.

    With `whole`, no tick falls between whole numbers.
    """
    ordered = sorted(values)
    low, high = ordered[0], ordered[-1]
    if low == high:
        low, high = (min(low, 0), max(high, 0)) if high else (0, 1)
    locator = MaxNLocator(steps, steps=[1, 2, 5, 10], integer=whole)
    if not tight:
        ticks = locator.tick_values(low, high)
        low, high = ticks[0], ticks[-1]
    axis = _set_axis(ax, which, low, high, label)
    axis.set_major_locator(locator)
    axis.set_major_formatter(_LinearLabels(locale))


def log_axis(
    ax: Axes,
    which: Which,
    values: Iterable[float],
    label: str,
    locale: Locale,
    *,
    tight: bool = False,
    most: float = math.inf,
) -> None:
    """Make a log axis that holds every positive value and stops at `most`.

    If no value is positive, the axis is linear.
    """
    logs = sorted(math.log10(value) for value in values if value > 0)
    if not logs:
        linear_axis(ax, which, [0], label, locale)
        return
    # The slack keeps points and targets off the frame. A decade always holds three ticks.
    span = logs[-1] - logs[0]
    slack = max(0 if tight else span / 20, (1.05 - span) / 2)
    high = min(logs[-1] + slack, max(math.log10(most), logs[-1]))
    low = min(logs[0] - slack, high - 1)
    ax.set(**{f"{which}scale": "log"})
    axis = _set_axis(ax, which, 10**low, 10**high, locale.text("figure.log_scale", title=label))
    multiples = (1, 2, 5) if high - low < (2 if which == "x" else 2.7) else (1,)
    axis.set_major_locator(LogLocator(subs=multiples, numticks=_MOST_LOG_TICKS))
    axis.set_major_formatter(_LogLabels(locale))
    # Unlabelled ticks let a short axis be read between its decades. Each costs time to draw.
    short = multiples == (1,) and high - low < 3.5
    axis.set_minor_locator(LogLocator(subs="auto", numticks=99) if short else NullLocator())
    axis.set_minor_formatter(NullFormatter())


def curve_axis(ax: Axes, values: Sequence[float], label: str, locale: Locale) -> None:
    """Make the x axis of a curve, which is logarithmic where the values span decades."""
    if 0 < 30 * min(values) < max(values):
        log_axis(ax, "x", values, label, locale, tight=True)
    else:
        linear_axis(ax, "x", values, label, locale, tight=True, steps=6)


def share_axis(
    ax: Axes,
    which: Which,
    label: str,
    locale: Locale,
    ticks: Sequence[float] = (0, 0.25, 0.5, 0.75, 1),
    limits: tuple[float, float] = (0, 1),
) -> None:
    """Make an axis of shares, labelled in per cent."""
    axis = _set_axis(ax, which, *limits, label)
    axis.set_ticks(ticks, [locale.percent(share, 6) for share in ticks])


def span_of_estimates(estimates: Sequence[Estimate], also: Iterable[float] = ()) -> list[float]:
    """Return what a log axis must hold to show the estimates, and the arrows of lone bounds."""
    values = [x for e in estimates for x in (e.value, e.upper) if x > 0]
    deepest = min(values, default=0) * _DEEPEST_LOWER
    values += [e.lower for e in estimates if e.lower >= deepest]
    values = [x for x in (*values, *also) if x]
    ratio = max(max(values) / min(values), 10) if values else 1
    return values + [e.upper / ratio**ARROW_SHARE for e in estimates if not e.value]


def span_of_curve(curve: Curve) -> list[float]:
    """Return what a log axis must hold to show a curve in its band: nothing if all is 0."""
    values = [y for y in (*curve.y, *(curve.upper or ())) if y > 0]
    if not values:
        return []
    least = max(min(values), max(values) * _DEEPEST_CURVE)
    return [least, max(values), *(y for y in curve.lower or () if y > least / 100)]


def name_rows(ax: Axes, names: Sequence[str], details: Sequence[str] = ()) -> list[float]:
    """Give the y axis a named row for each thing, from the top down, and return each row's y.

    A detail stands in grey under its name. One unit of y is a point, so a bar is about 10 high.
    """
    blocks = [
        [(line, INK) for line in wrap(name, _WIDEST_ROW_NAME)]
        + [(line, GREY) for line in wrap(detail, _WIDEST_ROW_NAME)]
        for name, detail in zip(names, details or [""] * len(names), strict=True)
    ]
    edges = [0.0, *accumulate(max(len(block), 1) * LEADING + 4 for block in blocks)]
    middles = [(top + bottom) / 2 for top, bottom in pairwise(edges)]
    widest = max((width(line) for block in blocks for line, _ in block), default=0)
    across, figure = ax.get_yaxis_transform(), ax.get_figure(root=True)
    for block, middle in zip(blocks, middles, strict=True):
        for number, (line, colour) in enumerate(block):
            rise = ((len(block) - 1) / 2 - number) * LEADING - SIZE / 3
            place = offset_copy(across, figure, -widest - ROW_NAME_GAP, rise, units="points")
            ax.text(0, middle, line, color=colour, size=SIZE, transform=place, gid=ROW_NAME)
    ax.set_ylim(edges[-1], 0)
    ax.set_yticks([])
    ax.grid(axis="x")
    ax.hlines(edges[:-1], 0, 1, transform=across, color=GRID, linewidth=0.5, zorder=0)
    return middles


def _set_axis(ax: Axes, which: Which, low: float, high: float, label: str) -> Axis:
    ax.set(**{f"{which}lim": (low, high), f"{which}label": label})
    return ax.xaxis if which == "x" else ax.yaxis


class _Labels(Formatter):
    """Tick labels in one notation for the whole axis, with the language's decimal mark."""

    def __init__(self, locale: Locale) -> None:
        self._locale = locale

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self._locale.number(x, 6)

    def _in_view(self, ticks: Sequence[Decimal]) -> list[Decimal]:
        """Leave out the ticks past the ends, which must not decide the notation."""
        low, high = sorted(self.axis.get_view_interval()) if self.axis else (-math.inf, math.inf)
        slack = 1e-14 * max(abs(low), abs(high))
        return [t for t in ticks if low - min(slack, abs(low) / 2) <= t <= high + slack] or [*ticks]

    def _write_fixed(self, tick: Decimal, places: int) -> str:
        if not tick or (places <= 0 and tick == tick.to_integral_value()):
            return self._locale.count(int(tick))
        mark = self._locale.text("format.decimal")
        return f"{tick:.{places}f}".replace(".", mark).replace("-", "−")

    def _write_power(self, tick: Decimal) -> str:
        if tick in (0, 1):
            return str(int(tick))
        mantissa = tick.scaleb(-tick.adjusted()).normalize()
        digits = self._write_fixed(mantissa, len(mantissa.as_tuple().digits) - 1)
        return f"{digits}×10{str(tick.adjusted()).translate(SUPERSCRIPT)}"


class _LinearLabels(_Labels):
    def format_ticks(self, values: list[float]) -> list[str]:
        if len(values) < 2:
            return [self(value) for value in values]
        step = min(after - before for before, after in pairwise(sorted(values))) or 1
        grain = Decimal(1).scaleb(math.floor(math.log10(step)) - 1)  # to round off float noise
        ticks = [Decimal(float(value)).quantize(grain).normalize() for value in values]
        seen = self._in_view(ticks)
        if needs_exponent(max(abs(tick) for tick in seen)):
            return [self._write_power(tick) for tick in ticks]
        places = max(-int(tick.as_tuple().exponent) for tick in ticks)
        # "1.000" at the top would pass for a rounded probability.
        return ["1" if t == 1 == seen[-1] else self._write_fixed(t, places) for t in ticks]


class _LogLabels(_Labels):
    def format_ticks(self, values: list[float]) -> list[str]:
        ticks = [Decimal(f"{value:.3g}").normalize() for value in values]
        if all(-3 <= tick.adjusted() <= 5 for tick in self._in_view(ticks)):
            return [self._write_fixed(t, -int(t.as_tuple().exponent)) for t in ticks]
        labels = [self._write_power(tick) for tick in ticks]
        if all(tick.as_tuple().digits == (1,) for tick in ticks):
            return [label.removeprefix("1×") for label in labels]
        return labels
