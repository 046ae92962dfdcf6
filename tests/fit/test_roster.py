"""Which stations a run has, and when each is observed."""

import pytest
from pydantic import ValidationError

from faultbook.messages.problems import FaultbookError
from faultbook.results.notice_groups import condense_notices
from faultbook.settings.observation import Observation
from tests.fit.books import at_hours, codes, fitted, machine, record


def refused(*logs, **settings):
    with pytest.raises(FaultbookError) as caught:
        fitted(*logs, **settings)
    return caught.value.problems[0]


def test_spellings_join_and_settings_override_the_register():
    result = fitted(
        at_hours([500], station="СОФИЯ"),
        at_hours([600], station="coфия"),
        register=[{"station": "София", "since": "2025-01-05", "interlocking": "relay"}],
        stations={"софия": {"since": "2025-01-11"}},
    )
    (station,) = result.stations
    assert (station.station, station.interlocking) == ("София", "relay")
    assert station.history.start == station.quarter.start == "2025-01-11T00:00:00+00:00"
    assert station.history.machine.up_h == station.history.operator.up_h == 80 * 24 - 1
    assert codes(result) == []


def test_a_name_that_may_be_misspelt_is_pointed_out():
    logs = at_hours([5], station="Sofija"), at_hours([5], station="Sofiya")
    result = fitted(*logs, register=[{"station": "Sofia"}])
    about = {
        notice.station: notice.code for notice in condense_notices(result.notices) if notice.station
    }
    assert about == {
        "Sofia": "no_failure_records",
        "Sofija": "not_in_register",
        "Sofiya": "only_in_error_log",
    }


def test_many_alike_warnings_become_two():
    result = fitted([], register=[{"station": f"S{n:02}"} for n in range(40)])
    assert codes(result) == ["no_failure_records", "no_failure_records_more"]
    assert condense_notices(result.notices)[1].args["count"] == 39


def test_refusals():
    log = at_hours([5], station="Sofia")
    assert "Sofia" in refused(log, stations={"Sofja": {}}).remedy
    assert refused(log, stations={"Sofia": {}, "SOFIA": {}}).kind == "repeated_station"
    assert refused(log, register=[{"station": "a"}, {"station": "A"}]).kind == "repeated_station"
    assert refused(log, since="2025-04-01").kind == "period"
    assert refused(log, since="0225-04-01").kind == "station_dates"
    backwards = {"Sofia": {"since": "2025-02-01", "until": "2025-01-01"}}
    assert refused(log, stations=backwards).kind == "station_dates"
    assert refused([]).kind == "no_stations"
    assert refused(log, since=None, period="2024Q4").kind == "no_records"


def test_since_defaults_to_the_first_records_local_day():
    result = fitted([record("2025-02-03 00:30", "2025-02-03 01:00")], since=None, zone="Asia/Tokyo")
    assert result.since == "2025-02-03"
    assert codes(result) == ["since_from_first_record"]


def test_a_closed_station_has_no_rates_for_the_period():
    result = fitted(at_hours([5, 3000]), period="2025Q2", stations={"A": {"until": "2025-01-31"}})
    (station,) = result.stations
    assert station.quarter.machine.lambda_per_h is station.quarter.machine.mu_per_h is None
    assert station.history.machine.lambda_per_h.value == 1 / (31 * 24 - 1)
    assert station.analysis.failures.prediction is station.analysis.failures.comparison is None
    assert codes(result) == ["begun_out_of_service", "not_in_service"]


def test_a_station_that_was_never_up_has_no_rate():
    result = fitted([record("2024-12-01 08:00", open=True)])
    assert result.stations[0].history.machine.lambda_per_h is None
    assert codes(result) == ["long_outage", "no_up_time"]


def test_a_year_still_has_its_course_by_quarter():
    (station,) = fitted(at_hours([5]), since="2024-08-01", period="2025").stations
    assert [window.period for window in station.course][:3] == ["2024Q3", "2024Q4", "2025Q1"]
    assert (station.quarter.machine.up_h, station.previous.period) == (8759, "2024")
    assert station.analysis.failures.prediction.period == "2026"


def test_without_an_error_log_the_operator_has_no_rates():
    unkept = fitted(at_hours([5]), at_hours([9]), stations={"A": {"error_log": False}})
    for result in (fitted(at_hours([5])), unkept):
        operator = result.stations[0].history.operator
        assert (operator.logged, operator.lambda_per_h, operator.mu_per_h) == (False, None, None)
    assert codes(unkept) == ["errors_not_counted"]


@pytest.mark.parametrize(("end", "lost_h"), [("2025-02-02", 48), ("2025-02-02 00:00", 24)])
def test_an_end_at_midnight_is_not_the_whole_day(end, lost_h):
    closed = {"A": {"out_of_service": [{"start": "2025-02-01", "end": end}]}}
    assert machine(at_hours([5], 0), stations=closed).up_h == 2160 - lost_h


@pytest.mark.parametrize(
    "station",
    [
        {"out_of_service": [{"start": 2024, "end": 2025}]},
        {"out_of_service": [{"start": "2025-02-02 10:00", "end": "2025-02-02 09:00"}]},
        {"voted": {"name": "computer", "devices": [" "]}},
    ],
)
def test_bad_settings(station):
    with pytest.raises(ValidationError):
        Observation(stations={"A": station})


def test_the_day_a_station_opened_adds_no_failure_free_years():
    log, register = (
        [record("2025-02-01 10:00", "2025-02-01 12:00")],
        [{"station": "A", "since": "1985-06-01"}],
    )
    result = fitted(log, register=register)
    assert result.stations[0].history.machine.up_h == 90 * 24 - 2
    assert "registered_earlier" in codes(result)
    stated = fitted(log, register=register, stations={"A": {"since": "2024-12-01"}})
    assert stated.stations[0].history.machine.up_h == (31 + 90) * 24 - 2
    assert "observed_earlier" in codes(stated)
