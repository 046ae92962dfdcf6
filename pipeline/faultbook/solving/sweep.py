"""Solves a model for every combination of its inputs' values."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from faultbook.messages.problems import refusal
from faultbook.solving.api import SolvedModel, solve_inputs
from faultbook.solving.input_checks import check_numbers
from faultbook.solving.model_table import MODELS

MOST_ROWS = 100_000


@dataclass(frozen=True)
class SweepRow:
    """One combination. The inputs go by their flags' names."""

    inputs: Mapping[str, float]
    outputs: Mapping[str, float]


def solve_sweep(
    name: str, values: Mapping[str, Sequence[str]], choices: Mapping[str, str | None]
) -> SolvedModel:
    """Solve for every combination of the values, which go by key. The last varies fastest."""
    inputs = {one.key: one for one in MODELS[name].inputs}
    count = math.prod(map(len, values.values()))
    if count > MOST_ROWS:
        raise refusal("model_input.sweep", count=count, most=MOST_ROWS)
    # One by one, so that a fault shows the value as it was typed.
    check_numbers([(inputs[key], text) for key, texts in values.items() for text in texts])
    axes = [[float(text) for text in texts] for texts in values.values()]
    grid = {k: g.ravel() for k, g in zip(values, np.meshgrid(*axes, indexing="ij"), strict=True)}
    return solve_inputs(name, {**grid, **choices})


def sweep_rows(solved: SolvedModel) -> list[SweepRow]:
    """Return a row for each case, with the inputs that were given and all outputs."""
    numbers = solved.given.numbers
    stated = [key for key in solved.given.stated if key in numbers]
    inputs = {key.replace("_", "-"): numbers[key].ravel().tolist() for key in stated}
    outputs = {name: values.ravel().tolist() for name, values in solved.outputs.items()}
    return [
        SweepRow(
            {name: column[row] for name, column in inputs.items()},
            {name: column[row] for name, column in outputs.items()},
        )
        for row in range(math.prod(solved.shape))
    ]
