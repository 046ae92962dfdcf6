"""Other organisations' exports, unedited, with the settings that docs/recipes/ gives."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

from faultbook import init_workspace, run_workspace
from tests.driving import contents

RECIPES = Path(__file__).parents[2] / "docs" / "recipes"


def run(root, recipe, log):
    init_workspace(root)
    shutil.copy(RECIPES / f"{recipe}.yaml", root / "params.yaml")
    shutil.copy(log, root / "raw/failures")
    results = run_workspace(root)
    assert len(contents(root / "processed/report")) == 5
    return results, (root / "processed/report/report.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_the_dutch_log(outside, data, tmp_path):
    results, page = run(tmp_path, "dutch-disruptions", outside / "logs/disruptions-2023.csv")
    lines = {station.station: station.history.machine for station in results.stations}
    assert (len(lines), sum(line.records for line in lines.values())) == (193, 598)
    for row in pd.read_csv(data / "reference/disruptions_2023_to_q3.csv").itertuples():
        line, rate = lines[row.station], lines[row.station].lambda_per_h
        found = line.records, line.outages, line.up_h, line.down_h, rate.value
        limits = rate.exact_lower, rate.exact_upper
        assert (*found, *limits, line.mu_per_h.value) == pytest.approx(row[2:], rel=1e-8)
        # The reference's limits assume a steady rate, which the run does not take for granted.
        assert rate.lower <= rate.exact_lower and rate.exact_upper <= rate.upper
        assert row.station in page
    # A line needs a return if it has no row in the third quarter, and 126 have one.
    assert sum(one.reason == "no_return" for one in results.obstacles) == 193 - 126
    clustered = lines["Zutphen-Hengelo"].lambda_per_h
    assert clustered.upper > 1.2 * clustered.exact_upper
    assert not [n for n in results.notices if n.code.endswith(("_stop", "_silent"))]


def test_the_toronto_workbook(outside, tmp_path):
    book = outside / "logs/ttc-subway-delay-data-2019.xlsx"
    results, _ = run(tmp_path, "toronto-subway", book)
    rows = pd.concat(pd.read_excel(book, sheet_name=None, engine="calamine").values())
    rows = rows.drop_duplicates()
    lines = {station.station: station.history for station in results.stations}
    for line in ("YU", "BD", "SHP"):
        codes = rows["Code"][rows["Route"] == line]
        assert lines[line].machine.records == codes.isin(["PUSI", "PUSSW", "PUSTC", "PUSTS"]).sum()
        assert lines[line].operator.records == (codes == "TUMVS").sum()
        failed = (rows["Route"] == line) & rows["Code"].str.fullmatch("PUSI|PUSSW|PUSTC|PUSTS")
        # Delays that overlap count once.
        assert 0.9 < 60 * lines[line].machine.down_h / rows["Min Delay"][failed].sum() < 1 + 1e-9
        assert lines[line].operator.lambda_per_h.basis == "fitted"
