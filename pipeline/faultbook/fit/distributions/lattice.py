"""Refits of many tables of counts, from a lattice of parameters around the data's own fit.

All the tables have the same cells, so the cells' derivatives at a lattice point serve them all.
Each table starts at its likeliest point, from which one Newton step is nearly always enough.
"""

from collections.abc import Sequence

import numpy as np

from faultbook.fit.distributions.family import FittedMember
from faultbook.fit.distributions.likelihood import Between, Intervals
from faultbook.fit.distributions.newton import maximise, to_resample
from faultbook.fit.distributions.sample import Floats

_FEW_EVENTS = 60


def _hexagon(rings: int, spacing: float) -> Floats:
    reach = range(-rings, rings + 1)
    points = [(i + j / 2, j * 3**0.5 / 2) for i in reach for j in reach if abs(i + j) <= rings]
    return spacing * np.array(points).T


# In standard errors. With many events the log-likelihood is nearly quadratic, so fewer will do.
_LINE, _FINE, _COARSE = np.arange(-5.0, 6)[None], _hexagon(3, 1.2), _hexagon(2, 1.6)


class Lattice:
    def __init__(self, fitted: FittedMember, rows: Sequence[Intervals], events: int) -> None:
        self._family, self._rows, self._tolerance = fitted.family, rows, to_resample(events)
        points = _LINE if fitted.family.size == 1 else _FINE if events < _FEW_EVENTS else _COARSE
        theta = fitted.family.moved(fitted.theta, fitted.errors @ points)
        found = np.concatenate([part.log_chances(fitted.family, theta) for part in rows], axis=1)
        # By point, derivative and row. A point too wild to be worked out is never the likeliest.
        self._theta, self._derivatives = theta, np.ascontiguousarray(found.transpose(2, 0, 1))
        self._values = np.fmax(self._derivatives[:, 0], -np.finfo(np.float32).max).T

    def refit(self, tables: Sequence[Floats]) -> Floats:
        """One table for each set of rows, with a column for each sample."""
        counts = np.concatenate(tables).T.copy()
        best = (counts @ self._values).argmax(axis=1)
        totals = np.einsum("sr,smr->ms", counts, self._derivatives[best])
        terms = [Between(*pair) for pair in zip(self._rows, tables, strict=True)]
        return maximise(self._family, terms, self._theta[:, best], self._tolerance, totals)
