"""Devices, types and stations, with the expected values worked out by hand."""

import pytest

from tests.devices.workspaces import (
    HEADER,
    QUARTER_H,
    YEAR_H,
    by_name,
    codes,
    evenly,
    points,
    register,
    table,
)

pytestmark = pytest.mark.slow

LOG = """
    station,device,start,end,delay_min,cost
    A,стрелка 3,2025-09-30 22:00,2025-10-01 02:00,5,
    A,стр. №3,2025-10-10 08:00,2025-10-10 10:00,10,100
    A,Стрелка № 3,2025-10-10 10:00,2025-10-10 11:00,20,
    A,стрелка 13,2025-10-10 09:00,2025-10-10 09:30,,
    A,стрелка 3,2025-10-15 11:00,2025-10-15 12:00,0,
    A,стрелка 3,2025-12-31 20:00,2026-01-02 00:00,7,
    A,стрелка 3,2026-01-05 08:00,2026-01-05 09:00,99,
    B,стрелка 3,2024-11-01 08:00,2024-11-01 14:00,40,
"""


def test_one_devices_failures_down_time_and_delay(study):
    results = study(LOG, params={"targets": {"restoration_h": 3.5}})
    worst = results.devices[0]
    assert (worst.station, worst.device, worst.type, worst.rank) == ("A", "стрелка 3", "points", 1)
    quarter = worst.quarter
    assert (quarter.failures, quarter.down_h) == (3, 2 + 3 + 1 + 4)
    assert quarter.exposure_h == QUARTER_H - 10
    assert quarter.lambda_per_h.value == pytest.approx(3 / 2198)
    assert quarter.failures_per_year.value == pytest.approx(3 / 2198 * 8760)
    assert quarter.mtbf_h.value == pytest.approx(2198 / 3)
    assert quarter.mttr_h.lower < quarter.mttr_h.value == (3 + 1 + 4) / 2 < quarter.mttr_h.upper
    assert (quarter.delay_min, quarter.cost, quarter.trains) == (37, 100, None)
    assert (worst.trailing_year.failures, worst.trailing_year.exposure_h) == (4, YEAR_H - 12)
    assert worst.by_month == [0] * 8 + [1, 2, 0, 1]
    assert (worst.repeats, [rows.rows for rows in worst.rows]) == (1, ["2-4,6-7"])
    assert by_name(results)["стрелка 13"].quarter.delay_min is None

    card = results.maintenance.scorecard
    assert (card.quarter.totals.failures, card.quarter.totals.down_h) == (4, 10.5)
    assert card.quarter.availability == pytest.approx(1 - 10 / (2 * QUARTER_H))
    assert (card.year_before.totals.failures, card.year_before.totals.delay_min) == (1, 40)
    (still_open,) = results.maintenance.open
    assert (still_open.hours, still_open.breach, still_open.row) == (4, True, 7)
    assert [failure.hours for failure in results.maintenance.longest] == [4, 4, 3, 1, 0.5]


def test_without_a_register_types_have_totals_and_no_rate(study):
    results = study(LOG)
    (of_type,) = results.device_types
    assert (of_type.units, of_type.history.failures, of_type.history.delay_min) == (None, 6, 82)
    assert (of_type.history.exposure_h, of_type.history.lambda_per_h) == (None, None)
    assert codes(results) == ["no_device_register"]
    assert {station.size for station in results.maintenance.stations} == {None}


def test_nothing_after_the_period_is_read(study):
    later = "A,стрелка 9,2026-01-01 00:00,2026-01-01 01:00,1,1\n"
    listed = "station,device,type,since\nA,стрелка 3,points,\n"
    future = listed + "A,стрелка 4,points,2026-01-01\nC,стрелка 1,points,2026-02-01"
    assert study(LOG + later, devices=future) == study(LOG, devices=listed)


@pytest.mark.parametrize(
    ("params", "failures", "hours", "last_month"),
    [
        ({"period": "2025-10"}, 2, 31 * 24, "2025-10"),
        ({"period": "2025"}, 4, YEAR_H, "2025-12"),
        ({"draft_until": "2025-10-12"}, 1, 12 * 24, "2025-10"),
    ],
)
def test_months_years_and_drafts(study, params, failures, hours, last_month):
    results = study(LOG, params=params)
    window, year = results.devices[0].quarter, results.devices[0].trailing_year
    assert (window.failures, window.exposure_h + window.down_h) == (failures, hours)
    assert year.exposure_h + year.down_h == YEAR_H
    months = results.maintenance.months
    assert (len(months), months[-1].period) == (12, last_month)


