"""The workbench's first screen: fit and test distributions. It needs no workspace."""

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue
from werkzeug import Response

from faultbook.ingest.cells import Unreadable
from faultbook.messages.problems import FaultbookError, Problem, refusal
from faultbook.page.fields import Typed, read_number
from faultbook.page.last_run import last_results
from faultbook.page.navigation import go
from faultbook.page.saving import safe_name
from faultbook.page.wording import decimal_mark, say
from faultbook.page.workbench import samples
from faultbook.page.workbench.fits import result_of_study
from faultbook.page.workbench.result import subscripts_html
from faultbook.results.document import Results

screen = Blueprint("workbench_fits", __name__)
screen.add_app_template_filter(subscripts_html, "subscripts")

_SAMPLES = ("up_times", "repair_times", "times_between_errors", "recovery_times")


@screen.get("/workbench")
def show() -> ResponseReturnValue:
    results = last_results()
    problems: tuple[Problem, ...] = ()
    try:
        sample = _chosen_sample(results)
    except FaultbookError as error:  # shown beside the fields that can mend it
        sample, problems = None, error.problems
    answer = result_of_study(sample) if sample else None
    if answer and "download" in request.args:
        return answer.send(request.args["download"])
    page = render_template(
        "workbench_fits.html",
        results=results,
        types=samples.device_types(results) if results else {},
        samples=[(name, say(f"workbench.fits.sample.{name}")) for name in _SAMPLES],
        answer=answer,
        problems=problems,
        pasted=_refused_paste() if problems else "",
    )
    return page, 422 if problems else 200


@screen.post("/workbench/paste")
def paste() -> Response:
    with Typed() as typed:
        typed.required_text("pasted")
    ticket = samples.keep_column(_pasted_name(), request.form["pasted"].encode("utf-8-sig"))
    return go(".show", ticket=ticket)


@screen.post("/workbench/drop")
def drop() -> Response:
    file = request.files["file"]
    return go(".show", ticket=samples.keep_column(safe_name(file.filename or ""), file.read()))


def _pasted_name() -> str:
    return say("workbench.fits.pasted_name") + ".csv"


def _refused_paste() -> str:
    """Return the text that was pasted, so that it can be mended in its field."""
    file = samples.kept_file(request.args["ticket"]) if "ticket" in request.args else None
    if file is None or file.name != _pasted_name():
        return ""
    return file.read_text("utf-8-sig", errors="replace")


def _chosen_sample(results: Results | None) -> samples.StudiedSample | None:
    chosen = request.args
    if "ticket" in chosen:
        return samples.study_column(samples.kept_file(chosen["ticket"]), chosen, _resolution())
    if results is None or "source" not in chosen:
        return None
    kind, _, name = chosen["source"].partition(":")
    study = samples.study_of_type if kind == "type" else samples.study_of_station
    return study(results, name, chosen.get("sample", _SAMPLES[0]))


def _resolution() -> float | None:
    text = request.args.get("resolution", "").strip()
    try:
        return read_number(text, decimal_mark(), share=False) if text else None
    except Unreadable:
        raise refusal("bad_resolution", given=text) from None
