"""Questions: each with the form that answers it."""

from collections import Counter
from dataclasses import dataclass

from flask import Blueprint, render_template, request
from werkzeug import Response

from faultbook.compute.hashing import sha256_of_bytes
from faultbook.ingest.checking.views import CheckedColumn, RowWarning
from faultbook.ingest.files.folders import named_table
from faultbook.ingest.side_tables import SIDE_TABLES
from faultbook.messages.kinds import problem_kind
from faultbook.messages.problems import Problem
from faultbook.page.dismissals import dismissed_keys, save_dismissed
from faultbook.page.editing import current_settings, stated_values
from faultbook.page.grid import RowForm, columns_at, is_about, note_text, row_form
from faultbook.page.navigation import Paging, go_back
from faultbook.page.open_questions import OpenItem, open_items
from faultbook.page.periods import last_logged_quarter, likely_period, period_lists
from faultbook.page.reading import findings, received_register
from faultbook.page.remedies import control_of
from faultbook.page.screens.assumptions import ASSUMPTIONS
from faultbook.results.common import Notice

screen = Blueprint("questions", __name__)

_ITEMS_A_PAGE = 20


@dataclass(frozen=True)
class Card:
    """An item with the controls that can settle it."""

    item: OpenItem
    row: RowForm | None = None
    note: str | None = None  # the text of a row that is no record
    column: CheckedColumn | None = None
    source_field: str | None = None
    table: str | None = None  # the name of the side table that it is about
    has_grid: bool = False  # that table is a register which was handed in

    @property
    def id(self) -> str:
        """The card's id, which outlasts the answer to another card, so that typing is not lost."""
        return "q" + sha256_of_bytes(repr(self.item.findings).encode())[:12]


@screen.get("/questions")
def show() -> str:
    every, settings = open_items(), current_settings()
    items = [item for item in every if item.dismissed == ("dismissed" in request.args)]
    paging, logged = Paging.from_request(len(items), _ITEMS_A_PAGE), last_logged_quarter()
    return render_template(
        "questions.html",
        cards=[_make_card(item) for item in paging.select(items)],
        counts=Counter(item.urgency for item in every if not item.dismissed),
        dismissed=sum(item.dismissed for item in every),
        paging=paging,
        lists=period_lists(),
        later=logged if logged and logged.start >= likely_period().end else None,
        patterns=[s.files for log in (settings.failures, settings.errors) for s in log.sources],
        stated=stated_values(),
        defaults=ASSUMPTIONS,
    )


@screen.post("/questions/dismiss")
def dismiss() -> Response:
    """Dismiss the notes that the form names, or with `restore` list them again."""
    named = set(request.form.getlist("note")) & {item.note_key or "" for item in open_items()}
    keys = dismissed_keys()
    save_dismissed(keys - named if "restore" in request.form else keys | named)
    return go_back()


def _make_card(item: OpenItem) -> Card:
    about = [found for found in item.findings if isinstance(found, Problem | RowWarning)]
    if item.book is None or not about:
        file = next((found.file for found in about if isinstance(found, Problem)), None)
        notes = (found for found in item.findings if isinstance(found, Notice))
        file = file or next((str(note.args.get("file", "")) for note in notes), "")
        table = named_table(file)
        has_grid = table in SIDE_TABLES and file == received_register(table or "")
        return Card(item, table=table, has_grid=has_grid)
    first = about[0]
    kind = first.kind if isinstance(first, Problem) else ""
    control = control_of(first)
    columns = columns_at(findings(item.book).log, first.sheet, first.row or 1, 0)
    asked = [
        column for column in columns if control.place == "column" and is_about([first], column)
    ]
    of_one_row = first.row and not problem_kind(kind).has("whole_column")
    row = row_form(item.book, first.sheet, first.row or 0, about) if of_one_row else None
    is_note = kind == "wrong_side_wording" and row is None
    return Card(
        item,
        row=row,
        note=note_text(item.book, first.sheet, first.row or 0) if is_note else None,
        column=next(iter(asked), None),
        source_field=control.name if control.place == "source" else None,
    )
