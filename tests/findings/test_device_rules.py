"""Each rule on devices, suppliers' claims and actions at its edge, at a significance of 0.05."""

import pytest

from faultbook.findings.devices import judge_action, judge_channel, judge_claim, judge_device
from faultbook.findings.gate import Gate
from faultbook.findings.tasks.equipment import shrink_excess
from faultbook.results.devices import (
    Action,
    Channel,
    Claim,
    Costs,
    Device,
    EffectTest,
    SinceMended,
)
from faultbook.results.verdicts import QUESTIONS, Obstacle
from tests.findings.partial_results import between, make


def mended(p_value=None, repeats=0):
    return make(SinceMended, p_value=p_value, repeats=repeats)


def device(**fields):
    return judge_device(make(Device, station="A", **fields), Gate(), 0.05)


def claim(group="make", target=1000, gate=None, **fields):
    """The target is one failure in 1,000 hours, and the bounds are within it."""
    usual = {"lambda_per_h": between(0, 5e-4), "failures": 0, "exposure_h": 5000, "confidence": 0.9}
    given = make(Claim, group=group, target=target, stations=["A"], **usual | fields)
    found = judge_claim(given, gate or Gate(), 0.05)
    return found.withheld or found.status


def action(**fields):
    """Two to eight episodes were predicted."""
    usual = {"after": 4, "predicted": between(2, 8), "p_fewer": 0.5, "p_none": 0.01}
    test = make(EffectTest, **usual | fields)
    found = judge_action(make(Action, station="A", done="2025-01-01", test=test), Gate(), 0.9)
    return found.withheld or found.effect


@pytest.mark.parametrize(
    ("since", "withheld"),
    [(None, []), (mended(0.049), []), (mended(0.05), ["mended"]), (mended(None), ["mended"])],
)
def test_what_has_been_sound_since_it_was_mended_is_not_flagged(since, withheld):
    channel = make(Channel, station="A", q_value=0.01, since_mended=since)
    for found in device(q_value=0.01, since_mended=since), judge_channel(channel, Gate(), 0.05):
        assert (found.flagged, found.withheld) == (not withheld, withheld)


def test_a_device_that_does_not_stand_out_has_no_flag_to_withhold():
    found = device(q_value=0.5, since_mended=mended())
    assert (found.flagged, found.withheld) == (False, [])


@pytest.mark.parametrize(("q_value", "flagged"), [(0.049, True), (0.05, False), (None, False)])
def test_a_device_must_stand_out_without_what_may_be_theft(q_value, flagged):
    found = device(q_value=0.01, maybe_outside=1, q_value_without_outside=q_value)
    assert (found.flagged, found.withheld) == (flagged, [] if flagged else ["outside_cause"])


@pytest.mark.parametrize(
    ("since", "repeating", "cured"),
    [(None, True, False), (mended(repeats=1), False, True), (mended(repeats=2), True, False)],
)
def test_two_repeats_since_a_repair_show_that_it_does_not_hold(since, repeating, cured):
    found = device(repeats_q_value=0.01, since_mended=since)
    assert (found.repeats_flagged, found.cured) == (repeating, cured)


@pytest.mark.parametrize(
    ("total", "since", "flagged"), [(20, None, False), (21, None, True), (21, mended(), False)]
)
def test_a_costly_device_costs_over_twice_its_like_and_was_not_mended(total, since, flagged):
    costs = make(Costs, trimmed_total=total, like_total=10, q_value=0.01)
    assert device(costs=costs, since_mended=since).costs.flagged == flagged


def test_an_mtbf_is_in_hours_and_a_thr_is_a_rate():
    assert [claim(target=hours) for hours in (2000, 2001, None)] == ["met", "not_shown", None]
    assert [claim("interlocking", rate) for rate in (5e-4, 4.9e-4)] == ["met", "not_shown"]


@pytest.mark.parametrize(
    ("field", "reason"),
    [("without_outside_per_h", "outside_cause"), ("without_bad_units_per_h", "bad_units")],
)
def test_a_make_is_blamed_only_if_the_rest_misses_too(field, reason):
    missing = between(2e-3, 3e-3)
    assert claim(lambda_per_h=missing) == "missed"
    assert claim(lambda_per_h=missing, **{field: between(1.1e-3, 3e-3)}) == "missed"
    assert claim(lambda_per_h=missing, **{field: between(1e-3, 3e-3)}) == [reason]
    assert claim(**{field: between(0, 4e-4)}) == "met"


def test_the_last_twelve_months_must_meet_a_claim_too():
    assert claim(recent_failures=2, recent_h=2000) == "met"
    assert claim(recent_failures=2, recent_h=1999) == ["recent"]


def test_a_claim_must_hold_if_every_unnamed_failure_is_its_own():
    # The one-sided 90% limit of the mean is 3.890 for one event, and 5.322 for two.
    assert claim(unnamed=1, exposure_h=3900) == "met"
    assert claim(unnamed=1, exposure_h=3880) == ["unnamed_failures"]
    assert claim(failures=3, unnamed=1, dispersion=2, exposure_h=2 * 5330) == "met"
    assert claim(failures=3, unnamed=1, dispersion=2, exposure_h=2 * 5310) == ["unnamed_failures"]
    assert claim(unnamed=0, exposure_h=1) == "met"


def test_units_that_differ_are_not_pooled():
    assert [claim(alike_p_value=p) for p in (0.05, 0.049)] == ["met", ["units_differ"]]


@pytest.mark.parametrize(("log", "found"), [("errors", "met"), ("failures", ["no_return"])])
def test_a_gap_in_the_error_log_leaves_a_claim_alone(log, found):
    gap = make(Obstacle, reason="no_return", log=log, stations=["A"], bears_on=list(QUESTIONS))
    assert claim(gate=Gate([gap])) == found


@pytest.mark.parametrize(
    ("fields", "found"),
    [
        ({"after": 8}, "not_shown"),
        ({"after": 9}, "more"),
        ({"after": 9, "fresh": True}, "too_early"),
        ({"p_fewer": 0.049}, "fewer"),
        ({"p_fewer": 0.049, "fresh": True}, "too_early"),
        ({"p_fewer": 0.049, "joint": True}, ["other_action"]),
        ({"p_fewer": 0.01, "p_fewer_if": {"renumbered": 0.049}}, "fewer"),
        ({"p_fewer": 0.01, "p_fewer_if": {"renumbered": 0.051}}, ["renumbered"]),
        ({"p_none": 0.049, "running": True, "crowded": True}, "not_shown"),
        ({"p_none": 0.051, "running": True, "crowded": True}, ["other_action"]),
        ({"p_none": 0.051, "running": True}, "too_early"),
        ({"p_none": 0.051}, "not_shown"),
    ],
)
def test_the_effect_of_an_action(fields, found):
    assert action(**fields) == found


def test_an_action_that_could_not_be_tested_keeps_its_reason():
    untested = make(Action, done="2025-01-01", effect="not_shown", withheld=["no_peers"])
    assert judge_action(untested, Gate(), 0.9) == untested


def test_an_excess_within_one_standard_deviation_promises_no_gain():
    # With a variance of 16, an excess of 8 is shrunk by 16 / 8.
    assert [shrink_excess(excess, 16) for excess in (8, 4, 1, 0, -2)] == [6, 0, 0, 0, 0]
