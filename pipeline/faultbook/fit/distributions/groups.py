"""Tests whether groups of durations, such as two makes of relay, have one distribution.

Each group keeps its own rounding, so that a difference in how they were written is no difference.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.stats import chi2

from faultbook.compute.rounding_error import gain_beyond_rounding
from faultbook.fit.distributions.durations import SIGNIFICANCE, StudyRequest
from faultbook.fit.distributions.estimate import fit_family
from faultbook.fit.distributions.family import VALUE, Family
from faultbook.fit.distributions.likelihood import LikelihoodTerm, log_likelihood
from faultbook.fit.distributions.newton import TO_REPORT, maximise
from faultbook.fit.distributions.prepared import Prepared
from faultbook.fit.distributions.sample import OFF_THE_EDGE, Sample, mean_and_deviation
from faultbook.fit.distributions.study import FAMILIES
from faultbook.results.laws import GroupStudies, GroupTest, LawStudy

# Unlike steps add about 0.08 · events · (their deviation / the interquartile range)² to the
# log-rank statistic of equal distributions. Up to this, its level stays under about 8%.
_MOST_EFFECT_OF_STEPS = 2.5


def study_and_compare(samples: Mapping[str, Sample], request: StudyRequest) -> GroupStudies:
    """Study each group, and make the tests that hold, the one that assumes least first."""
    studies = {name: request.study(sample) for name, sample in samples.items()}
    groups = [sample for sample in samples.values() if sample.size]
    if len(groups) < 2 or not any(group.events for group in groups):
        return GroupStudies(groups=studies, tests=[])
    found = [study for study in studies.values() if study.n]
    tests = _log_rank_test(groups, found), _best_likelihood_ratio(groups, found)
    return GroupStudies(groups=studies, tests=[test for test in tests if test])


def _log_rank_test(groups: Sequence[Sample], studies: Sequence[LawStudy]) -> GroupTest | None:
    """Run lifelines' log-rank test. It assumes no distribution, but needs times written alike."""
    from lifelines.statistics import multivariate_logrank_test

    if any(group.upper is not None or group.entry is not None for group in groups):
        return None
    time = np.concatenate([group.time for group in groups])
    ended = np.concatenate([group.observed for group in groups])
    counts = np.concatenate([group.counts for group in groups])
    steps, events = np.array([(_mean_step(study), study.events) for study in studies]).T
    _, deviation = mean_and_deviation(steps - steps[events.argmax()], events)
    low, high = np.quantile(time[ended], [0.25, 0.75], weights=counts[ended], method="inverted_cdf")
    effect = events.sum() * deviation**2
    if effect > _MOST_EFFECT_OF_STEPS * OFF_THE_EDGE * (high - low) ** 2:
        return None
    group_of_row = np.arange(len(groups)).repeat([len(group.time) for group in groups])
    found = multivariate_logrank_test(time, group_of_row, ended, counts)
    statistic = gain_beyond_rounding(float(found.test_statistic), 0)
    return _chi_square_test(statistic, int(found.degrees_of_freedom), None)


def _mean_step(study: LawStudy) -> float:
    return sum(found.step * found.share for found in study.steps or ()) or study.resolution


@np.errstate(all="ignore")
def _best_likelihood_ratio(
    groups: Sequence[Sample], studies: Sequence[LawStudy]
) -> GroupTest | None:
    """Test within the family that suits the groups best, unless a group refutes it."""
    unit = Prepared.from_sample(max(groups, key=lambda group: group.events)).unit
    prepared = [Prepared.from_sample(group, unit) for group in groups]
    level = SIGNIFICANCE / len(groups) * OFF_THE_EDGE  # among many, some are rejected by chance
    ratios = [
        _likelihood_ratio(family, prepared)
        for name, family in FAMILIES.items()
        if all((study.families[name].deciding_p or 1) > level for study in studies)
    ]
    _, best = min(filter(None, ratios), key=lambda found: found[0], default=(0, None))
    return best


def _likelihood_ratio(family: Family, groups: Sequence[Prepared]) -> tuple[float, GroupTest] | None:
    """Compare one fit for all with a fit for each group. Return the latter's AIC, and the test."""
    terms: list[LikelihoodTerm] = []
    apart, thetas = 0.0, []
    for group in groups:
        fit, fitted = fit_family(family, group)
        if fitted:
            terms += fitted.terms
            apart += fitted.greatest
            thetas.append(fitted.theta)
        elif fit.status == "all_censored":  # a life without end fits it with a likelihood of 1
            terms += group.terms
        else:
            return None
    theta = maximise(family, terms, np.median(thetas, axis=0)[:, None], TO_REPORT)
    if not np.isfinite(theta).all():
        return None
    pooled = float(log_likelihood(family, terms, theta)[VALUE, 0])
    statistic = 2 * gain_beyond_rounding(apart, pooled)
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
