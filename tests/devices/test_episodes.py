"""Episodes, responsibility and the other rules that decide whether a device is blamed."""

from datetime import datetime, timedelta

import pytest

from tests.devices.workspaces import HEADER, by_name, codes, evenly, points, register, table

pytestmark = pytest.mark.slow

ACTIONS = "id,station,device,action,done"
PEERS = [evenly("A", f"points {n}", 2, year) for n in range(3, 13) for year in (2024, 2025)]


def on_days(device, days, more=""):
    starts = (datetime(2025, 1, 1, 8) + timedelta(days=day) for day in days)
    return [f"A,{device},{start},{start + timedelta(hours=1)}{more}" for start in starts]


def test_a_fault_that_returns_is_one_episode_and_a_finding_of_its_own(study):
    twice = on_days("points 1", [10, 11, 13, 16, 17, 200, 201, 202, 204, 205])
    endless = on_days("points 2", range(0, 360, 3))
    found = by_name(study(table(HEADER, twice, endless, *PEERS)))
    assert (found["points 1"].episodes, found["points 1"].flagged) == (2, False)
    assert (found["points 1"].repeats, found["points 1"].repeats_flagged) == (8, True)
    # Days 0 to 357 touch 26 fortnights.
    assert (found["points 2"].episodes, found["points 2"].flagged) == (26, True)


def test_a_failure_is_the_devices_own_if_any_of_its_records_is(study):
    log = f"""
        {HEADER},responsibility,delay_min
        A,points 1,2025-03-01 08:00,2025-03-01 10:00,outside,100
        A,points 1,2025-03-01 09:00,2025-03-01 11:00,own,10
        A,points 1,2025-06-01 08:00,2025-06-01 13:00,another service,100
        A,points 1,2025-09-01 08:00,2025-09-01 09:00,,20
        A,points 2,2025-09-01 08:00,2025-09-01 09:00,no fault found,100
    """
    found = by_name(study(log))
    one, year = found["points 1"], found["points 1"].trailing_year
    assert (year.failures, year.not_own, year.down_h, year.not_own_down_h) == (3, 1, 9, 5)
    assert year.mtbf_h.value == (8760 - 9) / 2
    assert one.excess_down_h_per_year == pytest.approx(one.excess_per_year * 4 / 2)
    assert one.excess_delay_min_per_year == pytest.approx(one.excess_per_year * 30 / 2)
    assert (one.expected, found["points 2"].episodes) == (0, 0)


@pytest.mark.parametrize(
    ("responsibility", "flagged", "withheld"),
    [("", False, ["outside_cause"]), ("own", True, []), ("outside", False, [])],
)
def test_nobody_is_blamed_for_theft_unasked(study, responsibility, flagged, withheld):
    thefts = on_days("points 1", range(0, 360, 24), f",cable theft,{responsibility}")
    peers = [f"{row},," for rows in PEERS for row in rows]
    results = study(table(f"{HEADER},cause,responsibility", thefts, peers))
    device = by_name(results)["points 1"]
    assert (device.flagged, device.withheld) == (flagged, withheld)
    assert ("blame_not_settled" in codes(results)) == bool(withheld)


@pytest.mark.parametrize(("last_day", "withheld"), [(180, ["mended"]), (360, [])])
def test_a_device_stays_flagged_only_if_it_still_fails_after_its_action(study, last_day, withheld):
    log = table(HEADER, on_days("points 1", range(0, last_day, 10)), *PEERS)
    device = by_name(study(log, actions=f"{ACTIONS}\n1,A,points 1,Renew,2025-07-01"))["points 1"]
    assert (device.flagged, device.withheld) == (not withheld, withheld)


def test_what_else_could_explain_a_fall(study):
    def effects(actions, more=(), listed=None):
        rows = [f"{row}," for rows in (evenly("A", "points 1", 20, 2024), *PEERS) for row in rows]
        log = table(f"{HEADER},responsibility", rows, more)
        results = study(log, actions=table(ACTIONS, actions), devices=listed)
        return [(action.effect, action.withheld) for action in results.actions]

    renew, paint = "1,A,points 1,Renew,2024-12-31", "2,A,points 1,Paint,2024-12-31"
    assert effects([renew]) == [("fewer", [])]
    assert effects([renew, paint]) == [("not_shown", ["other_action"])] * 2
    refiled = on_days("points 1", range(5, 360, 18), ",no fault found")
    assert effects([renew], refiled) == [("not_shown", ["put_down_to_others"])]
    replaced = table(
        "station,device,type,since,until",
        ["A,points 1,points,,2024-12-31", "A,points 1,points,2024-12-31,"],
    )
    assert effects([renew], listed=replaced) == [("fewer", [])]
    assert effects(["2,A,points 1,Paint,2025-03-15"], listed=replaced)[0][0] == "not_shown"


@pytest.mark.parametrize(("since", "asked"), [("", True), ("2025-01-01", False)])
def test_the_register_answers_whether_a_device_was_renumbered(study, since, asked):
    log = table(HEADER, evenly("A", "points 1", 12, 2024), evenly("A", "points 2", 12), *PEERS)
    listed = f"station,device,type,since\nA,points 1,points,\nA,points 2,points,{since}"
    assert ("maybe_renumbered" in codes(study(log, devices=listed))) == asked


def test_a_make_whose_units_are_all_poor_is_still_missed(study):
    rows = [evenly("A", f"points {n}", 40 if n == 1 else 6) for n in range(1, 11)]
    params = {"targets": {"mtbf_h": {"Acme": 10_000}}}
    results = study(table(HEADER, *rows), devices=register(points("A", 10, "Acme")), params=params)
    claim = results.maintenance.claims[-1]
    assert (claim.status, len(claim.bad_units)) == ("missed", 1)


def test_devices_with_no_type_are_compared_within_their_station(study):
    counts = {"A": {"101": 14, "102": 1, "103": 1, "104": 1}, "B": {"201": 14, "202": 14}}
    rows = [evenly(at, name, n) for at, own in counts.items() for name, n in own.items()]
    listed = table("station,device", [f"{at},{name}" for at, own in counts.items() for name in own])
    for devices in (None, listed):
        found = by_name(study(table(HEADER, *rows), devices=devices))
        assert {device.compared_with for device in found.values()} == {"station"}
        assert [name for name, device in found.items() if device.flagged] == ["101"]
        assert found["201"].expected == pytest.approx(14)
