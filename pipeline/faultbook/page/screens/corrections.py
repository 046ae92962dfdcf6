"""Corrections: mend, class, confirm or exclude a row, and see what is on the record."""

from functools import partial

from flask import Blueprint, abort, render_template, request
from werkzeug import Response

from faultbook.ingest.corrections.writing import with_correction
from faultbook.ingest.side_tables.writing import table_lines
from faultbook.messages.problems import refusal
from faultbook.page.editing import change_table, current_settings
from faultbook.page.fields import Typed
from faultbook.page.grid import RowForm, flagged_rows, row_form
from faultbook.page.navigation import Paging, go_back
from faultbook.page.reading import asked_book, findings
from faultbook.page.responsibility import list_asked_rows, with_responsibility
from faultbook.page.saving import require_version
from faultbook.page.site import workspace
from faultbook.page.wording import say
from faultbook.workspace.period_choice import today
from faultbook_schemas.declarations import RECORD

screen = Blueprint("corrections", __name__)

_CLASSES = ("protective", "dangerous", "planned")
_RESPONSIBILITIES = RECORD["responsibility"].choices
_LINES_A_PAGE = 100


@screen.get("/corrections")
def show() -> str:
    lines = table_lines(workspace(), "corrections", current_settings())[::-1]
    paging = Paging.from_request(len(lines), _LINES_A_PAGE)
    return render_template(
        "corrections.html",
        lines=paging.select(lines),
        paging=paging,
        classes=_CLASSES,
        asked=list_asked_rows(),
        responsibilities=_RESPONSIBILITIES,
    )


@screen.post("/corrections/responsibility")
def state_responsibility() -> Response:
    """Record one answer as a correction of each ticked row."""
    with Typed() as typed:
        choice = typed.choice("responsibility", _RESPONSIBILITIES)
        signed = {"reason": typed.required_text("reason"), "author": typed.author()}
    ticked = set(request.form.getlist("row"))
    rows = [row for rows in list_asked_rows().values() for row in rows if row.key in ticked]
    if not ticked:
        raise refusal("nothing_changed")
    if len(rows) < len(ticked):
        raise refusal("changed_elsewhere", file=min(ticked).partition("|")[0])
    signed["date"] = str(today(current_settings()))
    change_table(partial(with_responsibility, rows, choice, signed))
    return go_back(say("corrections.recorded"))


@screen.get("/row")
def show_row() -> str:
    book = asked_book(request.args)
    sheet, row = request.args.get("sheet"), request.args.get("row", 0, type=int)
    about = flagged_rows(findings(book)).get((sheet, row), [])
    return render_template(
        "row.html", form=row_form(book, sheet, row, about) or abort(404), about=about
    )


@screen.post("/row")
def correct() -> Response:
    """Record the answer for a row. Changed cells are corrected too, unless it is excluded."""
    book = asked_book(request.form)
    require_version(workspace(), book.file, request.form["version"])
    sheet, row = request.form.get("sheet"), request.form.get("row", 0, type=int)
    form = row_form(book, sheet, row, ()) or abort(404)
    with Typed() as typed:
        answer = typed.choice("answer", ("amend", "exclude", "confirm", *_CLASSES))
        line = partial(record, book.file, sheet, row, typed.required_text("reason"), typed.author())
    changed = {} if answer == "exclude" else _changed_cells(form, typed)
    if answer == "amend" and not changed:
        raise refusal("nothing_changed")
    for position, new in changed.items():
        line("amend", column=position, new=new, every="every" in request.form)
    if answer in _CLASSES:
        line("class", new=answer)
    elif answer != "amend":
        line(answer)
    return go_back(say("corrections.recorded"))


def record(
    file: str,
    sheet: str | None,
    row: int,
    reason: str,
    author: str,
    action: str,
    *,
    column: int | str | None = None,
    new: str = "",
    every: bool = False,
) -> None:
    settings = current_settings()
    change_table(
        partial(
            with_correction,
            workspace(),
            settings,
            file=file,
            sheet=sheet,
            row=row,
            action=action,
            column=column,
            new=new,
            every=every,
            reason=reason,
            author=author,
            date=str(today(settings)),
        )
    )


def _changed_cells(form: RowForm, typed: Typed) -> dict[int, str]:
    """Find the cells that differ from what was shown. A newer correction is not typed over."""
    changed = {}
    for cell in form.cells:
        name = f"cell.{cell.column.position}"
        new, shown = typed.text(name) or "", typed.text(f"shown.{name}") or ""
        if name in request.form and new != shown:
            if shown != cell.value:
                raise refusal("changed_elsewhere", file=form.book.file)
            changed[cell.column.position] = new
    return changed
