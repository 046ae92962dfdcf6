"""Runs a model for every combination of its inputs' values."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from faultbook.messages.problems import refused
from faultbook.solving.api import solve_model
from faultbook.solving.input_checks import numbers
from faultbook.solving.model_table import MODELS

MOST_ROWS = 100_000


@dataclass(frozen=True)
class Row:
    """One combination: the inputs go by their flags' names."""

    inputs: Mapping[str, float]
    outputs: Mapping[str, float]


def sweep(
    name: str, values: Mapping[str, Sequence[str]], fixed: Mapping[str, str | None]
) -> list[Row]:
    """`values` holds each numeric input's values by key; the last one varies fastest."""
    inputs = {one.key: one for one in MODELS[name].inputs}
    if (count := math.prod(map(len, values.values()))) > MOST_ROWS:
        raise refused("model_input.sweep", count=count, most=MOST_ROWS)
    # One by one, so that a fault shows the value as it was typed.
    numbers([(inputs[key], text) for key, texts in values.items() for text in texts])
    axes = [[float(text) for text in texts] for texts in values.values()]
    grid = {k: g.ravel() for k, g in zip(values, np.meshgrid(*axes, indexing="ij"), strict=True)}
    outputs = {k: np.ravel(v) for k, v in solve_model(name, **grid, **fixed).items()}
    return [
        Row(
            {inputs[key].name: float(column[row]) for key, column in grid.items()},
            {key: float(column[row]) for key, column in outputs.items()},
        )
        for row in range(count)
    ]
