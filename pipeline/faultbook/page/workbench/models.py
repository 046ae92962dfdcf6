"""A model, solved for what was typed, as tables and figures."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from faultbook.models import flow
from faultbook.models.arrays import Array
from faultbook.page.wording import language, say
from faultbook.page.workbench.model_form import ModelForm
from faultbook.page.workbench.result import (
    ResultCell,
    ResultTable,
    WorkbenchResult,
    WrittenNumber,
    number_cell,
)
from faultbook.report.figures.values import format_share
from faultbook.report.locale import Locale
from faultbook.results.safety import Station
from faultbook.solving.api import SolvedModel, solve_graph, solve_inputs
from faultbook.solving.drawings import (
    draw_flow_sweep,
    flow_drawings,
    graph_drawings,
    paper_drawings,
    sweep_drawings,
)
from faultbook.solving.labels import model_label, output_label
from faultbook.solving.model_table import MODELS

_FLOW_OUTPUTS = ("q", "accident_rate_per_h", "expected_damage")
_MISPRINTED = "rest_h_published"  # for comparing with the paper, and no guide to rest


def result_of_model(form: ModelForm, station: Station | None, invented: bool) -> WorkbenchResult:
    """Solve the model, and sweep one input if the form asks for it. The form has no faults."""
    if form.model.graph:
        return _result_of_flow(form.model.graph, form, invented)
    solved = solve_inputs(form.model.name, form.inputs)
    names = [name for name in solved.outputs if name != _MISPRINTED]
    tables = [_outputs_table({name: _output_cells(solved, name)[0] for name in names})]
    curves = paper_drawings(solved)
    if form.swept:
        swept = solve_inputs(solved.model, {**form.inputs, form.swept.key: form.sweep_values})
        curves = sweep_drawings(swept)
        tables.append(_sweep_table(form, {name: _output_cells(swept, name) for name in curves}))
    graphs = graph_drawings(solved)
    return WorkbenchResult(
        title=model_label(solved.model, Locale(language())),
        sentences=[],
        cautions=[_say(f"caution.{key}") for key in _cautions(solved, station)],
        tables=[*tables, _inputs_table(form)],
        drawings=curves | graphs if form.swept else graphs | curves,
        invented=invented,
    )


def _result_of_flow(graph: flow.Graph, form: ModelForm, invented: bool) -> WorkbenchResult:
    solution = solve_graph(graph, form.numbers)
    outputs = {name: number_cell(float(getattr(solution, name))) for name in _FLOW_OUTPUTS}
    tables = [_outputs_table({"horizon_h": number_cell(graph.horizon_h, 12), **outputs})]
    drawings = flow_drawings(graph, form.numbers, solution)
    if form.swept:
        key, values = form.swept.key, form.sweep_values
        swept = solve_graph(graph, {**form.numbers, key: values})
        columns: dict[str, Array] = {
            name: np.broadcast_to(getattr(swept, name), values.shape) for name in _FLOW_OUTPUTS
        }
        drawings = {"q": partial(draw_flow_sweep, graph, key, values, columns["q"]), **drawings}
        cells = {name: list(map(number_cell, column.tolist())) for name, column in columns.items()}
        tables.append(_sweep_table(form, cells))
    if form.numbers:
        tables.append(_inputs_table(form))
    return WorkbenchResult(graph.name, [], [], tables, drawings, invented)


def _cautions(solved: SolvedModel, station: Station | None) -> Iterator[str]:
    """Yield the keys of what a reader could take wrongly, or could miss beside the report."""
    model, case = solved.model, solved.first_case
    yield "no_interval"
    if station:
        yield from _starting_cautions(model, station)
    if model.startswith("mmi"):
        yield "k_a"
        if station and station.history.mmi.voted:
            yield "voted"
    if model == "tmr" and not case["beta"]:
        yield "no_beta"
    if model == "tmr" and station:
        yield "what_if" if station.history.tmr.what_if else "one_unit"
    if model == "tmr" and solved.given.law.family != "exponential":
        yield "markov"
    if "max_diagnosis_h" in solved.outputs and solved.outputs["max_diagnosis_h"] < 0:
        yield "no_period"
    if model == "fatigue" and not case["usual_rest_h"]:
        yield "unrested"
    if model == "ergatic" and station and station.history.ergatic.declared:
        yield "declared_staff"
    if station and MODELS[model].takes_law:
        fitted = station.history.tmr if model == "tmr" else station.history.ergatic
        if fitted.repair_law != solved.given.law.family:
            yield "other_distribution"


def _starting_cautions(model: str, station: Station) -> Iterator[str]:
    """Yield the keys of the starting values that the station's own events do not bear out."""
    inputs = station.history.mmi.inputs
    if model.startswith("mmi") and not inputs["failure_rate_per_h"].value:
        yield "no_failure"
    if model not in ("fatigue", "tmr") and inputs["repair_rate_per_h"].basis != "fitted":
        yield "repair_not_own"
    if model != "tmr" and not station.history.operator.logged:
        yield "errors_not_own"
    elif model != "tmr" and not inputs["error_rate_per_h"].value:
        yield "no_error"


def _output_cells(solved: SolvedModel, name: str) -> list[ResultCell]:
    """Return an output's value in each case. A share near 1 is written by its gap to 1."""
    output = next(one for one in MODELS[solved.model].outputs if one.name == name)
    values = solved.outputs[name].ravel().tolist()
    if not output.complement:
        return list(map(number_cell, values))
    rests = np.sum([solved.outputs[other].ravel() for other in output.complement], axis=0)
    locale = Locale(language())
    return [
        WrittenNumber(value, format_share(value, float(rest), locale, 6))
        for value, rest in zip(values, rests, strict=True)
    ]


def _outputs_table(cells: Mapping[str, ResultCell]) -> ResultTable:
    rows = [[output_label(name, Locale(language())), cell] for name, cell in cells.items()]
    return ResultTable(_say("outputs"), [_say("quantity"), _say("value")], rows)


def _inputs_table(form: ModelForm) -> ResultTable:
    rows = [[form.model.label(key), number_cell(x, 12)] for key, x in form.numbers.items()]
    if form.model.takes_law:
        family = f"report.family.{form.texts['repair_law'] or 'exponential'}"
        rows.append([form.model.label("repair_law"), Locale(language()).text(family)])
    return ResultTable(_say("inputs"), [_say("quantity"), _say("value")], rows)


def _sweep_table(form: ModelForm, columns: Mapping[str, list[ResultCell]]) -> ResultTable:
    heads = [output_label(name, Locale(language())) for name in columns]
    along = map(number_cell, form.sweep_values.tolist())
    rows = list(zip(along, *columns.values(), strict=True))
    return ResultTable(_say("sweep"), [form.model.label(form.texts["sweep"]), *heads], rows, 0)


def _say(key: str) -> str:
    return say(f"workbench.models.{key}")
