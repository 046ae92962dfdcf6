"""Quick versions of benchmarks/device_studies.py."""

import pytest

from benchmarks.device_studies import (
    KINDS,
    cover_nu,
    false_flags,
    power_and_gain,
    praise,
    told_apart,
)
from faultbook.compute.seeds import stream

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("devices", "per_year"), [(60, 2), (20, 40)])
def test_like_devices_are_seldom_flagged(kind, devices, per_year):
    assert false_flags(stream(1, "alike"), kind, devices, per_year, trials=500) <= 0.07


@pytest.mark.parametrize(("devices", "per_year"), [(10, 5), (60, 2), (600, 0.3)])
def test_like_units_are_seldom_told_apart(devices, per_year):
    assert told_apart(stream(1, "alike"), devices, per_year, trials=3000) <= 0.065  # 5% ± 0.4


@pytest.mark.parametrize("kind", KINDS)
def test_a_bad_device_is_found_and_its_stated_gain_comes_true(kind):
    power, gain = power_and_gain(stream(1, "bad"), kind, 60, 5, times=5, trials=150)
    assert power > 0.5
    assert gain == pytest.approx(1, abs=0.25)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("shape", "years"), [(None, 1.0), (4, 0.5)])
def test_an_action_that_does_nothing_is_seldom_praised(kind, shape, years):
    assert praise(stream(1, "idle"), kind, 60, 2, 200, shape, years_after=years) <= 0.1


def test_a_cure_is_found():
    # 25 failures a year make 15.5 ± 2.5 episodes. Among 600 devices it takes about 15 to pass for
    # defective and not unlucky, which six such years in ten have.
    assert praise(stream(1, "cure"), "independent", 600, 5, 100, cure=True) > 0.5


@pytest.mark.parametrize("floor", [0, 0.2])
def test_the_fit_of_nu_covers_the_truth(floor):
    covers, _, _ = cover_nu(stream(1, "nu"), (0, 1, 2, 4, 6, 8), 400, floor, trials=30)
    assert covers >= 0.85
