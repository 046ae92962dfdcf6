"""The tables beside the logs: add, change or remove a line, or hand in the whole table."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import PurePosixPath

from flask import Blueprint, abort, render_template, request
from werkzeug import Response
from werkzeug.datastructures import MultiDict

from faultbook.audit.records import present_name
from faultbook.conventions import layout
from faultbook.conventions.names import name_key
from faultbook.ingest.files.folders import named_table
from faultbook.ingest.side_tables import SIDE_TABLES, side_tables
from faultbook.ingest.side_tables.writing import (
    TableLine,
    table_lines,
    with_line_changed,
    with_lines,
)
from faultbook.ingest.tables.table import Fate
from faultbook.messages.problems import FaultbookError, Problem, problem, refusal
from faultbook.page.editing import change_table, current_settings
from faultbook.page.fields import Typed
from faultbook.page.navigation import Paging, go, go_back
from faultbook.page.reading import current_inputs, known_stations, raw_versions, received_register
from faultbook.page.roster import station_questions
from faultbook.page.saving import ABSENT, require_version, retire, safe_name, save
from faultbook.page.screens.corrections import record
from faultbook.page.screens.register_grid import needs_a_look
from faultbook.page.site import workspace
from faultbook.page.wording import say, typed_day
from faultbook.workspace.period_choice import today
from faultbook_schemas.fields import Field

screen = Blueprint("registers", __name__)

_OFFERED = ("devices", "actions", "stations", "traffic", "shifts")
_LINES_A_PAGE = 100


@dataclass(frozen=True)
class RegisterView:
    """A register as it is shown. `received` is the file that was handed in or first written."""

    name: str
    fields: Sequence[Field]
    required: Sequence[str]
    lines: Sequence[TableLine]
    paging: Paging
    problems: Sequence[Problem]
    received: str | None


@screen.app_context_processor
def _offer_lists() -> dict[str, object]:
    return {"known_stations": known_stations, "raw_versions": raw_versions}


@screen.get("/registers")
def show() -> str:
    name = request.args.get("name", _OFFERED[0])
    if name not in _OFFERED:
        abort(404)
    register = register_view(name)
    unlisted = _unlisted_stations() if name == "stations" and not register.problems else []
    return render_template("registers.html", names=_OFFERED, register=register, unlisted=unlisted)


@screen.get("/registers/line")
def show_line() -> str:
    name, line = _asked_line(request.args)
    return render_template("line.html", register=register_view(name), line=line)


@screen.post("/registers")
def add() -> Response:
    name = request.form["table"]
    if name not in SIDE_TABLES:
        abort(404)
    values, settings = _typed_values(name), current_settings()
    stations = request.form.getlist("stations") or [values.get("station", "")]
    if name == "returns" and not all(stations):
        raise refusal("no_station_ticked")
    lines = [values | {"station": one} if "station" in values else values for one in stations]
    with _faults_at_fields(name):
        change_table(partial(with_lines, workspace(), name, lines, settings))
    return go_back(say("registers.added"))


@screen.post("/registers/action")
def add_action() -> Response:
    """Turn a task of the report into an action, under the next free number."""
    taken = [line.cells.get("id", "") for line in _table_lines("actions")]
    number = str(1 + max((int(one) for one in taken if one.isdecimal()), default=0))
    values = _typed_values("actions", {"id": number})
    with _faults_at_fields("actions"):
        change_table(partial(with_lines, workspace(), "actions", [values], current_settings()))
    return go_back(say("run.is_action", id=number))


@screen.post("/registers/line")
def change() -> Response:
    """Change or remove a line. A table that was handed in gets a correction instead."""
    file = request.form["file"]
    if file in raw_versions():
        require_version(workspace(), file, request.form["version"])
    name, line = _asked_line(request.form)
    values = None if "remove" in request.form else _typed_values(name)
    if line.own or name == "corrections":
        edit = partial(
            with_line_changed, workspace(), line.file, line.row, values, current_settings()
        )
        with _faults_at_fields(name):
            change_table(edit, keep_old=True)
        return go_back(say("saved"))
    with Typed() as typed:
        why = typed.required_text("correction_reason"), typed.author("correction_author")
    correct = partial(record, line.file, line.sheet, line.row, *why)
    if values is None:
        correct("exclude")
    for field, new in (values or {}).items():
        if field in request.form and typed_day(typed.text(field)) != typed_day(
            line.cells.get(field)
        ):
            correct("amend", column=field, new=new)
    return go_back(say("corrections.recorded"))


@screen.post("/registers/file")
def hand_in() -> Response:
    """Save a whole table in place of the present one, which is kept in replaced/."""
    name = request.form["table"]
    if name not in SIDE_TABLES:
        abort(404)
    root, old, version = workspace(), received_register(name), request.form["version"]
    if "remove" in request.form and old:
        return go_back(say("books.removed", kept=retire(root, old, version)))
    upload = request.files.get("table_file") or abort(400)
    file = f"{layout.RAW}/{name}{PurePosixPath(safe_name(upload.filename or '')).suffix.lower()}"
    if old and old != file:
        retire(root, old, version)
        version = ABSENT
    save(root, file, upload.read(), version, keep_old=True)
    if needs_a_look(name, file):
        return go("register_grid.show", table=name)
    return go_back(say("saved"))


@screen.post("/registers/stations/fill")
def fill_stations() -> Response:
    """List every station of the books. One that is still in question waits for its answer."""
    lines = [{"station": name} for name in _unlisted_stations()]
    if lines:
        change_table(partial(with_lines, workspace(), "stations", lines, current_settings()))
    return go_back(say("registers.filled", count=len(lines)))


def _unlisted_stations() -> list[str]:
    listed = [line.cells.get("station", "") for line in _table_lines("stations")]
    aliases = current_settings().reading.aliases
    settled = {name_key(present_name(name, aliases)) for name in listed}
    settled |= {name_key(asked.name) for asked in station_questions()}
    return [name for name in known_stations() if name_key(name) not in settled]


def register_view(name: str, *, paged: bool = True) -> RegisterView:
    problems = [p for p in current_inputs().problems if named_table(p.file or "") == name]
    try:
        lines = _table_lines(name)
    except FaultbookError as error:
        lines, problems = [], list(error.problems)
    paging = Paging.from_request(len(lines), _LINES_A_PAGE if paged else len(lines) + 1)
    kind = SIDE_TABLES[name]
    return RegisterView(
        name,
        kind.fields,
        kind.required,
        paging.select(lines),
        paging,
        problems,
        received_register(name),
    )


def _table_lines(name: str) -> list[TableLine]:
    """List a table's lines as they are read, with the corrections of one that was handed in."""
    root, settings = workspace(), current_settings()
    lines = table_lines(root, name, settings)
    if name not in SIDE_TABLES or all(line.own for line in lines):
        return lines
    corrected = {
        (table.file, sheet, row): {field: cells[index] for field, cells in table.cells.items()}
        for table in side_tables(root, name, settings.reading, (settings.failures, settings.errors))
        for index, (sheet, row) in enumerate(zip(table.sheets(), table.row.tolist(), strict=True))
        if table.fate[index] != Fate.EXCLUDED
    }
    places = ((line, (line.file, line.sheet, line.row)) for line in lines)
    return [replace(line, cells=corrected[place]) for line, place in places if place in corrected]


