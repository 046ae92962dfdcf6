import numpy as np
import pytest

from faultbook.fit.distributions.resolution import detect_clock_step_min, detect_resolution


def minutes(seed, n=73, mean=60):
    return np.random.default_rng(seed).exponential(mean, n)


def to_step(values, step):
    return np.round(values / step) * step


@pytest.mark.parametrize("unit", [1, 1 / 60, 1e-9, 1e9])
@pytest.mark.parametrize("step", [0.1, 1, 5, 15])
@pytest.mark.parametrize("n", [16, 73, 5000])
def test_a_step_is_found_in_any_unit(n, step, unit):
    for seed in range(5):
        found = detect_resolution(to_step(minutes(seed, n), step) * unit)
        assert found == pytest.approx(step * unit, rel=1e-9, abs=0)


@pytest.mark.slow
@pytest.mark.parametrize("n", [3, 5, 16, 73, 5000])
def test_exact_values_have_no_step(n):
    assert {detect_resolution(minutes(seed, n)) for seed in range(40)} == {0}


@pytest.mark.parametrize("decimals", [2, 4, 10])
def test_five_minutes_written_as_hours(decimals):
    for seed in range(10):
        hours = (to_step(minutes(seed), 5) / 60).round(decimals)
        assert detect_resolution(hours) == pytest.approx(5 / 60, rel=1e-3)


def test_a_few_entries_to_the_minute_do_not_hide_the_step():
    for seed in range(10):
        true = minutes(seed)
        assert detect_resolution(np.append(to_step(true[8:], 5), true[:8].round())) == 5


@pytest.mark.parametrize(
    ("values", "step"),
    [
        ([], 0),
        ([0, 0], 0),
        ([7, 7, 7], 0),
        ([100, 200], 0),
        ([0, 0, 5], 5),
        ([5] * 9 + [10] * 3, 5),
        ([30] * 90 + [29, 31, 32, 47], 1),
        ([459.99999999999994, 450, 1150], 10),
    ],
)
def test_small_cases(values, step):
    assert detect_resolution(values) == step


@pytest.mark.parametrize(
    ("past_hour", "step"),
    [
        ([], 1),
        ([3, 24], 1),
        ([30], 1),
        (range(60), 1),
        ([5, 20, 35, 50, 10], 5),
        ([*range(0, 60, 5)] * 3 + [7, 43], 5),
        ([0, 15, 30, 45] * 5, 15),
        ([0] * 20, 60),
    ],
)
def test_clock_steps(past_hour, step):
    assert detect_clock_step_min(list(past_hour)) == step
