"""Distances between a distribution and units that were first observed at some age.

A unit at risk over some ages is expected to fail as often as the cumulative hazard H rises over
them. So the failures seen by each age are compared with the failures expected by then (M. Akritas,
"Pearson-type goodness-of-fit tests: the univariate case", Journal of the American Statistical
Association 83, 1988, 222-230). Both are taken as shares of all d failures, Fₙ and F, and put in the
formulas of goodness_exact.py with n = d.

Each simulated unit enters at the age of a real one, and fails when H has risen by a standard
exponential amount from there. So nothing need be known of the units that were never seen.
"""

import numpy as np

from faultbook.fit.distributions.censoring import Censoring
from faultbook.fit.distributions.estimate import FittedLaw
from faultbook.fit.distributions.family import Derivatives, Family, Law
from faultbook.fit.distributions.goodness_grouped import shares_below_edges
from faultbook.fit.distributions.likelihood import Censored, Exact, log_likelihood, logarithm_of
from faultbook.fit.distributions.location_scale import WEIBULL, as_weibull, evidence_of_shape
from faultbook.fit.distributions.newton import maximise
from faultbook.fit.distributions.sample import (
    SAME,
    Floats,
    Indices,
    Sample,
    log_time,
    mean_and_deviation,
)

# Beyond this many units, the time at risk is kept as observed and only the failures are drawn.
_MOST_UNITS_DRAWN = 1000
_TOLERANCE, _MOST_STEPS = 1e-2, 40


class _HazardRise(Exact):
    """Failures between neighbouring ages exp(y). Each adds the logarithm of the rise of H."""

    def derivatives(self, family: Family, theta: Floats) -> Derivatives:
        log_survival = family.log_survival_derivatives(self.y, theta)
        return logarithm_of(log_survival[:, :-1] - log_survival[:, 1:])


class EntryBootstrap:
    """A sample is its failures in each cell of age, and the units at risk there on average."""

    def __init__(self, fitted: FittedLaw) -> None:
        self.fitted, self._sample = fitted, fitted.data.sample
        self._ages = _choose_ages(fitted)
        self._y = log_time(self._ages)
        self.cost = 2 * len(self._ages)
        sample = self._sample
        entering, _ = self._count(fitted, _hazard(fitted, sample.entries)[:, None], sample.counts)
        exits = _hazard(fitted, sample.above_zero)[:, None]
        leaving, _ = self._count(fitted, exits, sample.counts)
        _, self._failures = self._count(fitted, exits, sample.counts * sample.observed)
        self._at_risk = leaving - entering

    def begin(self, rng: np.random.Generator, count: int) -> tuple[Floats | None, Floats]:
        observed = self._statistics(self._failures, self._at_risk)
        if not observed.size:  # the cells have no estimate, though the exact times have
            observed = self._statistics_at(
                self._failures, self._at_risk, self.fitted.theta[:, None]
            )
        return observed[:, 0], self.simulate(rng, count, self.fitted)

    def simulate(self, rng: np.random.Generator, count: int, truth: Law) -> Floats:
        sample = self._sample
        if sample.size > _MOST_UNITS_DRAWN:
            expected = (self._at_risk[:, 0] * np.diff(_hazard(truth, self._ages))).round(6)
            frozen = np.random.RandomState(rng.bit_generator)
            drawn = frozen.poisson(np.maximum(expected, 0), (count, len(expected))).T
            return self._statistics(drawn.astype(np.float64), self._at_risk.repeat(count, 1))
        units = np.arange(len(sample.time)).repeat(sample.counts.astype(np.intp))
        entries = _hazard(truth, sample.entries[units])[:, None]
        stops = np.minimum(_draw_stops(rng, sample, units), self._ages[-1])
        limits = _hazard(truth, stops)[:, None]
        ends = entries + rng.standard_exponential((len(units), count))
        exits, each = np.minimum(ends, limits), np.ones(len(units))
        entering, _ = self._count(truth, entries, each)
        leaving, _ = self._count(truth, exits, each)
        _, failures = self._count(truth, exits, (ends < limits).astype(np.float64))
        return self._statistics(failures, leaving - entering)

    def _count(self, law: Law, hazards: Floats, weights: Floats) -> tuple[Floats, Floats]:
        """Count units at these values of H: how much of each cell lies behind them, and where."""
        cells, samples = len(self._ages) - 1, hazards.shape[1]
        position = np.interp(hazards, _hazard(law, self._ages), np.arange(cells + 1.0))
        cell = np.minimum(position.astype(np.intp), cells - 1)
        place = (cell * samples + np.arange(samples)).ravel()
        weights = np.broadcast_to(weights.reshape(len(hazards), -1), hazards.shape)
        within, part = (
            np.bincount(place, x.ravel(), cells * samples).reshape(cells, samples)
            for x in (weights, weights * (position - cell))
        )
        beyond = within.sum(axis=0) - within.cumsum(axis=0)
        return beyond + part, within.astype(np.float64)

    def _statistics(self, failures: Floats, at_risk: Floats) -> Floats:
        """Refit each sample, and return the statistics of those that have an estimate."""
        family = self.fitted.family
        usable = (failures > 0).sum(axis=0) >= family.size
        if not usable.any():
            return np.empty((4, 0))
        failures, at_risk = failures[:, usable], at_risk[:, usable]
        terms, start = self._terms(failures, at_risk), self.fitted.theta[:, None]
        theta = maximise(family, terms, start, _TOLERANCE, most_steps=_MOST_STEPS)
        found = np.isfinite(theta).all(axis=0)
        if not found.any():
            return np.empty((4, 0))
        return self._statistics_at(failures[:, found], at_risk[:, found], theta[:, found])

    def _statistics_at(self, failures: Floats, at_risk: Floats, theta: Floats) -> Floats:
        family, total = self.fitted.family, failures.sum(axis=0)
        expected = at_risk * -np.diff(family.log_survival(self._y[:, None], theta), axis=0)
        expected /= expected.sum(axis=0)
        by_edge = expected.cumsum(axis=0)[:-1]
        gap = np.abs(failures.cumsum(axis=0)[:-1] / total - by_edge)
        squares = total * gap**2 * (expected[:-1] + expected[1:]) / 2
        anderson = (squares / np.maximum(by_edge * (1 - by_edge), 1e-9)).sum(axis=0)
        shape = np.zeros(len(total))
        if family.size == 1:
            terms = self._terms(failures, at_risk)
            shape = evidence_of_shape(log_likelihood(WEIBULL, terms, as_weibull(theta)))
        return np.array([anderson, gap.max(axis=0, initial=0), squares.sum(axis=0), shape])

    def _terms(self, failures: Floats, at_risk: Floats) -> list[Exact]:
        """Return Poisson's log-likelihood, Σ failures × ln ΔH − at risk × ΔH, as two terms."""
        leaving = -np.diff(at_risk, axis=0, prepend=0, append=0)
        return [_HazardRise(failures, self._y[:, None]), Censored(leaving, self._y[:, None])]