def test_the_register_gives_types_their_rates(study):
    listed = """
        station,device,type,make,since,until,count
        A,стрелка 3,стрелка,Old,,2025-10-12,
        A,стрелка 3,стрелка,New,2025-10-12,,
        A,стрелка 5,стрелка,New,2025-12-01,,
        B,,стрелка,Old,,,4
    """
    results = study(LOG, devices=listed)
    devices = {(d.station, d.device): d for d in results.devices}
    assert (devices["A", "стрелка 3"].make, devices["A", "стрелка 3"].quarter.failures) == (
        "New",
        3,
    )
    assert devices["A", "стрелка 5"].history.exposure_h == 31 * 24
    assert (devices["B", "стрелка 3"].registered, devices["B", None].units) == (True, 3)
    assert not devices["A", "стрелка 13"].registered
    assert [n.args["devices"] for n in results.notices] == ["A: стрелка 13"]
    (of_type,) = results.device_types
    assert (of_type.units, of_type.quarter.failures) == (7, 4)
    assert of_type.quarter.exposure_h == 6 * QUARTER_H + 31 * 24 - 10.5
    assert {c.name: c.failures for c in results.maintenance.claims} == {
        "стрелка": 5,
        "New": 2,
        "Old": 3,
    }


def test_a_failure_before_a_device_was_installed_is_not_its_own(study):
    listed = "station,device,type,since\nA,стрелка 3,points,2025-10-12\nB,стрелка 3,points,"
    results = study(LOG, devices=listed)
    (new,) = (d for d in results.devices if (d.station, d.device) == ("A", "стрелка 3"))
    assert (new.history.failures, results.device_types[0].history.failures) == (2, 6)
    assert "device_out_of_service" in codes(results)


def test_devices_from_descriptions_and_assets(study):
    results = study("""
        station,start,end,device,description,asset
        A,2025-10-01 08:00,2025-10-01 09:00,,Стрелка 5 няма контрол,SN-1
        A,2025-10-02 08:00,2025-10-02 09:00,стрелка,няма контрол на стр. №5,SN-2
        A,2025-10-03 08:00,2025-10-03 09:00,,стрелки 5 и 7 без контрол,
        A,2025-10-03 08:30,2025-10-03 09:30,,спря токът,
        A,2025-10-04 08:00,2025-10-04 09:00,,спря токът,UPS-7
    """)
    found = [(d.device, d.history.failures, d.assets) for d in results.devices]
    assert found == [("стрелка 5", 2, ["SN-1", "SN-2"]), ("UPS-7", 1, ["UPS-7"])]
    types = {t.type: (t.history.failures, t.unnamed) for t in results.device_types}
    assert types == {"points": (3, 1), "UPS": (1, 0), None: (1, 1)}
    assert results.maintenance.unnamed == 2 and "no_device_named" in codes(results)


def test_a_log_with_no_device_and_no_end(study):
    rows = [f"A,2025-10-0{day} 08:00" for day in range(1, 7)]
    results = study(table("station,start", rows))
    card = results.maintenance.scorecard.quarter
    assert (results.devices, results.notices, card.phases) == ([], [], [])
    assert (card.totals.failures, card.totals.down_h, card.availability) == (6, None, None)


def test_the_bad_device_is_flagged_and_a_whole_kind_is_not(study):
    peers = [evenly("A", f"points {n}", 2) for n in range(2, 11)]
    log = table(HEADER, evenly("A", "points 1", 12), *peers, evenly("B", "points", 30))
    flagged = [d for d in study(log).devices if d.flagged]
    assert [(d.station, d.device, d.rank) for d in flagged] == [("A", "points 1", 1)]
    assert flagged[0].expected == pytest.approx(2 * (YEAR_H - 12) / (YEAR_H - 2))


