"""How a part of a document is cut, step by step, until it fits its pages."""

from dataclasses import dataclass
from math import ceil


@dataclass(frozen=True)
class Fit:
    """One step of cutting.

    `share` is that of each table's and list's `on_paper` rows. `longest` is in characters.
    """

    type_pt: float
    share: float = 1.0
    names: int = 100  # in one list of a sentence
    longest: int = 300
    figures: bool = True

    def rows(self, on_paper: int | None, count: int) -> int:
        return count if on_paper is None else max(1, ceil(on_paper * self.share))


# Smaller type comes first, since it loses nothing. In the last step every list has one item, of a
# bounded length, and that always fits.
STEPS = (
    Fit(9.4),
    Fit(9.0),
    Fit(8.6),
    Fit(8.2),
    Fit(7.8),
    Fit(7.8, 0.8, 40, 200),
    Fit(7.5, 0.6, 12, 160),
    Fit(7.5, 0.45, 6, 100),
    Fit(7.5, 0.3, 3, 60),
    Fit(7.2, 0.2, 2, 40, figures=False),
    Fit(7.2, 0.1, 1, 40, figures=False),
    Fit(6.8, 0.0, 1, 24, figures=False),
)
_NEARLY_EMPTY = 0.2  # of a page's height, with its top margin
_FIRST_CUT = next(step for step, fit in enumerate(STEPS) if fit.share < 1)


def first_step(type_pt: float) -> int:
    return next(step for step, fit in enumerate(STEPS) if fit.type_pt <= type_pt)


def next_step(step: int, pages: int, most_pages: int | None, filled: float = 1.0) -> int:
    """Return the same step if the part fits, and else a later one.

    Smaller type alone cannot save a part that is far too long, so it skips to the cuts.
    It does take in a last page that is hardly `filled`, so that no paragraph stands alone.
    """
    if most_pages is None or pages <= most_pages:
        lone = pages > 1 and filled < _NEARLY_EMPTY and step + 1 < _FIRST_CUT
        return step + 1 if lone else step
    far_over = pages - 1 > 1.4 * most_pages
    return min(max(step + 1, _FIRST_CUT * far_over), len(STEPS) - 1)
