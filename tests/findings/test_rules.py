"""Each rule at its edge, on bounds and counts that are written out here."""

import pytest
from msgspec.structs import replace

from faultbook.assess.cautious import confirmed_part
from faultbook.findings.devices import shows_fewer
from faultbook.findings.doubts import BoundedWindow, list_doubts, list_recent_dissent
from faultbook.findings.gate import Gate, Subject
from faultbook.findings.station_verdicts import judge_figure
from faultbook.findings.targets import find_sil, place_bounds
from faultbook.fit.rates.windows import NO_LOG
from faultbook.results.assessed import Bounds
from tests.assess.cases import process, window

LOGS = window(process(20, 8000), process(2, 8000))


def bounds(lower, upper, target=1.0, **more):
    middle = (lower + upper) / 2
    return Bounds(value=middle, lower=lower, upper=upper, target=target, confidence=0.9, **more)


WITHIN, ACROSS, OUTSIDE = bounds(0.1, 0.5), bounds(0.9, 1.5), bounds(2, 3)


def doubts(figure, logs=LOGS, **figures):
    return list(list_doubts(BoundedWindow(logs, {figure: WITHIN} | figures), figure))


@pytest.mark.parametrize(
    ("kind", "lower", "upper", "placing"),
    [
        ("safety", 0.1, 0.1 + 0.2, "within"),  # the last bit of 0.30000000000000004 does not decide
        ("safety", 0.1, 0.3001, "across"),
        ("safety", 0.3, 0.4, "across"),
        ("safety", 0.3001, 0.4, "outside"),
        ("availability", 0.3, 0.4, "within"),
        ("availability", 0.2999, 0.4, "across"),
        ("availability", 0.1, 0.2999, "outside"),
    ],
)
def test_a_bound_on_the_target_is_within_it(kind, lower, upper, placing):
    assert place_bounds(kind, lower, upper, 0.3) == placing


def test_the_bands_of_iec_61508_leave_out_their_upper_end():
    uppers = (0.9e-8, 1e-8, 0.9e-7, 1e-7, 1e-6, 0.9e-5, 1e-5)
    assert [find_sil(upper) for upper in uppers] == [4, 3, 3, 2, 1, 1, None]


def test_fewer_failures_need_a_chance_under_half_of_what_the_confidence_leaves():
    assert [shows_fewer(chance, 0.9) for chance in (0.049, 0.051, None)] == [True, False, False]
    assert [shows_fewer(chance, 0.8) for chance in (0.099, 0.101)] == [True, False]


def test_a_flag_needs_a_q_value_under_the_significance():
    found = [Gate().judge_excess(Subject("flag", ["A"]), q, 0.05)[0] for q in (0.049, 0.05, None)]
    assert found == [True, False, False]


def test_unconfirmed_time_is_taken_from_the_voted_channels_too():
    channel = replace(process(2, 24_000), unconfirmed_h=18_000.0)
    left = confirmed_part(replace(LOGS, channel=channel))
    assert (left.channel.exposure_h, left.machine) == (6000, LOGS.machine)


@pytest.mark.parametrize(
    ("mean_h", "allowed_h", "unknown"),
    [(10, 149, True), (10, 151, False), (1, 33, True), (1, 35, False)],
)
def test_an_unknown_end_is_tried_at_five_mean_repairs_or_a_day(mean_h, allowed_h, unknown):
    # Ten repairs take 100 h or 10 h. The one with no end adds 50 h, or 24 h.
    machine = replace(process(10, 10_000 - 10 * mean_h, mean_h), unknown_length=1)
    available = bounds(0.999, 1, target=1 - allowed_h / 10_000)
    found = doubts("availability", replace(LOGS, machine=machine), availability=available)
    assert found == ["unknown_down_time"] * unknown


@pytest.mark.parametrize(
    ("reading", "reason", "spared"),
    [
        ("confirmed_part", "unconfirmed_time", {"rest"}),
        ("overlaps_apart", "open_question", {"logs_alone", "voted_alone"}),
    ],
)
@pytest.mark.parametrize("figure", ["safety", "coupled", "logs_alone", "voted_alone", "rest"])
def test_a_cautious_reading_must_be_within_the_target_too(figure, reading, reason, spared):
    for limits, fails in (((0.1, 1.0), False), ((0.1, 1.1), True), (None, True)):
        found = doubts(figure, **{figure: replace(WITHIN, cautious={reading: limits})})
        assert found == [reason] * (fails and figure not in spared)


@pytest.mark.parametrize("other", ["coupled", "logs_alone", "voted"])
def test_another_model_withholds_safety_only_by_a_miss(other):
    assert doubts("safety", **{other: OUTSIDE}) == ["other_model"]
    assert doubts("safety", **{other: ACROSS}) == doubts("rest", **{other: OUTSIDE}) == []


def test_the_period_dissents_by_its_bounds_and_the_year_by_its_estimate():
    def dissent(recent):
        other = BoundedWindow(LOGS, {"safety": recent})
        history = BoundedWindow(LOGS, {"safety": WITHIN}, period=other, year=other)
        return [one.reading for one in list_recent_dissent(history, "safety")]

    assert dissent(OUTSIDE) == ["period", "trailing_year"]
    assert dissent(ACROSS) == ["trailing_year"]
    assert dissent(bounds(0.5, 1.5)) == []


def test_a_period_that_was_wholly_down_dissents():
    down = BoundedWindow(window(replace(NO_LOG, down_h=2000.0), NO_LOG), {})
    history = BoundedWindow(LOGS, {"availability": bounds(0.99, 1, 0.9)}, period=down)
    assert [one.value for one in list_recent_dissent(history, "availability")] == [0]


def test_an_availability_that_rests_on_an_assumed_repair_time_is_not_missed():
    def verdict(**more):
        logs = BoundedWindow(LOGS, {"availability": bounds(0.5, 0.6, 0.9, **more)})
        found = judge_figure(Gate(), "A", logs, "availability")
        return found.status, found.withheld

    assumed = ["repair_rate_per_h"]
    assert verdict() == ("missed", [])
    assert verdict(rests_on=assumed) == ("not_shown", ["unknown_down_time"])
    assert verdict(rests_on=assumed, defaults=assumed)[1][-1] == "default_assumption"
