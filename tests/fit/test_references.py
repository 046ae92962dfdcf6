"""Figures worked out by others."""

import numpy as np
import pandas as pd
import pytest

from faultbook.fit.network.pooling import pool
from faultbook.fit.stability.mean_cumulative import mean_cumulative
from faultbook.fit.stability.trend import study_trend
from tests.fit.books import machine, record


def test_the_typed_book(data):
    book = pd.read_csv(data / "typed" / "clean.csv")
    found = machine([record(r.start, r.end) for r in book.itertuples()], zone="Europe/Sofia")
    assert (found.records, found.outages, found.down_h, found.up_h) == (8, 7, 13, 2146)
    assert (found.lambda_per_h.value, found.mu_per_h.value) == (7 / 2146, 6 / 13)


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
