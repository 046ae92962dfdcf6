"""Means over a repair law, against integrals of SciPy's survival functions."""

import math
from itertools import product

import numpy as np
import pytest
from scipy import stats

from faultbook.models.repair import RepairLaw, event_during_repair
from tests.models.exact import close

SHAPES = {
    "weibull": [0.1, 0.7, 4, 100],
    "gamma": [0.01, 2, 1000],
    "lognormal": [0.01, 1, 6],
    "loglogistic": [1.01, 2.5, 100],
}
LAWS = [RepairLaw(family, shape) for family, shapes in SHAPES.items() for shape in shapes]
SCIPY = {
    "weibull": stats.weibull_min,
    "gamma": stats.gamma,
    "lognormal": stats.lognorm,
    "loglogistic": stats.fisk,
}


def by_parts(law, mean_h, rate, after_h):
    """The integral of rate × exp(−rate × t) × P(R > after + t), in Gauss panels over ln t."""
    family, k = SCIPY[law.family], law.shape
    repair = family(k, scale=mean_h / family.mean(k))
    edges = np.arange(-70, math.log(60 / rate), 0.02)
    points, weights = np.polynomial.legendre.leggauss(12)
    t = np.exp(edges[:, None] + 0.01 * points)
    with np.errstate(all="ignore"):
        if law.family == "loglogistic":  # SciPy's loses the far tail
            survival = 1 / (1 + ((after_h + t) / repair.median()) ** k)
        else:
            survival = repair.sf(after_h + t)
    return 0.01 * (rate * t * np.exp(-rate * t) * survival * weights).sum()


@pytest.mark.slow
@pytest.mark.parametrize("law", LAWS, ids=str)
def test_nine_digits_over_all_rates_and_shapes(law):
    for rate, after_h in product([1e-12, 1e-5, 0.3, 1e3], [0, 1e-4, 0.5, 2.5, 4, 40]):
        expected = by_parts(law, 2.5, rate, after_h)
        assert event_during_repair(law, 2.5, rate, after_h) == close(expected), (rate, after_h)


@pytest.mark.slow
@pytest.mark.parametrize("law", LAWS, ids=str)
def test_a_large_array_is_as_exact_as_its_elements_alone(law):
    rng = np.random.default_rng(1)
    mean_h, rate = 10 ** rng.uniform(-1, 1, 600), 10 ** rng.uniform(-12, 3, 600)
    after_h = rng.choice([0, 0.01, 0.5], 600)
    rate[:100] = 0
    together = event_during_repair(law, mean_h, rate, after_h)
    assert not together[:100].any()
    for i in range(100, 600, 5):
        assert together[i] == close(event_during_repair(law, mean_h[i], rate[i], after_h[i])), i


@pytest.mark.parametrize("family", ["weibull", "gamma"])
def test_shape_1_is_the_exponential(family):
    found = event_during_repair(RepairLaw(family, 1), 2.5, 0.1, 0.5)
    assert found == close(math.exp(-0.2) * 0.1 / 0.5)


def test_a_law_is_taken_from_a_fit():
    assert RepairLaw.from_fit("lognormal", {"mu": 3, "sigma": 0.8}) == RepairLaw("lognormal", 0.8)
    assert RepairLaw.from_fit("weibull", {"shape": 2, "scale": 9}) == RepairLaw("weibull", 2)
    with pytest.raises(ValueError, match="above 1"):
        RepairLaw.from_fit("loglogistic", {"shape": 0.9, "scale": 9})
