"""`to_frame`: whatever the public functions return, as a DataFrame."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd

from faultbook.messages.problems import refusal
from faultbook.models import flow
from faultbook.results import frames
from faultbook.results.common import Result
from faultbook.results.document import Results
from faultbook.results.laws import LawStudy
from faultbook.solving.api import Outputs, solved_model_of
from faultbook.solving.yaml_entry import suggest_choices


def to_frame(
    source: Result | Outputs | flow.FlowSolution,
    table: str | None = None,
    *,
    window: frames.WindowName | None = None,
) -> pd.DataFrame:
    """Return results, a study or a model's outputs as a tidy table.

    - For results, `table` is "stations" (the default), "devices", "tasks", "adjustments",
      "warnings", "fits", "files", or the path of any other part of results.json, such as
      "stations.course" or "maintenance.claims". An unknown name lists them.
    - A study has a row for each distribution, best first.
    - The outputs of `solve_model` have a row for each case, with its inputs.
    - The outputs of `solve_flow` have a row for each case, or for each of the "measures".

    An estimate `x` gives the columns `x`, `x_lower` and `x_upper`. What is not known is missing,
    and never 0. `window` is "history", "quarter" or, for devices and their types, "trailing_year".
    By default it is the history, but for devices the trailing year, which their ranks are of.
    """
    if isinstance(source, Results):
        return _results_frame(source, table or "stations", window)
    _require_choice("window", window, [])
    if isinstance(source, Outputs):
        _require_choice("table", table, [])
        return solved_model_of(source).to_frame()
    if isinstance(source, flow.FlowSolution):
        _require_choice("table", table, ["measures"])
        return _flow_frame(source, measures=table is not None)
    if not isinstance(source, Result):
        raise refusal("usage.frame_source", name=type(source).__name__)
    if isinstance(source, LawStudy) and table is None:
        return frames.study_frame(source)
    _require_choice("table", table, frames.table_paths(type(source)))
    return frames.table_frame(source, table or "")


def _results_frame(results: Results, table: str, window: frames.WindowName | None) -> pd.DataFrame:
    paths = frames.table_paths(Results)
    if table not in paths:
        # The deeper paths are too many to list.
        _require_choice(
            "table", table, [*frames.SHORT_NAMES, *(p for p in paths if p.count(".") < 2)]
        )
    _require_choice("window", window, frames.WINDOWS.get(table, ()))
    return frames.results_frame(results, table, window)


def _require_choice(what: str, given: str | None, choices: Sequence[str]) -> None:
    if given is not None and given not in choices:
        remedy = suggest_choices(str(given), choices) if choices else None
        raise refusal(f"usage.frame_{what}", name=str(given), remedy=remedy)


def _flow_frame(solution: flow.FlowSolution, measures: bool) -> pd.DataFrame:
    if not measures:
        columns = {field.name: getattr(solution, field.name) for field in fields(flow.AccidentRisk)}
        by_operation = columns.pop("q_per_demand")
        return _cases_frame(columns | {f"q_per_demand_{k}": q for k, q in by_operation.items()})
    if not solution.measures:
        return pd.DataFrame(columns=[field.name for field in fields(flow.MeasureOutcome)])
    parts = [_cases_frame(vars(measure)) for measure in solution.measures]
    frame = pd.concat(parts).reset_index(names="case")
    return frame if frame["case"].any() else frame.drop(columns="case")


def _cases_frame(columns: dict[str, Any]) -> pd.DataFrame:
    """Make a row for each element of the arrays, once they are broadcast to one shape."""
    arrays = np.broadcast_arrays(*(np.nan if x is None else x for x in columns.values()))
    return pd.DataFrame({name: x.ravel() for name, x in zip(columns, arrays, strict=True)})
