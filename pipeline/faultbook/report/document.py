"""The report and its annex as documents with no form yet. The writers share them, so they agree."""

from collections.abc import Callable, Sequence
from datetime import date, datetime
from typing import Literal

from msgspec import Struct

from faultbook.report.figures import SvgFigure
from faultbook.results.verdicts import Status

# The least roomy form that holds a block. The screen folds away what is not on paper.
Reach = Literal["paper", "screen", "workbook"]
# Hours are shown as hours and minutes, a share as a percentage, and a row's number ungrouped.
Unit = Literal["", "hours", "share", "row"]


class Outcome(Struct, frozen=True):
    """A verdict with what it rests on, since the words that give it must say that too."""

    status: Status
    rests_on: Literal["logs", "shares", "assumptions"] = "logs"
    withheld: tuple[str, ...] = ()
    after_adjustments: bool = False

    @property
    def tone(self) -> str:
        """Name its colour. Green is only for what the logs show as they were received."""
        plain = self.rests_on == "logs" and not self.after_adjustments
        return "met_if" if self.status == "met" and not plain else self.status


class Label(Struct, frozen=True):
    """Text with a second line, a link, or a mark that draws the eye.

    With an `outcome` the text is a verdict. A `verdict` is worded under the text.
    """

    text: str
    note: str = ""
    anchor: str = ""
    marked: bool = False
    outcome: Outcome | None = None
    verdict: Outcome | None = None


class Range(Struct, frozen=True):
    """An estimate; its value and upper limit may be infinite.

    `stated` numbers are the user's and keep their digits. `short_of_one` is the complement, where
    that is too small for 1 − x to hold. `trace` is "<Trace.key>/<figure>".
    """

    value: float
    lower: float
    upper: float
    outcome: Outcome | None = None
    note: str = ""
    trace: str = ""
    stated: bool = False
    whole_limits: bool = False
    short_of_one: "Range | None" = None
    unit: Unit = ""

    @property
    def bound(self) -> Literal["at_most", "at_least"] | None:
        """Name the one limit that is all there is to say, where no event was seen."""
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
    """A number that needs other than three digits, a unit, a trace or a second line."""

    value: float
    digits: int = 3
    trace: str = ""
    unit: Unit = ""
    note: str = ""
    marked: bool = False
    at_least: bool = False


class Tested(Struct, frozen=True):
    """A p-value, with the statistic behind it."""

    p_value: float
    statistic: float | None = None


class Shaded(Struct, frozen=True):
    """A count on a map, whose darkest shade is for `most`."""

    count: int
    most: int


Cell = str | int | float | date | datetime | Label | Range | Number | Tested | Shaded | None
Kind = Literal["text", "number", "range", "judged", "tested", "shaded"]


class Column(Struct, frozen=True):
    """A judged column holds ranges with a verdict or a note.

    With a `note`, the second lines of its labels get a column of that title in the workbook.
    """

    title: str
    kind: Kind
    reach: Reach = "paper"
    note: str = ""


class Table(Struct, frozen=True):
    """Tables with one key share a sheet, on which `about` tells them apart.

    The workbook has every row, the screen `limit` of them, and the paper at most `on_paper`.
    `anchors` name the rows for links. On paper, a `dense` table has one line to a row.
    """

    key: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    about: str | None = None
    reach: Reach = "paper"
    limit: int | None = None
    on_paper: int | None = None
    anchors: Sequence[str] = ()
    dense: bool = False


class Paragraph(Struct, frozen=True):
    """`lead` opens it in bold, with the mark and colour of its `outcome`."""

    text: str
    lead: str = ""
    style: Literal["plain", "small", "alert"] = "plain"
    outcome: Outcome | None = None


class Heading(Struct, frozen=True):
    text: str
    level: Literal[2, 3] = 2


class Bullets(Struct, frozen=True):
    """The paper has at most `on_paper` items, and then says "report.rest.<rest>"."""

    items: Sequence[Paragraph]
    numbered: bool = False
    on_paper: int | None = None
    rest: str = "html"


class AnswerBlock(Struct, frozen=True):
    """A question of the first page, with its one answer and the reasons for it."""

    question: str
    answer: Paragraph
    reasons: Bullets = Bullets(())


class Formulas(Struct, frozen=True):
    lines: Sequence[str]


class Signatures(Struct, frozen=True):
    lines: Sequence[Label]


class Figures(Struct, frozen=True):
    figures: Sequence[SvgFigure]
    reach: Reach = "paper"


Block = Paragraph | Heading | Bullets | AnswerBlock | Formulas | Signatures | Table | Figures


class Section(Struct, frozen=True):
    anchor: str
    title: str
    blocks: Sequence[Block]
    station: bool = False


class Part(Struct, frozen=True):
    """Sections that begin on a new page, and are cut until they fit on `most_pages`.

    `naming` words the sections again, with at most so many names to a list.
    """

    sections: Sequence[Section]
    type_pt: float  # the largest that is tried
    most_pages: int | None = None
    naming: Callable[[int], Sequence[Section]] | None = None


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
    """`banner` is said on every page and sheet. The report's first section is its first page."""

    title: str
    subtitle: str
    organisation: str
    banner: str
    colophon: str
    parts: Sequence[Part]
    annex: bool = False

    @property
    def sections(self) -> list[Section]:
        return [section for part in self.parts for section in part.sections]


def prune_blocks(blocks: Sequence[Block], reaches: Sequence[Reach]) -> list[Block]:
    """Drop what is empty or for another form, and any heading that is left bare."""
    kept: list[Block] = []
    for block in reversed(blocks):
        if isinstance(block, Heading):
            after = kept[-1] if kept else block
            if not isinstance(after, Heading) or after.level > block.level:
                kept.append(block)
        elif _has_content(block) and getattr(block, "reach", "paper") in reaches:
            kept.append(block)
    return kept[::-1]


def _has_content(block: Block) -> bool:
    match block:
        case Paragraph(text, lead):
            return bool(text or lead)
        case Table(rows=content) | Bullets(items=content) | Figures(figures=content):
            return bool(content)
    return True
