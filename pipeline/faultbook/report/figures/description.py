"""What a drawing function returns: the words that go around its Axes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from matplotlib.axes import Axes

from faultbook.report.locale import Locale


@dataclass(frozen=True)
class Description:
    """The title and the subject stand above the Axes, and the notes under its legend.

    Only the title is ours alone. The subject, the caption and `alt`, which is for screen readers,
    may hold a user's text as typed. A note is ready to draw: see `words` and `plain`.
    """

    title: str
    subject: str
    caption: str
    alt: str
    notes: Sequence[str] = ()


# It returns None, and leaves the Axes as it was, if there is nothing to draw.
Drawing = Callable[[Locale, Axes], Description | None]
