"""Run: choose the period, follow the stages, and read the report."""

from pathlib import Path

from flask import Blueprint, abort, render_template, request
from werkzeug import Response

from faultbook.audit.system_errors import unexpected_problem
from faultbook.conventions import layout
from faultbook.messages.catalogue import languages
from faultbook.messages.problems import FaultbookError, refusal
from faultbook.page.editing import Key, change_settings, current_settings
from faultbook.page.fields import Typed
from faultbook.page.first_page import word_first_page
from faultbook.page.guards import send_report_file
from faultbook.page.jobs import Job
from faultbook.page.last_run import inputs_version, is_stale, last_results, problems_of_last_run
from faultbook.page.navigation import go, go_back
from faultbook.page.periods import is_over, likely_period, period_lists, typed_period
from faultbook.page.site import FailedRun, site, workspace
from faultbook.page.wording import language
from faultbook.stages import STAGES
from faultbook.workspace.pipeline_file import find_added_stages
from faultbook.workspace.running import run_workspace

screen = Blueprint("run", __name__)

REPORT_FILES = ("report.pdf", "annex.pdf", "report.xlsx", "report.html", "results.json")


@screen.get("/run")
def show() -> str:
    if site().running:
        return render_template("running.html", job=site().run, stages=list(STAGES))
    results = last_results()
    return render_template(
        "run.html",
        settings=current_settings(),
        lists=period_lists(),
        is_over=is_over(likely_period()),
        problems=problems_of_last_run(),
        results=results,
        first_page=results and word_first_page(results, language()),
        stale=is_stale(),
        added_stages=_added_stages(),
        files=files_in(workspace() / layout.REPORT),
    )


@screen.post("/run")
def start() -> Response:
    with Typed() as typed:
        period, report_language = typed_period(typed), typed.choice("report_language", languages())
        until = typed.day("until") if "draft" in request.form else None
    if site().busy:
        raise refusal("run_in_progress")
    root, draft = workspace(), "draft" in request.form

    def work(job: Job[FailedRun | None]) -> FailedRun | None:
        try:
            run_workspace(
                root,
                period=period,
                language=report_language,
                draft=draft,
                until=until,
                added_stages=False,
                progress=job.note,
                cancel=job.cancel,
            )
        except FaultbookError as error:
            return FailedRun(error.problems, inputs_version(root))
        except Exception as error:  # noqa: BLE001 - the screen must stay usable for another run
            return FailedRun((unexpected_problem(error),), inputs_version(root))
        return None

    site().run, site().sealing = Job(work), None
    return go("run.show")


@screen.post("/run/cancel")
def cancel() -> Response:
    job = site().run
    if job:
        job.stop()
    return go("run.show")


@screen.post("/period")
def choose_period() -> Response:
    with Typed() as typed:
        changes: dict[Key, object] = {("period",): typed_period(typed)}
    if current_settings().draft_until:
        changes["draft_until",] = None
    change_settings(changes)
    return go_back()


@screen.get("/report/<name>")
def report(name: str) -> Response:
    if name not in REPORT_FILES:
        abort(404)
    results = last_results()
    prefix = f"{results.period}-{'draft-' * bool(results.draft_until)}" if results else ""
    path = workspace() / layout.REPORT / name
    return send_report_file(path, "download" in request.args, prefix + name)


def _added_stages() -> list[str]:
    try:
        return list(find_added_stages(workspace()))
    except FaultbookError:  # a run says what is wrong with the file
        return []


def files_in(folder: Path) -> list[str]:
    return [name for name in REPORT_FILES if (folder / name).is_file()]
