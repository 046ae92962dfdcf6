"""The report as a document with no form yet. The three writers share it, so they agree."""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Literal

from msgspec import Struct

from faultbook.report.figures import Figure
from faultbook.report.locale import Locale
from faultbook.results.safety import Status


class Label(Struct, frozen=True):
    """Text with a second line, a link to a section, or a mark that draws the eye."""

    text: str
    note: str = ""
    anchor: str = ""
    marked: bool = False


class Range(Struct, frozen=True):
    """An estimate; its value and upper limit may be infinite.

    `stated` numbers are the user's and keep their digits. `short_of_one` is the complement, where
    that is too small for 1 − x to hold. `trace` is "<Trace.key>/<figure>".
    """

    value: float
    lower: float
    upper: float
    status: Status | None = None
    note: str = ""
    trace: str = ""
    stated: bool = False
    whole_limits: bool = False
    short_of_one: "Range | None" = None

    @property
    def bound(self) -> Literal["at_most", "at_least"] | None:
        """With no event seen, one limit is all that there is to say."""
        if self.short_of_one:
            return "at_least" if self.short_of_one.bound else None
        if self.stated or self.lower == self.upper:
            return None
        if self.value == self.lower == 0:
            return "at_most"
        if self.value == self.upper and self.value in (1, float("inf")):
            return "at_least"
        return None


class Number(Struct, frozen=True):
    """A number that needs other than three digits, or that leads to a trace."""

    value: float
    digits: int = 3
    trace: str = ""


class Tested(Struct, frozen=True):
    """A p-value, with the statistic behind it."""

    p_value: float
    statistic: float | None = None


Cell = str | int | float | datetime | Label | Range | Number | Tested | None
Kind = Literal["text", "number", "range", "judged", "tested"]


class Column(Struct, frozen=True):
    """A judged column holds ranges with a verdict or a note. An `extra` one is the workbook's.

    With a `note`, the second lines of its labels get a column of that title in the workbook.
    """

    title: str
    kind: Kind
    extra: bool = False
    note: str = ""


class Table(Struct, frozen=True):
    """Tables with one key share a sheet, on which `about` tells them apart.

    A `minor` table is folded on screen and left out on paper. Only the workbook goes past `limit`.
    """

    key: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    about: str | None = None
    minor: bool = False
    limit: int | None = None


class Paragraph(Struct, frozen=True):
    """`lead` opens it in bold."""

    text: str
    lead: str = ""
    style: Literal["plain", "small", "alert"] = "plain"


class Heading(Struct, frozen=True):
    text: str
    level: Literal[2, 3] = 2


class Bullets(Struct, frozen=True):
    items: Sequence[str]


class Formulas(Struct, frozen=True):
    lines: Sequence[str]


class Signatures(Struct, frozen=True):
    lines: Sequence[Label]


class Figures(Struct, frozen=True):
    figures: Sequence[Figure]


Block = Paragraph | Heading | Bullets | Formulas | Signatures | Table | Figures
Drawing = Callable[[Locale], Figure | None]


class Section(Struct, frozen=True):
    anchor: str
    title: str
    blocks: Sequence[Block]
    station: bool = False


class Recipe(Struct, frozen=True):
    """How one kind of headline figure is made, and from which inputs."""

    title: str
    explanation: str
    legend: str
    formulas: Sequence[str]
    inputs: Sequence[str]


class Trace(Struct, frozen=True):
    """What stands behind the headline figures of one window of one station.

    `inputs` names the rows of `parameters`.
    """

    key: str
    title: str
    counts: Sequence[str]
    inputs: Sequence[str]
    parameters: Table
    rows: Table


class Document(Struct, frozen=True):
    """The first section is the first page. `banner` is said on every page and sheet."""

    title: str
    period: str
    subtitle: str
    organisation: str
    banner: str
    colophon: str
    sections: Sequence[Section]
