"""Puts the page together: its screens, its guards, and how a refusal is shown."""

import secrets
from collections.abc import Sequence

from flask import (
    Flask,
    Response,
    current_app,
    g,
    make_response,
    redirect,
    render_template,
    request,
    url_for,
)
from flask.typing import ResponseReturnValue
from jinja2 import StrictUndefined
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from faultbook.audit.system_errors import file_problem, unexpected_problem
from faultbook.messages.problems import FaultbookError, Problem, problem
from faultbook.page import guards, navigation, wording
from faultbook.page.screens import (
    adjustments,
    assumptions,
    book,
    books,
    bundles,
    corrections,
    coverage,
    delivery,
    home,
    issue,
    questions,
    register_grid,
    registers,
    run,
    spellings,
    start,
    station_answers,
    stations,
    workbench_fits,
    workbench_models,
)
from faultbook.page.site import Site, site

_ANYWHERE = (home, start, bundles, workbench_fits, workbench_models)
_IN_A_WORKSPACE = (
    *(books, delivery, book, spellings),
    *(questions, station_answers, coverage, corrections, adjustments),
    *(assumptions, stations, registers, register_grid),
    *(run, issue),
)
_STATUS = {"foreign_form": 403, "changed_elsewhere": 409}
_MOST_FIELDS = 10_000


def create_app(opened: Site) -> Flask:
    app = Flask(__name__)
    app.extensions["faultbook"] = opened
    app.config.update(
        SECRET_KEY=secrets.token_bytes(),
        # A browser shares cookies between ports, and two pages may be open.
        SESSION_COOKIE_NAME=f"faultbook-{opened.port}",
        SESSION_COOKIE_SAMESITE="Lax",
        MAX_CONTENT_LENGTH=guards.UPLOAD_BYTES,
        MAX_FORM_PARTS=_MOST_FIELDS,
    )
    app.jinja_env.undefined = StrictUndefined
    app.jinja_env.lstrip_blocks = True
    app.jinja_env.filters.update(wording.FILTERS)
    app.jinja_env.tests.update(wording.TESTS)
    app.jinja_env.globals.update(
        wording.FUNCTIONS | navigation.FUNCTIONS, site=opened, upload_bytes=guards.UPLOAD_BYTES
    )
    for screen in (*_ANYWHERE, *_IN_A_WORKSPACE):
        app.register_blueprint(screen.screen)
    for check in (guards.admit, _require_workspace, _wait_for_other_writers):
        app.before_request(check)
    app.teardown_request(_let_next_write)
    app.after_request(guards.protect)
    app.after_request(wording.remember_language)
    app.register_error_handler(Exception, _explain_error)
    return app


def _require_workspace() -> ResponseReturnValue | None:
    needed = request.blueprint in {screen.screen.name for screen in _IN_A_WORKSPACE}
    return redirect(url_for("home.show"), 303) if needed and not site().has_workspace else None


def _wait_for_other_writers() -> None:
    """Let one form write at a time. Two tabs could else both find a file unchanged."""
    if request.method == "POST":
        g.writing = site().writing.acquire()


def _let_next_write(_error: BaseException | None) -> None:
    if g.pop("writing", False):
        site().writing.release()


def _explain_error(error: Exception) -> Response:
    if isinstance(error, FaultbookError):
        return _show_problems(error.problems, _STATUS.get(error.problems[0].kind, 422))
    if isinstance(error, RequestEntityTooLarge):
        return _show_problems([wording.too_large()], 413)
    if isinstance(error, HTTPException):
        code = "no_such_page" if error.code == 404 else "bad_request"
        return _show_problems([problem(code)], error.code or 400)
    if isinstance(error, OSError):
        return _show_problems([file_problem(error)], 422)
    current_app.logger.error("%s failed", request.endpoint, exc_info=error)
    return _show_problems([unexpected_problem(error)], 500)


def _show_problems(problems: Sequence[Problem], status: int) -> Response:
    return make_response(render_template("refused.html", problems=problems), status)
