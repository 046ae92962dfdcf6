"""One model alone, with its inputs checked: what `faultbook model` and Python users call."""

import os
from collections.abc import Iterator, Mapping

import numpy as np
from numpy.typing import ArrayLike

from faultbook.messages.problems import refused
from faultbook.models import flow
from faultbook.models.arrays import Array
from faultbook.solving import solvers
from faultbook.solving.flow_checks import solve_checked
from faultbook.solving.flow_file import read_graph
from faultbook.solving.input_checks import checked, file_path, numbers
from faultbook.solving.model_table import MODELS, Input
from faultbook.solving.yaml_entry import choices


class Outputs(Mapping[str, float | Array]):
    """A model's outputs, read-only, as `outputs.k_h` or `outputs["k_h"]`."""

    __slots__ = ("_values",)

    def __init__(self, values: Mapping[str, float | Array]) -> None:
        self._values = dict(values)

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
        return f"Outputs({self._values})"


def solve_model(name: str, /, **inputs: ArrayLike | os.PathLike[str] | None) -> Outputs:
    """Solve "mmi", "mmi-coupled", "tmr", "fatigue" or "ergatic".

    The inputs are the flags of `faultbook model NAME`, with _ for -. Numbers give numbers, and
    arrays broadcast to give arrays. A mean time or a limit may be infinite.
    Raises FaultbookError, naming the input, when one is missing, unknown or out of range.

    >>> solve_model("tmr", channel_rate=0.001, diagnosis_h=8, repair_h=2).mttf_h
    17500.0
    """
    if not isinstance(name, str) or name not in MODELS:
        raise refused("usage.model", name=str(name), remedy=choices(str(name), list(MODELS)))
    named = {key.replace("-", "_"): value for key, value in inputs.items() if value is not None}
    given = checked(MODELS[name], named)
    found = getattr(solvers, MODELS[name].solver)(given)
    shape = next(iter(given.numbers.values())).shape
    return Outputs(
        {key: np.full(shape, value) if shape else float(value) for key, value in found.items()}
    )


def solve_flow(path: str | os.PathLike[str], /, **quantities: ArrayLike) -> flow.Solution:
    """Solve the flow graph in a YAML file, given the fitted quantities that it names.

    Arrays broadcast; the measures are then ranked by the first element.
    Raises FaultbookError, with the line, when the file is at fault.
    """
    return solve_graph(read_graph(file_path(path), os.fspath(path)), quantities)


def solve_graph(graph: flow.Graph, quantities: Mapping[str, object]) -> flow.Solution:
    given = []
    for name, value in quantities.items():
        if name not in flow.QUANTITIES:
            raise refused("usage.quantity", name=name, remedy=choices(name, flow.QUANTITIES))
        if name in flow.RATES:
            given.append((Input(name, "not_negative", "a rate per hour."), value))
        else:
            given.append((Input(name, "share", "a probability."), value))
    return solve_checked(graph, numbers(given))
