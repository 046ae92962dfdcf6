"""How soon failures are reached and put right."""

from collections.abc import Sequence

from faultbook.report.figures import scales
from faultbook.report.figures.canvas import Figure
from faultbook.report.figures.plot import Plot, steps
from faultbook.report.figures.sheet import Sheet
from faultbook.report.figures.style import CURVE, DOTTED, GREEN, SHORT_DASHED, Pen
from faultbook.report.locale import Locale
from faultbook.results.devices import Phase

_PENS = {"response": Pen(GREEN, 1.2, SHORT_DASHED), "restoration": CURVE}


def restoration(phases: Sequence[Phase], subject: str, locale: Locale) -> Figure | None:
    """The share of failures reached, and restored, by each hour. The longest tail is left out."""
    drawn = [phase for phase in phases if phase.phase in _PENS and any(phase.curve.y)]
    ends = [max(1.6 * (p.p90_h or p.curve.x[-1]), 1.2 * (p.target_h or 0)) for p in drawn]
    if not any(ends):
        return None
    title = locale.text("figure.restoration.title")
    sheet = Sheet(title, subject, locale)
    x = scales.linear([0, *ends], locale, steps=8)
    y = scales.Scale(0, 1, scales.percentages([0, 0.25, 0.5, 0.75, 1], locale))
    plot = Plot(sheet, x, y, sheet.words("restoration.x"), sheet.words("restoration.y"))
    told = [f"{title}."]
    for phase in drawn:
        pen, label = _PENS[phase.phase], sheet.words(f"restoration.{phase.phase}")
        hours, shares = [0, *phase.curve.x], [0, *phase.curve.y]
        # A curve that has reached 1 stays there. Past any other's end, nothing is known.
        tail = ([max(x.high, hours[-1])], [1.0]) if shares[-1] == 1 else ([], [])
        plot.line(*steps(hours + tail[0], shares + tail[1]), pen, label)
        if phase.target_h:
            target = sheet.words("restoration.target", time=locale.duration(phase.target_h))
            plot.upright(phase.target_h, Pen(pen.colour, 0.9, DOTTED), target)
        if phase.median_h is not None:
            median = locale.duration(phase.median_h)
            told.append(locale.text("figure.restoration.alt", phase=label, median=median))
    return sheet.finish(locale.text("figure.restoration.caption"), " ".join(told))
