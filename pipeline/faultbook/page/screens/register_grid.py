"""A register that was handed in, as a grid in which its columns are chosen."""

from flask import Blueprint, abort, render_template, request
from werkzeug import Response

from faultbook.deliveries.books import stated_choices
from faultbook.ingest.checking.check import preview_side_table
from faultbook.ingest.checking.preview import Preview
from faultbook.ingest.side_tables import SIDE_TABLES
from faultbook.ingest.tables.headers import IGNORED
from faultbook.page.editing import Key, change_settings, current_settings
from faultbook.page.fields import Typed
from faultbook.page.grid import MOST_COLUMNS, columns_at, is_about
from faultbook.page.navigation import Paging, go_back
from faultbook.page.reading import raw_versions, received_register
from faultbook.page.saving import require_version
from faultbook.page.site import workspace
from faultbook.page.sources import column_changes
from faultbook.page.wording import say
from faultbook.settings.editing import REMOVE
from faultbook.settings.reading import SideSource

screen = Blueprint("register_grid", __name__)

_ROWS_A_PAGE = 100


@screen.get("/registers/grid")
def show() -> str:
    name, file, shown = _asked_register(request.args.get("table", ""))
    sizes = dict(shown.sheet_sizes)
    usual = next((s.sheet for s in shown.log.sheets if s.columns), next(iter(sizes), None))
    sheet = request.args["sheet"] if request.args.get("sheet", "") in sizes else usual
    paging = Paging.from_request(sizes.get(sheet, 0), _ROWS_A_PAGE)
    rows = shown.rows(sheet, paging.skipped + 1, _ROWS_A_PAGE) if sizes else []
    width = max((len(view.cells) for view in rows), default=0)
    return render_template(
        "register_grid.html",
        name=name,
        file=file,
        version=raw_versions()[file],
        fields=SIDE_TABLES[name].form.fields,
        source=shown.source,
        problems=shown.log.problems,
        sheets=list(sizes),
        sheet=sheet,
        columns=columns_at(shown.log, sheet, rows[0].row if rows else 1, width),
        rows=rows,
        is_about=is_about,
        paging=paging,
        proposed=has_proposals(shown),
    )


@screen.post("/registers/grid/column")
def change_column() -> Response:
    name, shown = _register_as_shown()
    position, row = (request.form.get(field, 0, type=int) for field in ("position", "row"))
    if not 0 < position <= MOST_COLUMNS:
        abort(400)
    with Typed() as typed:
        field = typed.choice("field", ("", IGNORED, *SIDE_TABLES[name].form.fields))
    columns = columns_at(shown.log, request.form.get("sheet"), row, position)
    changes = column_changes(shown.source, columns[position - 1], columns, field)
    change_settings({(*_key(name), *key): value for key, value in changes.items()})
    return go_back()


@screen.post("/registers/grid/source")
def change_source() -> Response:
    """Take the reader's proposals, forget all choices, or set the header's row and the station."""
    name, shown = _register_as_shown()
    changes: dict[Key, object]
    if "proposed" in request.form:
        changes = {_key(name): shown.proposed.model_dump(mode="json", exclude_defaults=True)}
    elif "forget" in request.form:
        changes = {_key(name): REMOVE}
    else:
        with Typed() as typed:
            given = {"header_row": typed.whole("header_row"), "station": typed.text("station")}
        changes = {(*_key(name), k): REMOVE if v is None else v for k, v in given.items()}
    change_settings(changes)
    return go_back(say("saved"))


def needs_a_look(name: str, file: str) -> bool:
    """Tell whether a register has faults, or columns that are not read."""
    shown = preview_side_table(workspace() / file, name)
    return bool(shown.log.problems or any(sheet.unread for sheet in shown.log.sheets))


def has_proposals(shown: Preview) -> bool:
    return stated_choices(shown.proposed) != stated_choices(shown.source)


def _asked_register(name: str) -> tuple[str, str, Preview]:
    file = (received_register(name) if name in SIDE_TABLES else None) or abort(404)
    source = current_settings().reading.tables.get(SIDE_TABLES[name].name, SideSource())
    return name, file, preview_side_table(workspace() / file, name, source)


def _register_as_shown() -> tuple[str, Preview]:
    name, file, shown = _asked_register(request.form["table"])
    require_version(workspace(), file, request.form["version"])
    return name, shown


def _key(name: str) -> Key:
    return "reading", "tables", name