def _asked_line(values: "MultiDict[str, str]") -> tuple[str, TableLine]:
    name = values["table"]
    if name not in (*SIDE_TABLES, "corrections"):
        abort(404)
    asked = values["file"], values.get("sheet"), values.get("row", type=int)
    lines = _table_lines(name)
    return name, next((x for x in lines if (x.file, x.sheet, x.row) == asked), None) or abort(404)


def _typed_values(name: str, given: dict[str, str] | None = None) -> dict[str, str]:
    """Read a line from the form. The fields that are `given` are not in it."""
    values, kind = {}, SIDE_TABLES.get(name) or abort(400)
    with Typed() as typed:
        for field in kind.fields:
            text: str | None
            if given and field.name in given:
                text = given[field.name]
            elif field.name == "author":
                text = typed.author()
            elif (name, field.name) == ("returns", "date"):  # a return is dated when it is made
                text = str(today(current_settings()))
            else:
                text = (typed.required_text if field.name in kind.required else typed.text)(
                    field.name
                )
            if text and field.kind in ("number", "count"):
                text = f"{typed.number(field.name) or 0:.15g}"
            elif text and field.kind in ("day", "moment") and field.name in request.form:
                text = (typed.day(field.name) or "").replace("T", " ")
            values[field.name] = text or ""
    return values


@contextmanager
def _faults_at_fields(name: str) -> Iterator[None]:
    """Show a new line's faults at the form's fields, since the line is not in its file yet."""
    try:
        yield
    except FaultbookError as error:
        raise FaultbookError(
            problem("field.line", column=p.column.split(", ")[0], fault=p.message_phrase)
            if p.row and p.column and p.message_phrase and named_table(p.file or "") == name
            else p
            for p in error.problems
        ) from None
