"""Start: make a workspace, open one or the example, and get blank books."""

import os
from functools import cache
from io import BytesIO
from pathlib import Path
from zoneinfo import available_timezones

from flask import Blueprint, abort, render_template, request, send_file
from werkzeug import Response

from faultbook.conventions import layout
from faultbook.deliveries.trial import numbered_paths
from faultbook.ingest.checking.check import DEFAULT_ZONE
from faultbook.ingest.templates.workbooks import TEMPLATES, template_bytes
from faultbook.messages.problems import refusal
from faultbook.page.fields import Typed
from faultbook.page.navigation import go
from faultbook.page.reading import known_stations
from faultbook.page.site import site
from faultbook.page.wording import language, say
from faultbook.settings.editing import record_settings
from faultbook.settings.loading import PARAMS
from faultbook.workspace.creating import init_workspace

screen = Blueprint("start", __name__)

_EXAMPLE = "faultbook-example"
_REGIONS = ("Africa", "America", "Asia", "Atlantic", "Australia", "Europe", "Indian", "Pacific")


@screen.get("/workspaces")
def show() -> str:
    return render_template(
        "start.html",
        new_folder=_propose_folder(),
        zones=zones(DEFAULT_ZONE),
        zone=DEFAULT_ZONE,
        others=[folder for folder in _workspaces_near() if folder != site().folder],
        templates=TEMPLATES,
    )


@screen.post("/start/make")
def make() -> Response:
    with Typed() as typed:
        folder = _typed_folder(typed)
        zone, since = (
            typed.required_text("timezone"),
            typed.required_text("since") and typed.day("since"),
        )
        if (folder / PARAMS).exists():
            typed.refuse("folder", "has_workspace")
    _require_idle()
    init_workspace(folder, timezone=zone, since=since)
    report = {"report.language": language(), "report.organisation": typed.text("organisation")}
    record_settings(folder, report)
    site().switch_to(folder)
    return go("home.show", say("start.made"))


@screen.post("/start/open")
def open_other() -> Response:
    with Typed() as typed:
        if not ((folder := _typed_folder(typed)) / PARAMS).is_file():
            typed.refuse("folder", "no_workspace")
    _require_idle()
    site().switch_to(folder)
    return go("home.show")


@screen.post("/start/example")
def open_example() -> Response:
    _require_idle()
    if not ((folder := _neighbourhood() / _EXAMPLE) / PARAMS).is_file():
        init_workspace(folder, example=True)
        record_settings(folder, {"report.language": language()})
    site().switch_to(folder)
    return go("home.show", say("start.example_opened"))


@screen.get("/blank/<name>.xlsx")
def blank(name: str) -> Response:
    if name not in TEMPLATES:
        abort(404)
    content = template_bytes(name, language(), known_stations() if site().has_workspace else [])
    return send_file(BytesIO(content), download_name=f"{name}.xlsx", as_attachment=True)


@cache
def zones(chosen: str) -> list[tuple[str, str]]:
    names = {zone for zone in available_timezones() if zone.startswith(_REGIONS)}
    return [(zone, zone) for zone in sorted({*names, "UTC", chosen})]


def _typed_folder(typed: Typed) -> Path:
    """Read a typed folder, without the quotes that Windows' "Copy as path" adds."""
    typed.required_text("folder")
    written = request.form.get("folder", "").strip().strip('"')
    if "\0" in written:
        abort(400)
    return (_neighbourhood() / os.path.expanduser(written)).resolve()  # noqa: PTH111


def _require_idle() -> None:
    if site().busy:
        raise refusal("run_in_progress")


def _neighbourhood() -> Path:
    return site().folder.parent if site().has_workspace else site().folder


def _workspaces_near() -> list[Path]:
    near = _neighbourhood()
    folders = [near, *sorted(near.glob("*/"))]
    return [f for f in folders if os.path.isfile(f / PARAMS) and os.path.isdir(f / layout.RAW)]  # noqa: PTH112, PTH113


def _propose_folder() -> Path:
    """Propose the folder that was named if it is empty, and else a new one inside it."""
    near = _neighbourhood()
    if all(layout.is_litter(entry.name) or entry.name == _EXAMPLE for entry in near.glob("*")):
        return near
    return next(
        folder for folder in numbered_paths(near / say("start.folder_name")) if not folder.exists()
    )
