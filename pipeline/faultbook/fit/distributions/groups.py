"""Tests whether groups of durations, such as two makes of relay, have one distribution."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.stats import chi2

from faultbook.compute.rounding_error import gain_beyond_rounding
from faultbook.fit.distributions.estimate import fit_family
from faultbook.fit.distributions.family import Family
from faultbook.fit.distributions.prepared import Prepared
from faultbook.fit.distributions.sample import Indices, Sample
from faultbook.fit.distributions.study import FAMILIES
from faultbook.results.laws import GroupTest


@np.errstate(all="ignore")
def compare_groups(whole: Sample, group_of_row: Indices) -> list[GroupTest]:
    """Return the tests that can be made, the one that assumes least first."""
    groups = [whole.where(group_of_row == group) for group in np.unique(group_of_row)]
    if len(groups) < 2 or not whole.events:
        return []
    data = Prepared.of(whole)
    ratios = [_likelihood_ratio(family, data, groups) for family in FAMILIES.values()]
    _, best = min(filter(None, ratios), key=lambda found: found[0], default=(0, None))
    return [test for test in (log_rank_test(whole, group_of_row), best) if test]


def log_rank_test(whole: Sample, group_of_row: Indices) -> GroupTest | None:
    """Run lifelines' log-rank test, which assumes no distribution but needs plain times."""
    from lifelines.statistics import multivariate_logrank_test

    plain = whole.upper is None and whole.entry is None
    if not plain or not whole.events or len(np.unique(group_of_row)) < 2:
        return None
    found = multivariate_logrank_test(whole.time, group_of_row, whole.observed, whole.counts)
    statistic = gain_beyond_rounding(float(found.test_statistic), 0)
    return _chi_square_test(statistic, int(found.degrees_of_freedom), None)


def _likelihood_ratio(
    family: Family, whole: Prepared, groups: Sequence[Sample]
) -> tuple[float, GroupTest] | None:
    """Compare one fit for all with a fit for each group. Return the latter's AIC, and the test."""
    pooled, fitted = fit_family(family, whole)
    if not fitted or pooled.log_likelihood is None:
        return None
    apart = 0.0
    for group in groups:
        if group.mixed and fitted.heaped:  # so that only the distributions are compared
            group = replace(group, mixed=replace(group.mixed, shares=fitted.heaped.shares))
        fit, _ = fit_family(family, Prepared.of(group))
        if fit.status == "all_censored" and family.size == 1:
            continue  # a rate of 0 fits it with a likelihood of 1
        if fit.log_likelihood is None:
            return None
        apart += fit.log_likelihood
    statistic = 2 * gain_beyond_rounding(apart, pooled.log_likelihood)
    test = _chi_square_test(statistic, (len(groups) - 1) * family.size, family)
    return round(2 * len(groups) * family.size - 2 * apart, 4), test


def _chi_square_test(statistic: float, freedom: int, family: Family | None) -> GroupTest:
    return GroupTest(
        test="likelihood_ratio" if family else "log_rank",
        family=family.name if family else None,
        statistic=statistic,
        degrees_of_freedom=freedom,
        p_value=float(chi2.sf(statistic, freedom)),
    )
