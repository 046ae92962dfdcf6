"""Checks the inputs that a user gives to one model."""

from collections.abc import Mapping
from typing import cast

import numpy as np

from faultbook.messages.problems import FaultbookError, Problem, refusal
from faultbook.models.arrays import Array
from faultbook.models.repair import EXPONENTIAL, Family, RepairLaw
from faultbook.solving.model_table import FAMILIES, LARGEST, SMALLEST, Input, Model, Range
from faultbook.solving.yaml_entry import choices

USAGE = "usage"  # the kind of problem for a missing or unknown input

_SHAPES = {
    "weibull": (0.1, 100.0),
    "gamma": (0.01, 1000.0),
    "lognormal": (0.01, 6.0),
    "loglogistic": (1.01, 100.0),
}


def checked(model: Model, given: Mapping[str, object]) -> dict[str, Array]:
    """The model's numeric inputs by key, with their defaults, all of one shape."""
    known = [one.key for one in model.inputs]
    known += ["repair_law", "repair_shape"] * model.takes_law + [
        "structure"
    ] * model.takes_structure
    for key in given:
        if key not in known:
            raise refusal(USAGE, f"The model has no input {key}.", choices(key, known))
    if missing := [one.name for one in model.inputs if not one.optional and one.key not in given]:
        raise refusal(USAGE, f"No value is given for {', '.join(missing)}.", "Give each a value.")
    values = numbers([(one, given.get(one.key, one.default)) for one in model.inputs])
    return dict(zip(values, np.broadcast_arrays(*values.values()), strict=True))


def numbers(given: list[tuple[Input, object]]) -> dict[str, Array]:
    """Those that have a value, as arrays that broadcast together. Lists every bad one."""
    values = {}
    problems: list[Problem] = []
    for one, value in given:
        try:
            if value is not None:
                values[one.key] = _array(one, value)
        except FaultbookError as error:
            problems += error.problems
    if problems:
        raise FaultbookError(problems)
    try:
        np.broadcast_shapes(*(array.shape for array in values.values()))
    except ValueError:
        shapes = ", ".join(f"{key} {array.shape}" for key, array in values.items() if array.ndim)
        message = f"The arrays do not fit together: {shapes}."
        raise refusal("model_input", message, "Give arrays of one length.") from None
    return values


def repair_law(family: object, shape: object) -> RepairLaw:
    family = "exponential" if family is None else family
    if family not in FAMILIES:
        raise _bad("repair-law", "is not a known law", choices(str(family), FAMILIES), family)
    if family == "exponential":
        if shape is not None:
            raise refusal(USAGE, "repair-shape needs a repair-law other than exponential.")
        return EXPONENTIAL
    if shape is None:
        raise refusal(USAGE, f"The repair-law {family} needs a repair-shape.")
    least, most = _SHAPES[str(family)]
    value = _array(Input("repair-shape", "positive", ""), shape)
    if value.ndim or not least <= value <= most:
        complaint = f"must be one number from {least:g} to {most:g} for the {family} law"
        raise _bad("repair-shape", complaint, "Take the shape that faultbook fit gives.", shape)
    return RepairLaw(cast(Family, family), float(value))


def _array(one: Input, value: object) -> Array:
    try:
        array = np.asarray(value)
        if array.dtype.kind not in "fiuUO" or not array.size:
            raise ValueError
        array = array.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        remedy = "Write a number with a decimal point, as in 0.4 or 1e-6."
        raise _bad(one.name, "must be a number", remedy, value) from None
    for wrong, complaint in _faults(array, one.range):
        if wrong.any():
            raise _bad(one.name, complaint, f"{one.name}: {one.help}", f"{array[wrong][0]:.15g}")
    return array + 0.0  # -0.0 would turn an infinite time negative


def _faults(values: Array, within: Range) -> list[tuple[np.ndarray, str]]:
    own = {
        "not_negative": (values < 0, "cannot be negative"),
        "positive": (values <= 0, "must be above 0"),
        "share": ((values < 0) | (values > 1), "must lie between 0 and 1"),
        "risk": ((values <= 0) | (values >= 1), "must be above 0 and below 1"),
        "count": ((values < 1) | (values != np.floor(values)), "must be a whole number, 1 or more"),
    }
    extreme = (values > LARGEST) | ((values > 0) & (values < SMALLEST))
    return [
        (~np.isfinite(values), "must be a finite number"),
        own[within],
        (extreme, f"is outside what can be computed, {SMALLEST:g} to {LARGEST:g}"),
    ]


def _bad(name: str, complaint: str, remedy: str, value: object) -> FaultbookError:
    message = f"{name} {complaint}."
    problem = Problem(kind="model_input", message=message, remedy=remedy, value=str(value)[:80])
    return FaultbookError([problem])