def _hazard(law: Law, ages: Floats) -> Floats:
    return -law.log_survival(log_time(ages))


def _choose_ages(fitted: FittedLaw) -> Floats:
    """Return the ends of cells that divide the failures expected, from the earliest entry on."""
    sample = fitted.data.sample
    ages = np.append(sample.entries, sample.above_zero)
    order = ages.argsort(kind="stable")
    ages, at_risk = ages[order], np.append(sample.counts, -sample.counts)[order].cumsum()
    expected = np.append(0, (at_risk[:-1] * np.diff(_hazard(fitted, ages))).cumsum())
    times = np.interp(expected[-1] * shares_below_edges(1), expected, ages)
    first, last = ages[0], ages[-1]
    if sample.observed[sample.above_zero == last].all():  # a simulated unit may outlast that one
        last += (last - first) / 2
    edges = max(fitted.step_groups, key=lambda group: group.events).edges_near(times)
    inside = (edges > first * (1 + SAME)) & (edges < last * (1 - SAME))
    return np.concatenate([[first], edges[inside], [last]])


def _draw_stops(rng: np.random.Generator, sample: Sample, units: Indices) -> Floats:
    """Return the age at which each unit's observation stops. That of a failed unit is drawn.

    Observation usually stops after a time, and sometimes at an age. The one that varies less
    among the censored units is taken to be independent of the entry.
    """
    running, counts = ~sample.observed, sample.counts
    if not running.any():
        return np.full(len(units), np.inf)
    _, of_ages = mean_and_deviation(sample.time[running], counts[running])
    _, of_times = mean_and_deviation((sample.time - sample.entries)[running], counts[running])
    origins = sample.entries * (of_times <= of_ages + SAME)
    watched = (sample.time - origins).round(9)
    censoring = Censoring.from_times(watched, sample.observed, counts)
    reached = np.append(0, censoring.share.cumsum())
    passed = reached[censoring.time.searchsorted(watched[units])]
    drawn = reached[1:].searchsorted(rng.uniform(np.minimum(passed, 1), 1), side="right")
    stops = origins[units] + np.append(censoring.time, np.inf)[drawn]
    return np.where(running[units], sample.time[units], stops)
