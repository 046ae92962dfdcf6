"""Quick versions of benchmarks/device_studies.py."""

import pytest

from benchmarks.device_studies import flags, praise, told_apart
from faultbook.compute.seeds import stream


@pytest.mark.parametrize(("devices", "per_year"), [(10, 5), (60, 2), (600, 0.3)])
def test_like_devices_are_seldom_flagged_or_told_apart(devices, per_year):
    assert flags(stream(1, "alike"), devices, per_year, trials=600)[0] <= 0.05
    assert told_apart(stream(1, "alike"), devices, per_year, trials=3000) <= 0.065  # 5% ± 0.4


def test_a_device_at_five_times_the_rate_is_found_in_most_years():
    assert flags(stream(1, "bad"), 60, 2, times=5, trials=600)[1] > 0.6


@pytest.mark.parametrize(("devices", "shape"), [(60, None), (60, 4), (600, 4)])
def test_an_action_that_does_nothing_is_seldom_praised(devices, shape):
    fair, plain = praise(stream(1, "idle"), devices, 2, shape, trials=1500)
    assert fair <= 0.1 < plain


def test_a_cure_is_found():
    assert praise(stream(1, "cure"), 600, 5, cure=True, trials=400)[0] > 0.7
