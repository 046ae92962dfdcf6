import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from faultbook.messages.problems import FaultbookError
from faultbook.models import ergatic
from faultbook.models.ergatic import Participant
from faultbook.settings.loading import load_settings
from faultbook.solving.api import solve_model
from tests.models.exact import close, mp, rates

alike = {"count": st.integers(1, 3), "enabled": st.sampled_from([True, True, True, False])}
structures = st.recursive(
    st.builds(Participant, rate_per_h=rates, **alike),
    lambda inner: (
        st.builds(Participant, series=st.lists(inner, min_size=1, max_size=3), **alike)
        | st.builds(Participant, parallel=st.lists(inner, min_size=1, max_size=3), **alike)
    ),
    max_leaves=5,
)
hours = st.floats(0.01, 12)


def failed(member, t):
    """The textbook formulas. None for a member that is out of the structure."""
    if not member.enabled:
        return None
    if not (member.series or member.parallel):
        return 1 - mp.exp(-mp.mpf(member.rate_per_h) * t)
    each = [failed(m, t) for m in (*member.series, *member.parallel) for _ in range(m.count)]
    each = [q for q in each if q is not None]
    if not each:
        return None
    return mp.fprod(each) if member.parallel else 1 - mp.fprod(1 - q for q in each)


def whole(staff, t):
    return failed(Participant(series=[staff]), t) or mp.mpf(0)


@given(structures, hours)
def test_any_structure_keeps_nine_digits(staff, t):
    assert ergatic.risk(staff, t) == close(whole(staff, t))


@pytest.mark.slow
@given(structures, hours)
def test_the_fallback_hazard_is_the_slope_of_the_risk(staff, t):
    found = ergatic.course(staff, t, 0, 0, 100)
    assert found.q == close(whole(staff, t))
    if whole(staff, t) < 1 - mp.mpf("1e-60"):
        slope = mp.diff(lambda time: -mp.log(1 - whole(staff, time)), t)
        assert found.hazard_rate_per_h == close(slope)


@given(rates, rates, rates, st.floats(0, 5))
def test_a_parallel_pair_per_outage(one, other, repair_rate, allowed_h):
    a, b, mu = map(mp.mpf, (one, other, repair_rate))
    expected = mp.exp(-mu * allowed_h) * (1 - mu / (mu + a) - mu / (mu + b) + mu / (mu + a + b))
    pair = Participant(parallel=[Participant(one), Participant(other)])
    assert ergatic.risk_per_outage(pair, 1 / repair_rate, allowed_h) == close(expected)


@given(structures, hours, hours)
def test_a_quicker_repair_or_a_longer_standstill_lowers_the_risk(staff, repair_h, allowed_h):
    found = ergatic.risk_per_outage(staff, [repair_h, repair_h / 2, repair_h], [0, 0, allowed_h])
    assert 0 <= max(found[1:]) <= found[0] * (1 + 1e-9) <= 1 + 1e-9


def test_the_hazard_is_piecewise_around_an_outage():
    found = ergatic.course(Participant(0.01, 3), [5, 10.2, 11, 14], 1e-4, 10, 2.5, 0.5)
    assert list(found.hazard_rate_per_h) == [1e-4, 0, close(0.03), 1e-4]
    accrued = [5e-4, 1e-3, 1e-3 + 0.5 * 0.03, 11.5e-4 + 2 * 0.03]
    assert list(found.q) == [close(1 - math.exp(-x)) for x in accrued]


def test_a_long_worn_pair_fails_at_the_better_members_rate():
    pair = Participant(parallel=[Participant(1000, 5), Participant(500)])
    assert ergatic.course(pair, 12, 0, 0, 100).hazard_rate_per_h == close(500)


def test_outages_and_the_equipment_add_over_a_period():
    assert ergatic.risk_over_period(2000, 0.01, 1e-3, 5e-6) == close(1 - math.exp(-0.03))


def from_file(tmp_path, text, **more):
    path = tmp_path / "staff.yaml"
    path.write_text(text, encoding="utf-8")
    return solve_model("ergatic", structure=path, shift_h=1, repair_rate=0.4, **more)


def test_a_structure_file(tmp_path):
    text = """
    series:
      - {name: Дежурен, count: 2}
      - parallel:
          - {rate_per_h: 0.5, count: 2}
          - {rate_per_h: {value: 0.2, low: 0.1, source: a guess}}
          - {rate_per_h: 0, enabled: false}
    """
    group = (1 - math.exp(-0.5)) ** 2 * (1 - math.exp(-0.2))
    found = from_file(tmp_path, text, error_rate=[0, 0.01]).q_shift
    assert list(found) == [close(group), close(1 - math.exp(-0.02) * (1 - group))]


@pytest.mark.parametrize(
    ("text", "row", "words"),
    [
        ("series:\n- rate_per_h: 1\n- rate_per_h: -1", 3, "rate_per_h: it cannot be neg"),
        ("series:\n- name: A", 2, "has no rate"),
        ("paralel: []", 1, "did you mean parallel"),
        ("series:\n- parallel: []", 2, "group is empty"),
        ("rate_per_h: 1\ncount: 1.5", 2, "whole number"),
        ("rate_per_h: 1\nenabled: perhaps", 2, "true or false"),
        ("series:\n- rate_per_h: 1\n  series: [{rate_per_h: 1}]", 2, "only one of"),
        ("series:\n- rate_per_h:\n  count: 2", 2, "it is empty"),
    ],
)
def test_a_faulty_structure_is_refused_with_its_line(tmp_path, text, row, words):
    with pytest.raises(FaultbookError, match=words) as caught:
        from_file(tmp_path, text)
    assert caught.value.problems[0].row == row


@pytest.mark.parametrize(
    "staff",
    [
        "{enabled: false}",
        "{series: [{enabled: false}, {parallel: [{rate_per_h: 1, enabled: false}]}]}",
        "{enabled: false, series: [{rate_per_h: 1}]}",
    ],
)
@pytest.mark.parametrize(
    "place", ["assumptions: {staff: %s}", "station_assumptions: {A: {staff: %s}}"]
)
def test_a_staff_of_nobody_is_refused_by_the_command_and_by_a_run(tmp_path, staff, place):
    with pytest.raises(FaultbookError, match="no member is switched on"):
        from_file(tmp_path, staff, error_rate=1)
    (tmp_path / "params.yaml").write_text("timezone: UTC\n" + place % staff, encoding="utf-8")
    with pytest.raises(FaultbookError, match="no member is switched on"):
        load_settings(tmp_path)


def test_a_structure_that_holds_itself_is_refused(tmp_path):
    with pytest.raises(FaultbookError):
        from_file(tmp_path, "&top {series: [*top]}", error_rate=1)
