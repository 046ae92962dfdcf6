"""The workbench's second screen: solve a model, and sweep one of its inputs."""

from flask import Blueprint, abort, render_template, request
from flask.typing import ResponseReturnValue

from faultbook.messages.problems import FaultbookError
from faultbook.page.last_run import last_results
from faultbook.page.remedies import problem_place
from faultbook.page.wording import language, say, word
from faultbook.page.workbench.model_form import ModelChoice, ModelForm, flow_graph_files
from faultbook.page.workbench.models import result_of_model
from faultbook.page.workbench.starting_values import starting_values
from faultbook.report.locale import Locale
from faultbook.solving.labels import model_label
from faultbook.solving.model_table import FAMILIES, MODELS

screen = Blueprint("workbench_models", __name__)


@screen.get("/workbench/models")
def show() -> ResponseReturnValue:
    results, value = last_results(), request.args.get("model", "mmi")
    model = ModelChoice.from_value(value) or abort(404)
    stations = {one.station: one for one in results.stations} if results else {}
    name = request.args.get("station", "")
    station = (stations.get(name) or abort(404)) if name else None
    form = ModelForm(model, starting_values(model.name, station), request.args)
    answer, refusals = None, []
    if not form.faults:
        try:
            answer = result_of_model(form, station, bool(station and results and results.invented))
        except FaultbookError as error:
            for problem in error.problems:
                place = problem_place(problem, language()) if problem.file else ""
                message = form.name_fields(problem.message_in(language()))
                refusals.append(f"{place}: {message}" if place else message)
    if answer and "download" in request.args:
        return answer.send(request.args["download"])
    page = render_template(
        "workbench_models.html",
        results=results,
        models=_list_models(),
        value=value,
        station=name,
        stations=[("", say("workbench.models.example")), *((one, one) for one in stations)],
        families=[(family, word(f"report.family.{family}")) for family in FAMILIES],
        form=form,
        answer=answer,
        refusals=refusals,
    )
    return page, 200 if answer else 422


def _list_models() -> list[tuple[str, str]]:
    locale = Locale(language())
    listed = [(name, model_label(name, locale)) for name in MODELS]
    for value in flow_graph_files():
        file = value.removeprefix("flow:")
        published = f"page.workbench.models.graph.{file}"
        name = word(published) if locale.has(published) else file
        listed.append((value, f"{model_label('flow', locale)}: {name}"))
    return listed
