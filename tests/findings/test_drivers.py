"""What drives a figure, and what would reach its target, against sums written out here."""

import pytest
from scipy.stats import gamma

from faultbook.settings.params import Settings
from tests.fit.books import at_hours, concluded, fitted

YEAR_H = HISTORY_H = 8760  # 2025 is the whole history
STATED = {"failure_safe_share": 0.999, "error_safe_share": 0.99}


def evenly(count, length_h=1.0, **more):
    return at_hours([(n + 0.5) * HISTORY_H / count for n in range(count)], length_h, **more)


def history_of(failures, errors, assumptions=STATED, observation=(), **targets):
    fits = fitted(failures, errors, period="2025Q4", samples=19, **dict(observation))
    settings = Settings(timezone="UTC", assumptions=assumptions, targets=targets)
    return concluded(fits, settings).stations[0].history


def ways_of(history, question):
    [shortfall] = [one for one in history.shortfalls if one.question == question]
    return {way.lever: way.needed for way in shortfall.ways}


@pytest.fixture(scope="module")
def erring():
    return history_of(evenly(20, 10), evenly(30, 0.1), thr_per_h=1e-5, availability=0.99)


def test_the_parts_are_the_counts_times_their_dangerous_odds(erring):
    parts = erring.mmi.hazard_parts
    assert parts.equipment == pytest.approx(20 / 999 / HISTORY_H, rel=2e-3)
    assert parts.operator == pytest.approx(30 / 99 / HISTORY_H, rel=2e-3)
    assert parts.voted == 0


@pytest.mark.slow
def test_the_parts_add_up_also_with_voted_equipment(example_results):
    models = [w.mmi for s in example_results.stations for w in (s.quarter, s.history)]
    assert any(mmi.hazard_parts.voted for mmi in models)
    for mmi in models:
        parts = mmi.hazard_parts
        total = parts.equipment + parts.operator + parts.voted
        assert total == pytest.approx(mmi.hazard_rate_per_h.value, rel=1e-12)


def test_only_a_cut_that_is_enough_alone_is_offered(erring):
    allowed = (1e-5 * YEAR_H - 20 / 999) * 99
    assert ways_of(erring, "safety") == {"errors_per_year": pytest.approx(allowed, rel=5e-3)}


def test_availability_is_reached_by_fewer_outages_or_quicker_repairs(erring):
    # Hours a year that 99% allows, and that wait for a dangerous failure to be found.
    allowed_h, hidden_h = 0.01 * YEAR_H, 20 / 999 * 10
    per_hour_of_work = (0.01 / 0.99 * (HISTORY_H - 200) - hidden_h) / 20
    assert ways_of(erring, "availability") == {
        "outages_per_year": pytest.approx(allowed_h / 10.02, rel=5e-3),
        "repair_h": pytest.approx(per_hour_of_work, rel=5e-3),
    }


def test_where_neither_is_enough_both_must_fall():
    history = history_of(evenly(100), evenly(10, 0.1), thr_per_h=1e-6)
    now = (100 / 999 + 10 / 99) / HISTORY_H
    assert ways_of(history, "safety") == {"share_of_both": pytest.approx(1e-6 / now, rel=5e-3)}


def test_no_way_is_given_where_an_assumed_rate_alone_misses():
    assumed = STATED | {"protective_error_rate_per_h": 0.01}
    assert ways_of(history_of(evenly(5), None, assumed, thr_per_h=1e-5), "safety") == {}


def test_a_dangerous_event_is_outweighed_by_years_without_one():
    failures = [*evenly(4), *at_hours([100], **{"class": "dangerous"})]
    assumed = STATED | {"protective_error_rate_per_h": 1e-9}
    ways = ways_of(history_of(failures, None, assumed, thr_per_h=1e-5), "safety")
    assert ways == {"years_without_danger": pytest.approx(1e5 / YEAR_H - 1, rel=5e-3)}


def test_an_estimate_within_its_target_needs_the_years_that_narrow_its_bound():
    assumed = STATED | {"protective_error_rate_per_h": 1e-9}
    history = history_of(evenly(10), None, assumed, thr_per_h=1.4e-6)

    def bound(years):
        return gamma.ppf(0.9, 10 * years + 1) / 999 / (HISTORY_H * years)

    total = next(years for years in range(1, 50) if bound(years) <= 1.4e-6)
    assert total > 2 and ways_of(history, "safety") == {"years_like_these": total - 1}


def test_voting_leaves_the_operators_as_they_are_and_has_a_common_cause(erring):
    voting, parts = erring.tmr.station_if_voted, erring.mmi.hazard_parts
    assert voting.beta.value == 0.1
    expected = parts.operator + 0.1 * parts.equipment
    assert voting.hazard_rate_per_h.value == pytest.approx(expected, rel=2e-3)


def test_the_operator_is_hazardous_only_in_the_staffed_hours():
    mmi = history_of(evenly(1), evenly(10, 0.1), observation={"staffed_h_per_day": 8}).mmi
    assert mmi.staffed_h_per_day == 8
    assert mmi.hazard_parts.operator == pytest.approx(10 / 99 / (HISTORY_H / 3), rel=5e-3)
    # Each dangerous error and failure lasts ten hours.
    assert mmi.hazardous_h_per_year.value == pytest.approx(10 * (10 / 99 + 1 / 999), rel=5e-3)
