"""The array type that every model takes and returns."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]


def floats(values: ArrayLike) -> Array:
    return np.asarray(values, dtype=np.float64)


def ratio(top: ArrayLike, bottom: ArrayLike, if_zero: float = np.inf) -> Array:
    """Return top / bottom, or `if_zero` where the bottom is 0."""
    bottom = floats(bottom)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.where(bottom == 0, if_zero, floats(top) / bottom)


def at_least_one(expected: ArrayLike) -> Array:
    """Return the chance of a Poisson event when `expected` are due: 1 − exp(−expected)."""
    return floats(-np.expm1(-floats(expected)))
