"""Random logs against a count of minutes, and logs with next to nothing in them."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from tests.devices.workspaces import HEADER, points, register, table

pytestmark = pytest.mark.slow

FIRST, MINUTES = datetime(2025, 12, 1), 31 * 24 * 60


def at(minute):
    return FIRST + timedelta(minutes=int(minute))


@pytest.mark.parametrize("seed", range(3))
def test_each_device_agrees_with_a_count_of_minutes(study, seed):
    rng = np.random.default_rng(seed)
    pause = np.sort(rng.integers(1, MINUTES, 2))
    rows, down = [], {}
    for start in 7 + 120 * rng.choice(np.arange(-20, MINUTES // 120 + 20), 90, replace=False):
        station, device = rng.choice(["A", "B"]), f"points {rng.integers(1, 5)}"
        end = start + 120 * rng.integers(1, 25)
        rows.append(f"{station},{device},{at(start)},{at(end)}")
        down.setdefault((station, device), set()).update(range(start, end))
    paused = {
        "stations": {
            "A": {"out_of_service": [{"start": str(at(pause[0])), "end": str(at(pause[1]))}]}
        }
    }
    results = study(
        table(HEADER, rows),
        devices=register(points("A", 3), points("B", 6)),
        params={"since": "2025-11-01", "period": "2025-12", "observation": paused},
    )

    assert len(results.devices) == 10
    for device in results.devices:
        service = set(range(MINUTES)) - (set(range(*pause)) if device.station == "A" else set())
        minutes = down.get((device.station, device.device), set())
        begun = sum(minute - 1 not in minutes for minute in minutes & service)
        assert (device.quarter.failures, device.quarter.down_h, device.quarter.exposure_h) == (
            begun,
            pytest.approx(len(minutes & service) / 60),
            pytest.approx(len(service - minutes) / 60),
        )
    whole = results.maintenance.scorecard.quarter.totals.failures
    for groups in (results.devices, results.device_types, results.maintenance.stations):
        assert sum(group.quarter.failures for group in groups) == whole


@pytest.mark.parametrize("listed", [None, register(points("A", 2))])
def test_a_station_with_no_failure_yet(study, listed):
    results = study(
        f"{HEADER}\nA,points 1,2026-02-01 08:00,2026-02-01 09:00",
        stations="station\nA",
        devices=listed,
        actions="id,station,action,done\n1,A,Inspect,2025-01-10",
    )
    assert [(d.history.failures, d.rank) for d in results.devices] == [(0, None)] * 2 * bool(listed)
    assert results.maintenance.scorecard.history.totals.down_h == 0
    assert results.actions[0].effect == "not_shown"
