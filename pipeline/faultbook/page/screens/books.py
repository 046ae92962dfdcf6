"""Books: the files of both logs, and how they come and go."""

from flask import Blueprint, abort, render_template, request
from werkzeug import Response

from faultbook.deliveries.filing import pattern_of
from faultbook.deliveries.journal import read_deliveries
from faultbook.deliveries.undoing import remove_book
from faultbook.deliveries.withdrawals import Signer
from faultbook.page.editing import (
    Key,
    change_settings,
    current_settings,
)
from faultbook.page.fields import Typed
from faultbook.page.issued import issued_reports
from faultbook.page.navigation import Paging, go, go_back
from faultbook.page.reading import LOGS, asked_book, findings, log_files, unread_files
from faultbook.page.saving import require_version
from faultbook.page.site import workspace
from faultbook.page.wording import say
from faultbook.settings.editing import REMOVE, Inserted
from faultbook.workspace.period_choice import today

screen = Blueprint("books", __name__)

_BOOKS_A_PAGE = 25
_DELIVERIES_SHOWN = 12


@screen.app_context_processor
def _offer_facts() -> dict[str, object]:
    return {"has_issued": lambda: bool(issued_reports())}


@screen.get("/books")
def show() -> str:
    books = log_files()
    paging = Paging.from_request(len(books), _BOOKS_A_PAGE)
    return render_template(
        "books.html",
        logs=LOGS,
        books=[(book, findings(book)) for book in paging.select(books)],
        paging=paging,
        deliveries=read_deliveries(workspace())[: -_DELIVERIES_SHOWN - 1 : -1],
        unread=unread_files(),
        ignored=current_settings().reading.ignore,
    )


@screen.post("/book/remove")
def remove() -> Response:
    """Take a book out, with its choices and corrections. The list of deliveries can undo that."""
    file = asked_book(request.form).file
    require_version(workspace(), file, request.form["version"])
    author, reason = (Typed().text(name) or "" for name in ("author", "reason"))
    kept = remove_book(workspace(), file, Signer(today(current_settings()), author, reason))
    return go("books.show", say("books.removed", kept=kept))


@screen.post("/books/unread")
def settle_unread() -> Response:
    file = request.form["file"]
    if file not in unread_files():
        abort(404)
    changes: dict[Key, object]
    log = request.form["log"]
    if log in LOGS:
        changes = {(log, "sources", 0): Inserted({"files": pattern_of(file)})}
    else:
        changes = {("reading", "ignore"): [*current_settings().reading.ignore, pattern_of(file)]}
    change_settings(changes)
    return go_back(say("saved"))


@screen.post("/books/gone")
def forget_source() -> Response:
    """Remove the source of a book that was deleted or renamed outside the page."""
    used = [id(book.source) for book in log_files()]
    unused: dict[Key, object] = {
        (log, "sources", number): REMOVE
        for log in LOGS
        for number, source in reversed(list(enumerate(getattr(current_settings(), log).sources)))
        if source.files == request.form["pattern"] and id(source) not in used
    }
    change_settings(unused)
    return go_back(say("saved"))


@screen.post("/books/ignored")
def stop_ignoring() -> Response:
    patterns = [p for p in current_settings().reading.ignore if p != request.form["pattern"]]
    change_settings({("reading", "ignore"): patterns or REMOVE})
    return go_back(say("saved"))
