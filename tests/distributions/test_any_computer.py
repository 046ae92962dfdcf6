"""Results must not hang on last digits, which differ between computers."""

import json
import sys
from math import isclose, ulp

import mpmath
import msgspec
import numpy as np
import pytest

from faultbook.compute.seeds import branch, stream
from faultbook.conventions.distributions import DISTRIBUTIONS
from faultbook.fit.distributions import study
from faultbook.fit.distributions.durations import sample_from
from faultbook.fit.distributions.gamma import Gamma
from faultbook.fit.network.regression import Cells, rate_ratios
from faultbook.results.laws import FamilyFit
from tests.distributions.studies import invented, sample_of, studied
from tests.driving import call

OTHER_CPU = {"GLIBC_TUNABLES": "glibc.cpu.hwcaps=-FMA,-AVX2", "NPY_DISABLE_CPU_FEATURES": "X86_V3"}


@pytest.mark.slow
@pytest.mark.parametrize("shape", [0.02, 0.7, 1, 4, 9, 60, 5000])
def test_the_gammas_derivatives_by_its_shape(shape):
    near_the_mean = np.exp(np.array([-2, -0.1, 0.1, 2]) / max(shape, 1) ** 0.5)
    ratios = np.array([0.5, 3, *np.array([3, 3.2, 7.9, 8.1, 900]) / shape, *near_the_mean])
    ratios = ratios[shape * (ratios - 1 - np.log(ratios)) * (ratios < 1) < 60]
    with np.errstate(all="ignore"):
        ours = Gamma().log_survival_derivatives(np.log(ratios)[:, None], np.log([[1], [shape]]))
    for ratio, found in zip(ratios, ours[[0, 2, 5], :, 0].T, strict=True):

        def log_survival(log_shape, ratio=ratio):
            k = mpmath.exp(log_shape)
            return mpmath.log(mpmath.gammainc(k, k * ratio, regularized=True))

        with mpmath.workdps(50):
            exact = [float(x) for x in mpmath.diffs(log_survival, mpmath.log(shape), 2)]
        assert found == pytest.approx(exact, rel=1e-9, abs=1e-12 * max(map(abs, exact)))


def awkward_studies():
    """Round values fall on thresholds, and a few cells give perfect fits and tied families."""
    samples = [
        invented(seed, n, step, rounding)
        for seed, n in enumerate((5, 12, 40, 300))
        for step, rounding in ((0, "once"), (5, "once"), (5, "clock"), (30, "clock"))
    ]
    ages = np.arange(0.0, 20)
    samples += [
        sample_of([0.5, 1, 2]),
        sample_of([5] * 16 + [15] * 8, [20] * 8, resolution=10),
        sample_of([0] * 20 + [5] * 10, [7.5] * 10, resolution=5),
        sample_of([5, 5, 10, 100, 5000, 95, 105], [15], resolution=5, rounding="clock"),
        sample_from(
            np.array([0, 0, 0, 7, 15, 25, 30, 30, 30, 42, 60, 60, 60, 120, 180.0]), {}, None
        ),
        sample_from(ages + 9.0 * (ages % 5 + 1), {"entry": ages, "event": ages % 3 > 0}, None),
        sample_from(ages[:4], {"upper": ages[1:5], "count": ages[4:0:-1]}, None),
    ]
    return msgspec.to_builtins([studied(sample, 199, thorough=True) for sample in samples])


def leaves(value, path=""):
    if isinstance(value, dict | list):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(inner, f"{path}.{key}")
    else:
        yield path, value


@pytest.mark.slow
def test_another_processor_gives_the_same_studies(request):
    code = (
        f"import json, sys; sys.path.insert(0, {str(request.config.rootpath)!r});"
        "from tests.distributions.test_any_computer import awkward_studies;"
        "print(json.dumps(awkward_studies()))"
    )
    theirs = json.loads(call(sys.executable, "-c", code, env=OTHER_CPU).stdout)
    for (place, one), (_, other) in zip(leaves(theirs), leaves(awkward_studies()), strict=True):
        # A replay allows 1e-6.
        assert one == other or isclose(one, other, rel_tol=1e-8), place


@pytest.mark.parametrize("total", [-0.5, -27.7, -4e6])
@pytest.mark.parametrize("last_digits", [-8, 1, 8])
def test_fits_that_differ_in_their_last_digits_are_equal(total, last_digits):
    wider = FamilyFit(status="ok", log_likelihood=total + last_digits * ulp(total))
    assert study.likelihood_ratio_p(wider, FamilyFit(status="ok", log_likelihood=total)) == 1


def test_rates_that_differ_in_their_last_digits_are_equal():
    hours = np.array([1000, 1000.001, 1000, 1000])
    cells = Cells(np.array([0, 1, 0, 1]), np.full(4, 500.0), hours, hours)
    assert rate_ratios("failures", "season", ["winter", "summer"], cells, 0.9).p_value == 1


def test_families_that_fit_perfectly_keep_the_order_of_the_table():
    found = studied(sample_of([0] * 20 + [5] * 10, [7.5] * 10, resolution=5))
    assert [name for name in found.ranking if name != "exponential"] == list(DISTRIBUTIONS)[1:]


def test_one_family_moves_no_other_stream(monkeypatch):
    sample = invented(3, n=20, resolution=5)
    every = studied(sample, samples=99)
    fewer = {name: entry for name, entry in DISTRIBUTIONS.items() if name != "weibull"}
    monkeypatch.setattr(study, "DISTRIBUTIONS", fewer)
    found = studied(sample, samples=99)
    assert found.families == {name: every.families[name] for name in fewer}
    assert found.power == every.power is not None


def test_the_released_streams_are_kept_and_new_ones_differ():
    names = ("exponential", "weibull", "gamma", "lognormal", "loglogistic", "power", "sixth")
    ours = [branch(stream(1, "a"), name).random() for name in names]
    assert ours[:6] == [rng.random() for rng in stream(1, "a").spawn(6)]
    assert len(set(ours)) == 7


def test_every_distribution_is_implemented():
    assert list(study.FAMILIES) == list(DISTRIBUTIONS)
