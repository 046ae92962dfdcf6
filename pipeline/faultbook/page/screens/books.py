"""Books: the files of both logs, and how they come and go."""

from functools import partial
from pathlib import Path

from flask import Blueprint, abort, render_template, request
from werkzeug import Response

from faultbook.compute.hashing import sha256_of_bytes
from faultbook.conventions import layout
from faultbook.ingest.files.folders import path_key
from faultbook.ingest.side_tables.writing import table_lines, with_line_changed
from faultbook.messages.problems import refused
from faultbook.page.editing import (
    Key,
    change_settings,
    change_table,
    current_settings,
    require_settings_as_shown,
)
from faultbook.page.fields import Typed
from faultbook.page.navigation import Paging, go, go_back
from faultbook.page.reading import LOGS, asked_book, findings, log_files, unread_files
from faultbook.page.saving import ABSENT, numbered, retire, safe_name, save, version_of
from faultbook.page.site import workspace
from faultbook.page.sources import own_source, pattern_of
from faultbook.page.wording import say
from faultbook.settings.editing import REMOVE, Inserted

screen = Blueprint("books", __name__)

_BOOKS_A_PAGE = 25


@screen.get("/books")
def show() -> str:
    books = log_files()
    paging = Paging.asked(len(books), _BOOKS_A_PAGE)
    return render_template(
        "books.html",
        logs=LOGS,
        books=[(book, findings(book).log) for book in paging.of(books)],
        paging=paging,
        unread=unread_files(),
        ignored=current_settings().reading.ignore,
    )


@screen.post("/books")
def add() -> Response:
    """Two stations may both call their book "book.xlsx", so a name that is taken is asked about."""
    with Typed() as typed:
        log = typed.choice("log", LOGS)
        if not (uploads := list(filter(None, request.files.getlist("books")))):
            typed.refuse("books", "no_file")
    root, clash = workspace(), request.form.get("clash")
    folder = root / layout.RAW / log
    taken = {path_key(path.name): path for path in folder.glob("*")}
    planned: dict[Path, tuple[bytes, str]] = {}
    for upload in uploads:
        name, content = safe_name(upload.filename or ""), upload.read()
        path = taken.get(path_key(name), folder / name)
        if (version := version_of(path)) == sha256_of_bytes(content):
            continue
        if path in planned or (version != ABSENT and clash == "both"):
            path = next(p for p in numbered(path) if path_key(p.name) not in taken)
            version = ABSENT
        elif version != ABSENT and clash != "replace":
            raise refused("same_name", name=name)
        planned[path], taken[path_key(path.name)] = (content, version), path
    for path, (content, version) in planned.items():
        save(root, path.relative_to(root).as_posix(), content, version, keep_old=True)
    return go(
        "books.show", say("books.added", count=len(planned)) if planned else say("books.same")
    )


@screen.post("/book/replace")
def replace() -> Response:
    """It keeps its name, and with that its settings and its corrections."""
    book = asked_book(request.form)
    content = (request.files.get("book") or abort(400)).read()
    save(workspace(), book.file, content, request.form["version"], keep_old=True)
    return go_back(say("books.replaced"))


@screen.post("/book/remove")
def remove() -> Response:
    root, file = workspace(), asked_book(request.form).file
    # A source or a correction that is left with no file would stop the run.
    lines = table_lines(root, "corrections", current_settings())
    corrections = [
        one for one in lines if one.own and one.cells["file"] in (file, file[len("raw/") :])
    ]
    named = [b for b in log_files() if b.file == file and b.source and b.source.files]
    require_settings_as_shown()
    sources: dict[Key, object] = {place: REMOVE for place in map(own_source, named) if place}
    kept = retire(root, file, request.form["version"])
    change_settings(sources)
    for number, line in enumerate(reversed(corrections)):
        edit = partial(with_line_changed, root, line.file, line.row, None, current_settings())
        change_table(edit, keep_old=not number)
    return go("books.show", say("books.removed", kept=kept))


@screen.post("/books/unread")
def settle_unread() -> Response:
    if (file := request.form["file"]) not in unread_files():
        abort(404)
    changes: dict[Key, object]
    if (log := request.form["log"]) in LOGS:
        changes = {(log, "sources", 0): Inserted({"files": pattern_of(file)})}
    else:
        changes = {("reading", "ignore"): [*current_settings().reading.ignore, pattern_of(file)]}
    change_settings(changes)
    return go_back(say("saved"))


@screen.post("/books/gone")
def forget_source() -> Response:
    """Of a book that was deleted or renamed outside the page."""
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
