"""The marks that several figures share: estimates with intervals, bands, and reference lines."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from faultbook.report.figures.axes import ARROW_SHARE, Which
from faultbook.report.figures.style import BLUE, CURVE, GREY, PALE_BLUE, SHORT_DASHED, Look
from faultbook.report.figures.text_metrics import SIZE, words
from faultbook.report.locale import Locale
from faultbook.results.common import Curve, Estimate

TAG = "tag"  # the gid by which the layout finds the texts on the right
_TAG_GAP = 0.09  # of the axis
# A bar at the bound, and an arrow that points down from it.
_BOUND = Path(
    [(-0.35, 0), (0.35, 0), (0, 0), (0, -1), (-0.27, -0.5), (0, -1), (0.27, -0.5)],
    [Path.MOVETO, Path.LINETO, Path.MOVETO, Path.LINETO, Path.MOVETO, Path.LINETO, Path.LINETO],
)
_TURNS = {"down": 0, "left": -90, "up": 180}


def draw_estimates(
    ax: Axes,
    which: Which,
    estimates: Sequence[tuple[float, Estimate]],
    look: Look,
    label: str,
    locale: Locale,
) -> None:
    """Draw each estimate along the axis `which`, at its place on the other axis.

    It is a point with a whisker, or an arrow if one bound is all that it says.
    """
    upright = which == "y"
    low, high = ax.get_ylim() if upright else ax.get_xlim()
    logarithmic = (ax.get_yscale() if upright else ax.get_xscale()) == "log"

    def plot(points: Sequence[tuple[float, float]], look: Look, label: str = "") -> None:
        if points:
            places, values = zip(*points, strict=True)
            ax.plot(*((places, values) if upright else (values, places)), label=label, **look)

    whole, at_most, at_least = [], [], []
    for place, estimate in estimates:
        # On a linear axis, an arrow with no room would point past 0 or 1.
        roomy = logarithmic or estimate.upper - estimate.lower >= ARROW_SHARE * (high - low)
        if logarithmic and not estimate.upper:
            ax.text(*((place, low) if upright else (low, place)), "0", size=SIZE)
        elif roomy and estimate.value == estimate.lower == 0:
            at_most.append((place, estimate.upper))
        elif roomy and upright and estimate.value == estimate.upper == 1:
            at_least.append((place, estimate.lower))
        else:
            whole.append((place, estimate))

    if whole:
        places, lower, upper = zip(
            *((p, max(e.lower, low), e.upper) for p, e in whole), strict=True
        )
        (ax.vlines if upright else ax.hlines)(places, lower, upper, color=look["color"], lw=1)
    plot([(place, estimate.value) for place, estimate in whole], look, label)
    cut = [(place, low) for place, estimate in whole if logarithmic and estimate.lower < low]
    plot(cut, look | {"marker": "v" if upright else "<", "markersize": 3.5})
    for key, bounds, heading in (
        ("upper_bound", at_most, "down" if upright else "left"),
        ("lower_bound", at_least, "up"),
    ):
        arrow = _BOUND.transformed(Affine2D().rotate_deg(_TURNS[heading]))
        arrows = look | {"marker": arrow, "markersize": 13, "markeredgewidth": 0.9}
        named = words(locale, key if look["color"] == BLUE else f"{key}_of", series=label)
        plot(bounds, arrows | {"markerfacecolor": "none"}, named)


def draw_band(ax: Axes, curve: Curve, label: str, colour: str = PALE_BLUE) -> None:
    """Fill the space between the curve's limits, if it has any."""
    if curve.lower and curve.upper and curve.lower != curve.upper:
        # A 0 on a log axis would lie far outside the frame.
        lower, upper = np.maximum([curve.lower, curve.upper], ax.get_ylim()[0] / 10)
        ax.fill_between(curve.x, lower, upper, color=colour, linewidth=0, label=label)


def draw_curve(ax: Axes, curve: Curve, label: str, locale: Locale) -> None:
    """Draw a curve in its band. Where it is 0 throughout, its upper bound is all there is."""
    if curve.upper and not any(curve.y):
        bound = words(locale, "upper_bound")
        ax.plot(curve.x, curve.upper, label=bound, linestyle=SHORT_DASHED, **CURVE)
    else:
        ax.plot(curve.x, curve.y, label=label, **CURVE)
    draw_band(ax, curve, words(locale, "interval"))


def draw_level(
    ax: Axes, which: Which, value: float, look: Look, label: str, locale: Locale
) -> list[str]:
    """Draw a line across the Axes at this value of x or y.

    If the value is off the axis, draw nothing and return the note that says so.
    """
    low, high = ax.get_xlim() if which == "x" else ax.get_ylim()
    if not low - 1e-14 * abs(low) <= value <= high + 1e-14 * abs(high):
        return [locale.text("figure.off_axis", label=label)]
    (ax.axvline if which == "x" else ax.axhline)(value, label=label, clip_on=False, **look)
    return []


def tag_points(ax: Axes, points: Sequence[tuple[float, float]], tags: Sequence[str]) -> None:
    """Tag points, given from the top down, on the right of the Axes, each with a tie line."""
    to_shares = ax.transData + ax.transAxes.inverted()
    highest_free = 1.0
    for index, (point, tag) in enumerate(zip(points, tags, strict=True)):
        x, y = np.clip(to_shares.transform(point), 0, 1)
        room_for_the_rest = _TAG_GAP * (len(points) - 1 - index) + 0.02
        level = max(min(y, highest_free), room_for_the_rest)
        tie: Look = {"color": GREY, "linewidth": 0.4, "clip_on": False}
        ax.plot([x, 1.025], [y, level], transform=ax.transAxes, **tie)
        ax.text(1.035, level, tag, transform=ax.transAxes, weight="bold", va="center", gid=TAG)
        highest_free = level - _TAG_GAP
