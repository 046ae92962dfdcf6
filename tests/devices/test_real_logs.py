"""The recipes for New York's lifts and for Infrabel, on the files as they were published."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

from faultbook.results.storage import read_results
from faultbook.settings.editing import record_settings
from faultbook.stages import STAGES, run_stage
from tests.devices.workspaces import study_workspace

pytestmark = pytest.mark.slow

RECIPES = Path(__file__).parents[2] / "docs" / "recipes"


def workspace(root, recipe, files):
    (root / "raw").mkdir()
    for file in files:
        shutil.copy(file, root / "raw")
    shutil.copy(RECIPES / recipe, root / "params.yaml")
    return root


def test_the_lifts_run_to_a_report_that_matches_a_reading_in_pandas(outside, data, tmp_path):
    root = workspace(tmp_path, "new-york-lifts.yaml", (outside / "logs").glob("elevators_*.csv"))
    record_settings(root, {"statistics.bootstrap_samples": 19, "report.max_station_pages": 1})
    for name in STAGES:
        run_stage(name, root)
    results = read_results(root / "processed" / "report" / "results.json")
    reference = pd.read_csv(data / "reference" / "elevators_2018_03_04.csv")
    assert len(results.devices) == len(reference) == 278
    assert {
        d.device: (d.registered, d.history.failures, d.history.down_h) for d in results.devices
    } == {
        row.device: (row.registered == "yes", row.failures, pytest.approx(row.down_h, abs=0.01))
        for row in reference.itertuples()
    }
    assert (results.devices[0].device, results.devices[0].flagged) == ("EL277", True)
    (lifts,) = results.device_types
    assert (lifts.units, lifts.history.failures) == (278, 2007)


def test_infrabels_delays_add_up(outside, tmp_path):
    file = outside / "logs" / "infrabel-incidents.csv"
    results = study_workspace(workspace(tmp_path, "infrabel-incidents.yaml", [file]))
    found = results.maintenance
    for windows in (
        [found.scorecard.history.totals],
        [station.history for station in found.stations],
        [of_type.history for of_type in results.device_types],
        [quarter.totals for quarter in found.course],
    ):
        sums = [
            sum(getattr(w, name) for w in windows)
            for name in ("failures", "delay_min", "cancelled")
        ]
        assert sums == [52, 102_500, 1656]
    assert found.scorecard.history.totals.down_h is None
    rows = pd.read_csv(file, sep=";").query("Month < '2024'")
    delay_min = rows.groupby("Incident description.2")["Minutes of delay"].sum()
    assert {of_type.type: of_type.history.delay_min for of_type in results.device_types} == {
        "points": delay_min["Disturbance with switch"],
        "signalling": delay_min["Disturbance with signalling"],
    }