def test_a_large_station_is_not_a_bad_one(study):
    sizes = {"Large": (20, 1), "Small": (2, 1), "Bad": (2, 7)}
    rows = [
        evenly(name, f"points {n + 1}", each)
        for name, (size, each) in sizes.items()
        for n in range(size)
    ]
    listed = register(*(points(name, size) for name, (size, _) in sizes.items()))
    results = study(table(HEADER, *rows, evenly("Unlisted", "points 1", 9)), devices=listed)
    found = {s.station: (s.observed, s.expected) for s in results.maintenance.stations}
    assert found == {
        "Large": (20, pytest.approx(36 * 20 / 24, rel=1e-3)),
        "Small": (2, pytest.approx(3, rel=1e-3)),
        "Bad": (14, pytest.approx(3, rel=1e-3)),
        "Unlisted": (9, None),
    }
    assert "station_without_devices" in codes(results)


def test_missing_books_leave_the_exposure(study):
    returns = "station,from,to,book,author,date\nA,2025-11-01,2025-11-30,missing,Office,2026-01-08"
    results = study(LOG, returns=returns)
    assert results.devices[0].quarter.exposure_h == QUARTER_H - 10 - 30 * 24
    assert results.maintenance.scorecard.quarter.observed_share == pytest.approx(1 - 15 / 92)


def test_a_channel_that_fails_more_than_the_others(study):
    voted = {"stations": {"A": {"voted": {"name": "Computer", "devices": ["channel"]}}}}
    log = table(HEADER, evenly("A", "channel 1", 8), evenly("A", "channel 2", 1))
    first, second = study(
        log, params={"observation": voted, "station_assumptions": {"A": {"diagnosis_h": 1}}}
    ).maintenance.channels
    assert (first.flagged, first.expected, second.flagged) == (True, 0.5, False)
    assert first.q_value == pytest.approx(2 * (1 + 9 * 2) / 3**9)  # 8 or 9 of 9, at a third each


def test_claims_against_a_target(study):
    def status(*rows, mtbf_h=10_000):
        params = {"targets": {"mtbf_h": {"acme": mtbf_h, "Akme": 1}}}
        listed = register(points("A", 20, "Acme"))
        results = study(table(HEADER, *rows), devices=listed, params=params)
        assert results.notices[-1].args["name"] == "Akme"
        (claim,) = (c for c in results.maintenance.claims if c.group == "make")
        return claim.status, claim.withheld

    # 350,000 unit-hours show 10,000 h with up to 27 failures, and refute it with 44.
    few = [evenly("A", f"points {n}", 1) for n in range(1, 11)]
    assert status(*few) == ("met", [])
    assert status(*few, mtbf_h=100_000) == ("missed", [])
    assert status(evenly("A", "points 1", 10)) == ("not_shown", ["units_differ"])
    assert status(*few, evenly("A", "", 25)) == ("not_shown", ["unnamed_failures"])
    assert status(*(evenly("A", f"points {n}", 1) for n in range(1, 21))) == (
        "not_shown",
        ["recent"],
    )


def test_dangerous_failures_by_type_of_interlocking(study):
    log = f"{HEADER},class\nA,points 1,2025-10-01 08:00,2025-10-01 12:00,dangerous"
    stations = "station,interlocking\nA,relay\nB,Relay\nC,computer"
    results = study(log, stations=stations, params={"targets": {"thr_per_h": 2e-4}})
    computer, relay = results.maintenance.claims
    assert (relay.units, relay.failures, relay.exposure_h) == (2, 1, 2 * 731 * 24 - 4)
    assert computer.lambda_per_h.upper == pytest.approx(2.302585 / (731 * 24))
    assert (computer.status, relay.status) == ("met", "met")


def test_units_that_the_log_names_are_not_exceptional_among_unnamed_ones(study):
    # 42 failures among 1,000 like units: by chance, about one unit has two.
    rows = [evenly("A", f"points {n}", 1 + (n < 3)) for n in range(1, 41)]
    results = study(table(HEADER, *rows), devices="station,type,count\nA,points,1000")
    assert not any(device.flagged for device in results.devices)
    assert (results.devices[-1].units, results.device_types[0].units) == (960, 1000)
    assert results.maintenance.claims[0].alike_p_value > 0.1


def test_a_register_may_give_the_noun_as_the_type_and_only_a_number_as_the_name(study):
    results = study(
        LOG,
        devices="station,device,type,until\nA,3,стрелка,\nA,13,стрелка,\nB,3,стрелка,2025-06-30",
    )
    found = [(d.station, d.device, d.history.failures, d.withdrawn) for d in results.devices]
    assert found == [("A", "3", 4, False), ("A", "13", 1, False), ("B", "3", 1, True)]
    assert results.notices == []
