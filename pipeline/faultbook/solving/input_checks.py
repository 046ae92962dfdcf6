"""Checks the inputs that a user gives to one model."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from faultbook.conventions.distributions import DISTRIBUTIONS
from faultbook.messages.catalogue import phrase
from faultbook.messages.problems import FaultbookError, Problem, refusal
from faultbook.models.arrays import Array
from faultbook.models.repair import EXPONENTIAL, RepairLaw
from faultbook.solving.model_table import FAMILIES, LARGEST, SMALLEST, Input, Model, Range
from faultbook.solving.yaml_entry import suggest_choices


@dataclass(frozen=True)
class CheckedInputs:
    """A model's inputs. `numbers` have one shape and include the defaults.

    `stated` has the keys that the user gave, in the order given.
    """

    numbers: Mapping[str, Array]
    stated: tuple[str, ...]
    law: RepairLaw
    structure: Path | None


def check_inputs(model: Model, given: Mapping[str, object]) -> CheckedInputs:
    """Refuse inputs that are unknown, missing or out of range, and add the defaults."""
    known = [one.key for one in model.inputs]
    known += ["repair_law", "repair_shape"] * model.takes_law
    known += ["structure"] * model.takes_structure
    for key in given:
        if key not in known:
            raise refusal("usage.input", name=key, remedy=suggest_choices(key, known))
    missing = [one.name for one in model.inputs if not one.optional and one.key not in given]
    if missing:
        raise refusal("usage.missing", names=", ".join(missing))
    values = check_numbers([(one, given.get(one.key, one.default)) for one in model.inputs])
    return CheckedInputs(
        dict(zip(values, np.broadcast_arrays(*values.values()), strict=True)),
        tuple(given),
        _check_repair_law(given.get("repair_law"), given.get("repair_shape")),
        Path(str(given["structure"])) if "structure" in given else None,
    )


def existing_file(given: object) -> Path:
    """Return the path, or refuse it if it is not that of a file."""
    if not isinstance(given, str | os.PathLike) or not os.path.isfile(given):  # noqa: PTH113
        raise refusal("file_system.no_file", file=str(given))
    return Path(given)


def check_numbers(given: list[tuple[Input, object]]) -> dict[str, Array]:
    """Return the inputs that have a value as arrays that broadcast, or list every bad one."""
    values = {}
    problems: list[Problem] = []
    for one, value in given:
        try:
            if value is not None:
                values[one.key] = _check_array(one, value)
        except FaultbookError as error:
            problems += error.problems
    if problems:
        raise FaultbookError(problems)
    try:
        np.broadcast_shapes(*(array.shape for array in values.values()))
    except ValueError:
        shapes = ", ".join(f"{key} {array.shape}" for key, array in values.items() if array.ndim)
        raise refusal("model_input.shapes", shapes=shapes) from None
    return values


def _check_repair_law(family: object, shape: object) -> RepairLaw:
    family = "exponential" if family is None else family
    if not isinstance(family, str) or family not in FAMILIES:
        raise refusal(
            "model_input.family", value=str(family), remedy=suggest_choices(str(family), FAMILIES)
        )
    if family == "exponential":
        if shape is not None:
            raise refusal("usage.shape_alone")
        return EXPONENTIAL
    if shape is None:
        raise refusal("usage.no_shape", family=family)
    least, most = DISTRIBUTIONS[family].shape_range
    value = _check_array(Input("repair-shape", "positive", ""), shape)
    if value.ndim or not least <= value <= most:
        ends = {"least": f"{least:g}", "most": f"{most:g}"}
        raise refusal("model_input.shape", value=str(shape)[:80], family=family, **ends)
    return RepairLaw(family, float(value))


def _check_array(one: Input, value: object) -> Array:
    try:
        array = np.asarray(value)
        if array.dtype.kind not in "fiuUO" or not array.size:
            raise ValueError
        array = array.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        raise refusal("model_input.no_number", value=str(value)[:80], name=one.name) from None
    for rule, wrong in _range_faults(array, one.range).items():
        if wrong.any():
            raise refusal(
                "model_input.range",
                value=f"{array[wrong][0]:.15g}",
                name=one.name,
                rule=phrase(f"model_range.{rule}", least=f"{SMALLEST:g}", most=f"{LARGEST:g}"),
                help=one.help,
            )
    return array + 0.0  # -0.0 would turn an infinite time negative


def _range_faults(values: Array, within: Range) -> dict[str, np.ndarray]:
    own = {
        "not_negative": values < 0,
        "positive": values <= 0,
        "share": (values < 0) | (values > 1),
        "risk": (values <= 0) | (values >= 1),
        "count": (values < 1) | (values != np.floor(values)),
    }
    extreme = (values > LARGEST) | ((values > 0) & (values < SMALLEST))
    return {"finite": ~np.isfinite(values), within: own[within], "computable": extreme}
