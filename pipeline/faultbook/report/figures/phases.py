"""How soon failures are reached and put right."""

from collections.abc import Sequence

from matplotlib.axes import Axes

from faultbook.report.figures.axes import linear_axis, share_axis
from faultbook.report.figures.description import Description
from faultbook.report.figures.marks import draw_level
from faultbook.report.figures.style import CURVE, GREEN, REFERENCE, SHORT_DASHED, Look
from faultbook.report.figures.text_metrics import words
from faultbook.report.locale import Locale
from faultbook.results.devices import Phase

_LOOKS: dict[str, Look] = {
    "response": {"color": GREEN, "linewidth": 1.2, "linestyle": SHORT_DASHED},
    "restoration": CURVE,
}


def restoration(
    phases: Sequence[Phase], subject: str, locale: Locale, ax: Axes
) -> Description | None:
    """Draw the share of failures reached, and restored, by each hour, without the longest tail."""
    drawn = [phase for phase in phases if phase.phase in _LOOKS and any(phase.curve.y)]
    ends = [max(1.6 * (p.p90_h or p.curve.x[-1]), 1.2 * (p.target_h or 0)) for p in drawn]
    if not any(ends):
        return None
    linear_axis(ax, "x", [0, *ends], words(locale, "restoration.x"), locale, steps=8)
    share_axis(ax, "y", words(locale, "restoration.y"), locale, limits=(0, 1.01))
    title = locale.text("figure.restoration.title")
    sentences = [f"{title}."]
    for phase in drawn:
        look, label = _LOOKS[phase.phase], words(locale, f"restoration.{phase.phase}")
        hours, shares = [0, *phase.curve.x], [0, *phase.curve.y]
        # A curve that has reached 1 stays there. Past any other's end, nothing is known.
        if shares[-1] == 1:
            hours.append(max(ax.get_xlim()[1], hours[-1]))
            shares.append(1)
        ax.step(hours, shares, where="post", label=label, **look)
        if phase.target_h:
            target = words(locale, "restoration.target", time=locale.duration(phase.target_h))
            look = REFERENCE | {"color": look["color"]}
            draw_level(ax, "x", phase.target_h, look, target, locale)
        if phase.median_h is not None:
            median = locale.duration(phase.median_h)
            sentences.append(locale.text("figure.restoration.alt", phase=label, median=median))
    caption = locale.text("figure.restoration.caption")
    return Description(title, subject, caption, " ".join(sentences))
