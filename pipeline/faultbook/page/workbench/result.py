"""What the workbench found: sentences, tables and figures, for the screen or for downloading."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from io import BytesIO

from flask import abort, send_file
from markupsafe import Markup, escape
from werkzeug import Response
from xlsxwriter import Workbook

from faultbook.page.wording import language, word
from faultbook.report.figures import Drawing, SvgFigure, render_svg
from faultbook.report.locale import Locale
from faultbook.report.markup import SYMBOL
from faultbook.report.writers.cell_formats import CellFormats
from faultbook.report.writers.worksheets import TableSheet


@dataclass(frozen=True)
class WrittenNumber:
    """A number with the text that the screen shows for it. The workbook gets the number."""

    value: float
    text: str

    def __str__(self) -> str:
        return self.text


ResultCell = str | WrittenNumber


@dataclass(frozen=True)
class ResultTable:
    """A table whose first `text_columns` hold our own words, and the others numbers."""

    title: str
    heads: Sequence[str]
    rows: Sequence[Sequence[ResultCell]]
    text_columns: int = 1
    note: str = ""


@dataclass(frozen=True)
class WorkbenchResult:
    """All that one choice on the workbench gives.

    `drawings` go by the names of their files. `cautions` say what was left out or assumed.
    """

    TABLES_FILE = "tables.xlsx"

    title: str
    sentences: Sequence[str]
    cautions: Sequence[str]
    tables: Sequence[ResultTable]
    drawings: Mapping[str, Drawing]
    invented: bool

    def render_figures(self) -> dict[str, SvgFigure]:
        """Return the figures that have something to show, by the names of their files."""
        figures = {f"{name}.svg": self._render(drawing) for name, drawing in self.drawings.items()}
        return {name: figure for name, figure in figures.items() if figure}

    def send(self, name: str) -> Response:
        """Send one figure, or all the tables, as a file to save."""
        if name == self.TABLES_FILE:
            content = self._write_workbook()
        else:
            drawing = self.drawings.get(name.removesuffix(".svg")) or abort(404)
            content = (self._render(drawing) or abort(404)).svg.encode()
        return send_file(BytesIO(content), download_name=name, as_attachment=True)

    def _render(self, drawing: Drawing) -> SvgFigure | None:
        return render_svg(drawing, Locale(language()), invented=self.invented)

    def _write_workbook(self) -> bytes:
        content = BytesIO()
        banner = word("figure.invented") if self.invented else ""
        note = " ".join([*self.sentences, *self.cautions])
        with Workbook(content, {"in_memory": True}) as book:
            formats = CellFormats(book, word("report.unit.h"))
            for table in self.tables:
                sheet = TableSheet(book, formats, table.title, self.title, banner, note)
                sheet.add_heads([(h, n >= table.text_columns) for n, h in enumerate(table.heads)])
                for row in table.rows:
                    sheet.add_row([c.value if isinstance(c, WrittenNumber) else c for c in row])
                sheet.finish()
        return content.getvalue()


def number_cell(value: float | None, digits: int = 4) -> ResultCell:
    """Return a table's cell for a number, or a dash for none."""
    return "–" if value is None else WrittenNumber(value, Locale(language()).number(value, digits))


def subscripts_html(ours: object) -> Markup:
    """Set K_h and the like with subscripts. It is for our own words, not for a user's."""
    return Markup(SYMBOL.sub(r"\1<sub>\2</sub>", str(escape(str(ours)))))
