"""Refits of many tables of counts, from a lattice of parameters around the data's own fit.

All the tables have the same cells, so the cells' derivatives at a lattice point serve them all.
Each table starts at its likeliest point, from which one Newton step is nearly always enough.
"""

from collections.abc import Sequence

import numpy as np

from faultbook.fit.distributions.estimate import FittedLaw
from faultbook.fit.distributions.family import VALUE, Derivatives, Family
from faultbook.fit.distributions.likelihood import Between, Intervals
from faultbook.fit.distributions.location_scale import WEIBULL, as_weibull
from faultbook.fit.distributions.newton import maximise, tolerance_to_resample
from faultbook.fit.distributions.sample import Floats

_FEW_EVENTS = 60


def _hexagon(rings: int, spacing: float) -> Floats:
    reach = range(-rings, rings + 1)
    points = [(i + j / 2, j * 3**0.5 / 2) for i in reach for j in reach if abs(i + j) <= rings]
    return spacing * np.array(points).T


# In standard errors. With many events the log-likelihood is nearly quadratic, so fewer will do.
_LINE, _FINE, _COARSE = np.arange(-5.0, 6)[None], _hexagon(3, 1.2), _hexagon(2, 1.6)


class Lattice:
    """The exponential's lattice holds the Weibull's derivatives, which include its own."""

    def __init__(self, fitted: FittedLaw, rows: Sequence[Intervals]) -> None:
        sample, family = fitted.data.sample, fitted.family
        self._family, self._rows, self._tolerance = family, rows, tolerance_to_resample(sample)
        points = _LINE if family.size == 1 else _FINE if sample.events < _FEW_EVENTS else _COARSE
        self._theta = family.move_theta(fitted.theta, fitted.errors @ points)
        wider: tuple[Family, Floats] = family, self._theta
        if family.size == 1:
            wider = WEIBULL, as_weibull(self._theta)
        found = np.concatenate([part.log_chances(*wider) for part in rows], axis=1)
        # By point, derivative and row. A point too wild to be worked out is never the likeliest.
        self._derivatives = np.ascontiguousarray(found.transpose(2, 0, 1))
        self._values = np.fmax(self._derivatives[:, VALUE], -np.finfo(np.float32).max).T

    def refit(self, tables: Sequence[Floats]) -> tuple[Floats, Derivatives]:
        """Return each sample's theta, and its log-likelihood at the nearest point of the lattice.

        There is one table for each set of rows, with a column for each sample.
        """
        counts = np.concatenate(tables).T.copy()
        best = (counts @ self._values).argmax(axis=1)
        totals = own = np.einsum("sr,smr->ms", counts, self._derivatives[best])
        if self._family.size == 1:
            value, by_a, _, by_a_twice, _, _ = totals
            own = np.array([value, by_a, by_a_twice])
        terms = [Between(*pair) for pair in zip(tables, self._rows, strict=True)]
        start = self._theta[:, best]
        return maximise(self._family, terms, start, self._tolerance, at_start=own), totals
