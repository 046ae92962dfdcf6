"""Figures worked out by others."""

import numpy as np
import pandas as pd
import pytest

from faultbook.fit.cumulative import mean_cumulative
from faultbook.fit.pooling import pool
from faultbook.fit.trend import study_trend
from tests.fit.books import codes, fitted, machine, record

SIGNALLING = [
    "points failure",
    "signal failure",
    "level crossing failure",
    "signalling and points failure",
    "large signalling and points failure",
    "signal and level crossing failure",
    "defective point",
    "damaged level crossing",
]


def disruptions(outside):
    table = pd.read_csv(outside / "logs" / "disruptions-2023.csv")
    table = table[table["cause_en"].isin(SIGNALLING)].replace({np.nan: None})
    return [record(r.start_time, r.end_time, r.ns_lines) for r in table.itertuples()]


def test_the_typed_book(data):
    book = pd.read_csv(data / "typed" / "clean.csv")
    found = machine([record(r.start, r.end) for r in book.itertuples()], zone="Europe/Sofia")
    assert (found.records, found.outages, found.down_h, found.up_h) == (8, 7, 13, 2146)
    assert (found.lambda_per_h.value, found.mu_per_h.value) == (7 / 2146, 6 / 13)


def test_dutch_lines(data, outside):
    result = fitted(
        disruptions(outside),
        zone="Europe/Amsterdam",
        since="2023-01-01",
        period="2023Q3",
        samples=199,
    )
    lines = {station.station: station.history.machine for station in result.stations}
    assert (len(lines), sum(line.records for line in lines.values())) == (193, 598)
    for row in pd.read_csv(data / "reference" / "disruptions_2023_to_q3.csv").itertuples():
        line, rate = lines[row.station], lines[row.station].lambda_per_h
        found = line.records, line.outages, line.up_h, line.down_h, rate.value
        assert (*found, rate.lower, rate.upper, line.mu_per_h.value) == pytest.approx(
            row[2:], rel=1e-8
        ), row.station
    assert not [code for code in codes(result) if code.endswith(("_stop", "_silent"))]
    assert len(result.notices) < 15


def test_valve_seats(outside):
    units = [unit for _, unit in pd.read_csv(outside / "classic" / "valveSeat.csv").groupby("id")]
    events = [np.sort(unit["time"][unit["status"] == 1]) for unit in units]
    ends = np.array([unit["time"].max() for unit in units])
    mean, error = mean_cumulative(events, ends, np.array([653.0]))
    assert (mean[0], error[0]) == pytest.approx((1.543, 0.312), abs=5e-4)


def test_pumps(outside):
    pumps = pd.read_csv(outside / "classic" / "pumps.csv")
    found = pool(pumps["failures"].to_numpy(float), pumps["time"].to_numpy())
    assert (found.shape, found.rate_h) == pytest.approx((0.823, 1.262), abs=5e-4)


def trend_of(hours):
    return study_trend(hours[:-1], hours[-1], significance=0.05, confidence=0.9)


def test_nist_power_law(outside):
    hours = pd.read_csv(outside / "classic" / "nist_case_study_1.csv")["hours"].to_numpy(float)
    law = trend_of(hours).power_law
    found = law.exponent.value, law.scale, law.final_mtbf_h
    assert found == pytest.approx((0.483506, 0.2913003, 310.234), rel=5e-6)


def test_halfbeak_worsens(outside):
    hours = 1000 * pd.read_csv(outside / "classic" / "halfbeak.csv")["hours"].to_numpy()[1:]
    assert trend_of(hours).direction == "worsening"
