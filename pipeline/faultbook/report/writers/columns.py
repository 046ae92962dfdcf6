"""Column widths on paper, measured beforehand so that no cell can run into the next."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise

from faultbook.report.figures.text_metrics import width
from faultbook.report.markup import spans
from faultbook.report.showing import Shown, ShownTable

# Lengths are in ems of the table's text. report.typ is given the first two.
SMALL = 0.86
PADDING = 0.45
LONGEST_WORD = 13.0  # a longer one may be broken anywhere
_BOLD_GROWTH = 1.2
_SHORT_NAME = 7.5  # such as "points 12", which stays on one line
_MOST_LINES = 8
_VERDICT_LINES = 1.8
_LONGEST_LINE = 44.0
_SHRINK_FOR_INTERVALS = 1.04  # to keep each on one line
_EXPONENT_GROWTH = 0.3  # what report.typ adds to the width of one


def left_insets(table: ShownTable) -> list[float]:
    """Return each column's left padding, which is wider for text that follows a number."""
    return [
        PADDING * (3 if before and not numeric else 1)
        for before, numeric in pairwise([False, *table.numeric])
    ]


def column_widths(table: ShownTable, room: float, *, one_line: bool) -> list[float]:
    """Return widths that sum to `room`, or to more where the text has to shrink."""
    least, tidy, wanted = [], [], []
    for place, (numeric, inset) in enumerate(zip(table.numeric, left_insets(table), strict=True)):
        cells = [row[place] for row in table.rows]
        measure = _measure_on_one_line if one_line else _measure_stacked
        words, lines = zip(*(s for cell in cells for s in measure(cell, numeric)), strict=True)
        word, line = _extent(table.heads[place], True)
        margins = inset + PADDING + 0.1
        interval = max(_extent(cell.detail, False)[1] for cell in cells) * SMALL
        wordy = min(max(lines) / _MOST_LINES, LONGEST_WORD)
        least.append(max(word * SMALL, wordy, *words) + margins)
        tidy.append(max(least[-1], interval + margins))
        most = min(max(line * SMALL / 2 + 1, *lines), _LONGEST_LINE)
        wanted.append(max(tidy[-1], most + margins))
    if sum(tidy) <= room * _SHRINK_FOR_INTERVALS:
        least = tidy
    if sum(least) >= room:
        return least
    if sum(wanted) <= room:
        return [w * room / sum(wanted) for w in wanted]
    return _share_spare_room(least, wanted, room)


def _share_spare_room(least: Sequence[float], wanted: Sequence[float], room: float) -> list[float]:
    """Give the columns that lack little all that they want, and share the rest evenly."""
    widths, spare = list(least), room - sum(least)
    order = sorted(range(len(least)), key=lambda place: wanted[place] - least[place])
    for served, place in enumerate(order):
        extra = min(wanted[place] - least[place], spare / (len(order) - served))
        widths[place] += extra
        spare -= extra
    return widths


def _measure_on_one_line(cell: Shown, numeric: bool) -> Iterator[tuple[float, float]]:
    words, lines = zip(*_measure_stacked(cell, numeric), strict=True)
    line = sum(lines) + _extent(" ", False)[1] * (len(lines) - 1)
    yield line if numeric else max(words), line


def _measure_stacked(cell: Shown, numeric: bool) -> Iterator[tuple[float, float]]:
    """Yield the least and the full width of each text that stands in the cell."""
    word, line = _extent(cell.text, cell.tone in ("marked", "missed") and not cell.verdict)
    yield line if numeric or line <= _SHORT_NAME else word, line
    for text in filter(None, (cell.detail, cell.note)):
        word, line = _extent(text, False)
        yield word * SMALL, line * SMALL
    if cell.verdict:
        word, line = _extent(cell.verdict, cell.tone == "missed")
        yield max(word, line / _VERDICT_LINES) * SMALL, line * SMALL


@lru_cache(maxsize=4096)
def _extent(text: str, bold: bool) -> tuple[float, float]:
    """Return the width of the text's longest word, and of all of it."""
    words = [
        width(word, 1, bold=bold) + _EXPONENT_GROWTH * word.count("⁻")
        for word in "".join(span.text for span in spans(text)).split(" ")
    ]
    longest = min(max(words), LONGEST_WORD * (_BOLD_GROWTH if bold else 1))
    return longest, sum(words) + width(" ", 1, bold=bold) * (len(words) - 1)
