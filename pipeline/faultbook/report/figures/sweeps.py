"""One output of a model against one of its inputs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from faultbook.report.figures.axes import curve_axis, linear_axis, log_axis
from faultbook.report.figures.description import Description
from faultbook.report.figures.style import CURVE, SERIES
from faultbook.report.figures.text_metrics import symbols, words
from faultbook.report.locale import Locale

Floats = NDArray[np.float64]

_MOST_MARKED_POINTS = 12
_WIDE_RATIO = 30  # of the largest value to the smallest, from which an axis is logarithmic
_FINEST_SPAN = 1e-12  # of the values: floats are too coarse to draw less


@dataclass(frozen=True)
class Variable:
    """An input or an output, with its name in the reader's language and a value for each case."""

    label: str
    values: Floats


def sweep_curves(
    output: Variable, inputs: Sequence[Variable], subject: str, locale: Locale, ax: Axes
) -> Description | None:
    """Draw the output against the input that takes most values, with a curve for each of the rest.

    Of inputs with equally many values, the last is taken. Infinite outputs are left out.
    """
    finite = np.isfinite(output.values)
    varied = [one for one in inputs if len(np.unique(one.values)) > 1]
    if not varied or not finite.any():
        return None
    along = max(reversed(varied), key=lambda one: len(np.unique(one.values)))
    others = [one for one in varied if one is not along]
    tied = [one for one in others if _follows(one.values, along.values)]
    others = [one for one in others if not _follows(one.values, along.values)]
    families = _group_cases(along, others, locale)
    picks = np.linspace(0, len(families) - 1, min(len(families), len(SERIES))).round().astype(int)
    drawn = {label: families[label] for label in np.array(list(families), object)[picks]}
    shown = np.concatenate(list(drawn.values()))
    values = output.values[shown[finite[shown]]]
    if not len(values):
        return None

    curve_axis(ax, along.values.tolist(), symbols(along.label), locale)
    _set_output_axis(ax, values, symbols(output.label), locale)
    for (label, cases), look in zip(drawn.items(), SERIES if others else [CURVE], strict=False):
        marker = "o" if len(cases) <= _MOST_MARKED_POINTS else "none"
        whole = look | {"marker": marker, "markersize": 2.5, "clip_on": False}
        heights = np.where(finite, output.values, np.nan)[cases]
        ax.plot(along.values[cases], heights, label=label, **whole)

    notes = []
    if others:
        notes.append(words(locale, "sweep.curves", names=_join_labels(others)))
    if len(drawn) < len(families):
        notes.append(words(locale, "sweep.some", shown=len(drawn), total=len(families)))
    if tied:
        notes.append(words(locale, "sweep.tied", names=_join_labels(tied)))
    if not finite.all():
        notes.append(words(locale, "sweep.infinite"))
    caption = locale.text("figure.sweep.caption", output=output.label, input=along.label)
    low, high = (locale.number(float(end)) for end in (values.min(), values.max()))
    alt = f"{caption} {locale.text('figure.sweep.alt', low=low, high=high)}"
    return Description(output.label, subject, caption, alt, notes)


def _follows(values: Floats, along: Floats) -> bool:
    """Tell whether each value of `along` goes with only one of `values`."""
    return len(set(zip(along.tolist(), values.tolist(), strict=True))) == len(np.unique(along))


def _group_cases(
    along: Variable, others: Sequence[Variable], locale: Locale
) -> Mapping[str, NDArray[np.intp]]:
    """Return the cases of each curve from left to right, by the curve's label."""
    families: dict[tuple[float, ...], list[int]] = {}
    for case in np.argsort(along.values, kind="stable"):
        families.setdefault(tuple(one.values[case] for one in others), []).append(case)
    return {
        "; ".join(locale.number(value, 12) for value in key): np.array(families[key])
        for key in sorted(families)
    }


def _join_labels(variables: Sequence[Variable]) -> str:
    return "; ".join(one.label for one in variables)


def _set_output_axis(ax: Axes, values: Floats, label: str, locale: Locale) -> None:
    low, high = float(values.min()), float(values.max())
    if 0 < _WIDE_RATIO * low < high:
        log_axis(ax, "y", [low, high], label, locale)
    elif 0.5 < low <= high <= 1 and 1 - low > _FINEST_SPAN:
        linear_axis(ax, "y", [low, 1], label, locale)  # such as K_a, which tells by its gap to 1
    else:
        linear_axis(ax, "y", [0, low, high], label, locale)
