"""One book as a grid: what each column was taken for, and what became of each row."""

from collections.abc import Sequence
from typing import get_args

from flask import Blueprint, abort, render_template, request
from werkzeug import Response

from faultbook.deliveries.books import stated_choices
from faultbook.ingest.checking.views import CheckedColumn, CheckedLog
from faultbook.ingest.tables.headers import IGNORED, LOG
from faultbook.messages.kinds import problem_kind
from faultbook.messages.problems import Problem, refusal
from faultbook.page.editing import Key, change_settings, current_settings
from faultbook.page.fields import Typed
from faultbook.page.grid import MOST_COLUMNS, columns_at, flagged_rows, is_about, note_text
from faultbook.page.navigation import Paging, go_back
from faultbook.page.reading import LogFile, asked_book, findings, log_files, preview
from faultbook.page.saving import require_version
from faultbook.page.screens.start import zones
from faultbook.page.site import workspace
from faultbook.page.sources import changes_in_source, column_changes, filter_changes
from faultbook.page.wording import say
from faultbook.settings.editing import REMOVE
from faultbook.settings.reading import DateOrder, Source

screen = Blueprint("book", __name__)

_ROWS_A_PAGE = 100
_TEXTS = ("station", "station_from", "date_order", "duration_unit", "encoding", "timezone")
_CHOICES = {
    "station_from": ("title", "sheet", "file", "folder"),
    "date_order": get_args(DateOrder),
    "duration_unit": ("min", "h", "h.mm", "s", "d"),
    "encoding": ("utf-8", "cp1251", "cp866", "cp1252"),
}
_WHOLE_NUMBERS = ("header_row", "year")


@screen.app_context_processor
def _offer_choices() -> dict[str, object]:
    return {"log_fields": LOG.fields, "source_choices": _CHOICES, "zones_beside": zones}


@screen.get("/book")
def show() -> str:
    book = asked_book(request.args)
    shown, found = preview(book), findings(book)
    sizes, flagged = dict(shown.sheet_sizes), flagged_rows(found)
    # At first, the first sheet that holds a log.
    usual = next((s.sheet for s in found.log.sheets if s.columns), next(iter(sizes), None))
    sheet = asked if (asked := request.args.get("sheet")) in sizes else usual
    marked = sorted(row for name, row in flagged if name == sheet)
    if "flagged" in request.args:
        paging = Paging.from_request(len(marked), _ROWS_A_PAGE)
        rows = [view for row in paging.select(marked) for view in shown.rows(sheet, row, 1)]
    else:
        paging = Paging.from_request(sizes.get(sheet, 0), _ROWS_A_PAGE)
        rows = shown.rows(sheet, paging.skipped + 1, _ROWS_A_PAGE) if sizes else []
    width = max((len(view.cells) for view in rows), default=0)
    return render_template(
        "book.html",
        book=book,
        log=found.log,
        source=book.source,
        sheets=list(sizes),
        sheet=sheet,
        columns=columns_at(found.log, sheet, rows[0].row if rows else 1, width),
        rows=rows,
        flagged=flagged,
        is_about=is_about,
        whole_file=_whole_file_problems(found.log),
        marked=len(marked),
        paging=paging,
        proposed=shown.proposed != shown.source,
        models=[other for other in log_files() if other != book and stated_choices(other.source)],
        has_choices=bool(stated_choices(book.source)),
    )


@screen.post("/book/column")
def change_column() -> Response:
    book, source, column, columns = _asked_column()
    with Typed() as typed:
        field = typed.choice("field", ("", IGNORED, *LOG.fields))
    change_settings(changes_in_source(book, column_changes(source, column, columns, field)))
    return go_back()


@screen.post("/book/categories")
def tick_categories() -> Response:
    book, source, column, columns = _asked_column()
    ticked = request.form.getlist("kept", type=int)
    kept = [category.value for n, category in enumerate(column.categories) if n in ticked]
    changes = filter_changes(source, column, columns, kept)
    if changes is None:
        raise refusal("nothing_kept")
    change_settings(changes_in_source(book, changes))
    return go_back()


@screen.post("/book/note")
def pass_over_note() -> Response:
    """List a note's words as a footer. It is no record, so no correction can reach it."""
    book, form = _book_as_shown(), request.form
    text = note_text(book, form.get("sheet"), form.get("row", 0, type=int)) or abort(404)
    footers = current_settings().reading.vocabulary.values.get("footer", [])
    change_settings({("reading", "vocabulary", "values", "footer"): [*footers, text]})
    return go_back(say("saved"))


@screen.post("/book/source")
def change_source() -> Response:
    """Save whichever of the source's fields the form holds. A question shows only one."""
    book, form = _book_as_shown(), request.form
    with Typed() as typed:
        values: dict[str, object] = {name: typed.text(name) for name in _TEXTS if name in form}
        values |= {name: typed.whole(name) for name in _WHOLE_NUMBERS if name in form}
    if values.get("station"):
        values["station_from"] = None
    elif values.get("station_from"):
        values["station"] = None
    # An unticked box is not sent, so the form lists the groups of boxes that it holds.
    for name in {"sheets", "fill_down"}.intersection(form.getlist("ticks")):
        values[name] = form.getlist(name)
    if "keep_planned" in form.getlist("ticks"):
        values["keep_planned"] = "keep_planned" in form
    if "sheets" in values and not values["sheets"]:
        raise refusal("nothing_kept")
    if values.get("sheets") == [name for name, _ in preview(book).sheet_sizes]:
        values["sheets"] = None  # so that a sheet which is added later is read too
    _replace_source(book, (book.source or Source()).model_copy(update=values))
    return go_back(say("saved"))


@screen.post("/book/like")
def read_like() -> Response:
    """Read the book as proposed, as another book is read, or with no choices at all."""
    book, like = _book_as_shown(), request.form["like"]
    models = {f"{other.log}/{other.file}": other.source for other in log_files()}
    model = models.get(like) or Source()
    if like == "proposed":
        model = preview(book).proposed
    elif model.station:  # that is the other book's
        model = model.model_copy(update={"station": None})
    _replace_source(book, model)
    return go_back(say("saved"))


def _whole_file_problems(log: CheckedLog) -> list[Problem]:
    """List one problem of each kind that no correction of a single row would settle."""
    found = (
        p
        for p in log.problems
        if not (log.rows and p.row) or problem_kind(p.kind).has("whole_column")
    )
    return list({problem.kind: problem for problem in found}.values())


def _replace_source(book: LogFile, wanted: Source) -> None:
    old, new, usual = (dict(source) for source in (book.source or Source(), wanted, Source()))
    changes: dict[Key, object] = {
        (name,): REMOVE if value == usual[name] else value
        for name, value in new.items()
        if name != "files" and value != old[name]
    }
    change_settings(changes_in_source(book, changes))


def _book_as_shown() -> LogFile:
    book = asked_book(request.form)
    require_version(workspace(), book.file, request.form["version"])
    return book


def _asked_column() -> tuple[LogFile, Source, CheckedColumn, Sequence[CheckedColumn]]:
    book, form = _book_as_shown(), request.form
    position, row = form.get("position", 0, type=int), form.get("row", 1, type=int)
    if not 0 < position <= MOST_COLUMNS:
        abort(400)
    columns = columns_at(findings(book).log, form.get("sheet"), row, position)
    return book, book.source or Source(), columns[position - 1], columns
