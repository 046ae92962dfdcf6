"""Draws a figure on an Axes that belongs to a Python user."""

import textwrap

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.text import Text

from faultbook.report.figures.description import Drawing
from faultbook.report.figures.layout import legend_entries
from faultbook.report.figures.style import STYLE_SHEET
from faultbook.report.figures.text_metrics import SUBSCRIPT, plain, symbols
from faultbook.report.locale import Locale

_FIGURE_INCHES, _DOTS_PER_INCH = (4.4, 3.4), 150
# Where `ax.set_title` puts one, so that the caller's title replaces ours and does not cover it.
_USUAL_TITLE = {"axes.titlelocation": "center"}
_NOTE_CHARACTERS = 60


def draw_on_axes(drawing: Drawing, locale: Locale, ax: Axes | None, invented: bool) -> Axes | None:
    """Draw with a title and a legend, and return the Axes, or None if there is nothing to draw.

    A given Axes keeps its own style. Without one, pyplot makes a figure in ours.
    """
    if ax is not None:
        return _draw(drawing, locale, ax, invented)
    from matplotlib import pyplot  # only here: a run must not depend on its state or its backend

    # The first figure sets up the backend. Within the style's context that would be undone, and a
    # notebook would show no later figure.
    figure = pyplot.figure(figsize=_FIGURE_INCHES, dpi=_DOTS_PER_INCH, layout="constrained")
    with matplotlib.style.context([STYLE_SHEET, _USUAL_TITLE]):
        new = figure.subplots()
        drawn = _draw(drawing, locale, new, invented)
        # Ticks that are made later copy their look from these.
        for axis in (new.xaxis, new.yaxis):
            axis.get_major_ticks()
            axis.get_minor_ticks()
    if drawn is None:
        pyplot.close(figure)
    return drawn


def _draw(drawing: Drawing, locale: Locale, ax: Axes, invented: bool) -> Axes | None:
    earlier = set(ax.texts)
    description = drawing(locale, ax)
    if description is None:
        return None
    ax.set_axisbelow(True)  # by default matplotlib draws the grid over the bars
    subject = [plain(description.subject), locale.text("figure.invented") if invented else ""]
    title = f"{symbols(description.title)}\n{' · '.join(filter(None, subject))}".strip()
    texts = [ax.set_title(title), ax.xaxis.label, ax.yaxis.label, *(set(ax.texts) - earlier)]
    entries = legend_entries(ax)
    notes = "\n".join(textwrap.fill(note, _NOTE_CHARACTERS) for note in description.notes)
    if entries or notes:
        legend = ax.legend(
            list(entries.values()),
            list(entries),
            title=notes or None,
            ncols=2,
            frameon=False,
            loc="upper center",
            bbox_to_anchor=(0.5, -0.2 if ax.axison else 0),  # below, where it hides nothing
        )
        texts += [*legend.get_texts(), legend.get_title()]
    for text in texts:
        _set_subscripts(text)
    return ax


def _set_subscripts(text: Text) -> None:
    """Turn our subscripts into mathtext. No other part of a text is ever read as mathtext."""
    written = text.get_text()
    has_subscripts = bool(SUBSCRIPT.search(written))
    text.set_parse_math(has_subscripts)
    if has_subscripts:
        text.set_text(SUBSCRIPT.sub(r"$_\\mathrm{\1}$", written.replace("$", r"\$")))
