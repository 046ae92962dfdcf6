"""Other organisations' exports, read with the recipes of docs/recipes/ alone."""

import csv
import shutil
from pathlib import Path

import pandas as pd
import pytest

from faultbook.ingest.logs.reading import read_log
from faultbook.settings.loading import load_settings

pytestmark = pytest.mark.slow

RECIPES = Path(__file__).parents[2] / "docs" / "recipes"


def prepared(root, recipe, file):
    (root / "raw").mkdir()
    shutil.copyfile(file, root / "raw" / file.name)
    shutil.copyfile(RECIPES / f"{recipe}.yaml", root / "params.yaml")
    return load_settings(root)


def counts(result):
    (file,) = result.accounting.files
    return file.read, file.used, file.filtered, file.duplicate, file.set_aside, file.layout


def test_dutch_disruptions(outside, tmp_path):
    file = outside / "logs" / "disruptions-2023.csv"
    settings = prepared(tmp_path, "dutch-disruptions", file)
    result = read_log(tmp_path, "failures", settings.zone, settings.reading, settings.failures)
    assert counts(result) == (5169, 777, 5168 - 777, 0, 0, 1)
    by_october = result.table[result.table["start"] < "2023-09-30 22:00Z"]
    assert (len(by_october), by_october["station"].nunique()) == (598, 193)


def test_every_dutch_length_matches_the_published_one_across_clock_changes(outside, tmp_path):
    file = outside / "logs" / "disruptions-2023.csv"
    settings = prepared(tmp_path, "dutch-disruptions", file)
    (source,) = settings.failures.sources
    unaided = {"keep": {}, "columns": {**source.columns, "duration": None}}
    log = settings.failures.model_copy(update={"sources": [source.model_copy(update=unaided)]})
    table = read_log(tmp_path, "failures", settings.zone, settings.reading, log).table
    lengths = dict(
        zip(table["row"], (table["end"] - table["start"]).dt.total_seconds() / 60, strict=True)
    )
    with file.open(encoding="utf-8", newline="") as lines:
        rows = [(n, row) for n, row in enumerate(csv.DictReader(lines), 2) if row["end_time"]]
    apart = {row["rdt_id"]: abs(lengths[n] - float(row["duration_minutes"])) for n, row in rows}
    assert {"46998", "47122", "47141"} <= apart.keys()
    assert max(apart.values()) <= 0.5


def test_toronto_feeds_both_logs(outside, tmp_path):
    settings = prepared(
        tmp_path, "toronto-subway", outside / "logs/ttc-subway-delay-data-2019.xlsx"
    )
    sheets = pd.read_excel(next((tmp_path / "raw").iterdir()), sheet_name=None, engine="calamine")
    delays_by_code = pd.concat(sheets).groupby("Code")["Min Delay"].sum()
    # pandas.read_excel finds 331 rows with the four codes, and 463 with TUMVS.
    for role, log, kept in (("failures", settings.failures, 331), ("errors", settings.errors, 463)):
        result = read_log(tmp_path, role, settings.zone, settings.reading, log)
        assert counts(result) == (19_222 + 12, kept, 19_222 - kept, 0, 0, 12)
        assert set(result.table["station"]) == {"YU", "BD", "SHP"}
        assert result.table["from_duration"].all()
        delays = delays_by_code[delays_by_code.index.isin(log.sources[0].keep["Code"])].sum()
        assert (result.table["end"] - result.table["start"]).sum() == pd.Timedelta(minutes=delays)
        assert "unread_columns" not in [warning.code for warning in result.accounting.notices]


def test_toronto_has_79_exact_duplicates(outside, tmp_path):
    settings = prepared(
        tmp_path, "toronto-subway", outside / "logs/ttc-subway-delay-data-2019.xlsx"
    )
    whole = settings.failures.sources[0].model_copy(
        update={"keep": {}, "codes": {}, "columns": {"duration": "Min Delay"}, "ignore_columns": []}
    )
    log = settings.failures.model_copy(update={"sources": [whole]})
    result = read_log(tmp_path, "failures", settings.zone, settings.reading, log)
    assert counts(result) == (19_234, 19_222 - 79, 0, 79, 0, 12)


def test_us_outages(outside, tmp_path):
    settings = prepared(tmp_path, "us-power-outages", outside / "logs/2019_Annual_Summary.xls")
    result = read_log(tmp_path, "failures", settings.zone, settings.reading, settings.failures)
    assert counts(result) == (280, 277, 0, 0, 1, 2)
    assert [(p.kind, p.row) for p in result.accounting.set_aside] == [("ends_before_start", 182)]
    assert result.table["end"].isna().sum() == 28
    assert not result.table["open"].any()
