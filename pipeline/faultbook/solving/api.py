"""One model alone, with its inputs checked: what `faultbook model` and Python users call."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from faultbook.messages.problems import refusal
from faultbook.models import flow
from faultbook.models.arrays import Array
from faultbook.solving import solvers
from faultbook.solving.flow_checks import solve_checked
from faultbook.solving.flow_file import read_graph
from faultbook.solving.input_checks import CheckedInputs, check_inputs, check_numbers, existing_file
from faultbook.solving.model_table import MODELS, Input
from faultbook.solving.yaml_entry import suggest_choices

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class SolvedModel:
    """A model's outputs with what they came from. All arrays have one shape: a case in each place.

    `choices` are the inputs that are not numbers of a case, such as the repair distribution.
    """

    model: str
    given: CheckedInputs
    choices: Mapping[str, object]
    outputs: Mapping[str, Array]

    @property
    def shape(self) -> tuple[int, ...]:
        return next(iter(self.given.numbers.values())).shape

    @property
    def swept(self) -> list[str]:
        """Return the keys of the inputs that take several values, in the order given."""
        numbers = self.given.numbers
        return [key for key in self.given.stated if key in numbers and np.ptp(numbers[key])]

    @property
    def first_case(self) -> dict[str, float]:
        return {key: float(values.flat[0]) for key, values in self.given.numbers.items()}

    def to_frame(self) -> "pd.DataFrame":
        """Return a row for each case: its inputs, with the defaults, and then its outputs."""
        import pandas as pd  # `faultbook model` starts faster without it

        columns = {**self.given.numbers, **self.outputs}
        return pd.DataFrame({name: values.ravel() for name, values in columns.items()})


class Outputs(Mapping[str, float | Array]):
    """A model's outputs, read-only, as `outputs.k_h` or `outputs["k_h"]`."""

    __slots__ = ("_solved", "_values")

    def __init__(self, solved: SolvedModel) -> None:
        self._solved = solved
        self._values = {key: x if solved.shape else float(x) for key, x in solved.outputs.items()}

    def __getitem__(self, name: str) -> float | Array:
        return self._values[name]

    def __getattr__(self, name: str) -> float | Array:
        if name.startswith("_") or name not in self._values:
            raise AttributeError(f"there is no output {name}")
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        if self._solved.shape:
            return f"Outputs(<arrays of shape {self._solved.shape}: {', '.join(self)}>)"
        return f"Outputs({self._values})"

    def _repr_html_(self) -> str:
        from faultbook.results.display import table_html

        return table_html(self._solved.to_frame()[[*self._solved.swept, *self]])


def solve_model(name: str, /, **inputs: ArrayLike | os.PathLike[str] | None) -> Outputs:
    """Solve "mmi", "mmi-coupled", "tmr", "fatigue" or "ergatic".

    The inputs are the flags of `faultbook model NAME`, with _ for -. Numbers give numbers, and
    arrays broadcast to give arrays. A mean time or a limit may be infinite.
    Raises FaultbookError, naming the input, when one is missing, unknown or out of range.

    >>> solve_model("tmr", channel_rate=0.001, diagnosis_h=8, repair_h=2).mttf_h
    17500.0
    """
    return Outputs(solve_inputs(name, inputs))


def solve_inputs(name: str, inputs: Mapping[str, object]) -> SolvedModel:
    """Check the inputs and solve the model. An input of None is one that was not given."""
    if not isinstance(name, str) or name not in MODELS:
        remedy = suggest_choices(str(name), list(MODELS))
        raise refusal("usage.model", name=str(name), remedy=remedy)
    named = {key.replace("-", "_"): value for key, value in inputs.items() if value is not None}
    given = check_inputs(MODELS[name], named)
    found = getattr(solvers, MODELS[name].solver)(given)
    shape = next(iter(given.numbers.values())).shape
    choices = {key: value for key, value in named.items() if key not in given.numbers}
    return SolvedModel(name, given, choices, {key: np.full(shape, x) for key, x in found.items()})


def solved_model_of(outputs: Outputs) -> SolvedModel:
    """Return the model and the inputs behind these outputs, which they keep to themselves."""
    return outputs._solved


class SolvedFlow(flow.FlowSolution):
    """A flow graph's solution with what it came from, which `plot` needs. Neither is a field."""

    __slots__ = ("graph", "quantities")

    graph: flow.Graph
    quantities: Mapping[str, Array]


def solve_flow(path: str | os.PathLike[str], /, **quantities: ArrayLike) -> flow.FlowSolution:
    """Solve the flow graph in a YAML file, given the fitted quantities that it names.

    Arrays broadcast; the measures are then ranked by the first element.
    Raises FaultbookError, with the line, when the file is at fault.
    """
    graph = read_graph(existing_file(path), os.fspath(path))
    numbers = _check_quantities(quantities)
    solved = SolvedFlow(**vars(solve_checked(graph, numbers)))
    solved.graph, solved.quantities = graph, numbers
    return solved


def solve_graph(graph: flow.Graph, quantities: Mapping[str, object]) -> flow.FlowSolution:
    """Check the quantities that a user gave, and solve the graph with them."""
    return solve_checked(graph, _check_quantities(quantities))


def _check_quantities(quantities: Mapping[str, object]) -> Mapping[str, Array]:
    given = []
    for name, value in quantities.items():
        if name not in flow.QUANTITIES:
            raise refusal(
                "usage.quantity", name=name, remedy=suggest_choices(name, flow.QUANTITIES)
            )
        if name in flow.RATES:
            given.append((Input(name, "not_negative", "a rate per hour."), value))
        else:
            given.append((Input(name, "share", "a probability."), value))
    return check_numbers(given)
