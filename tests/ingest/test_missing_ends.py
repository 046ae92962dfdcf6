"""A record with no end is under repair only where a blank can mean that."""

import shutil

import numpy as np
import pytest

from faultbook.evidence.timelines.outages import mark_presumed_open
from faultbook.evidence.timelines.records import Records
from faultbook.results.storage import read_results
from faultbook.settings.editing import record_settings
from tests.driving import run_stages
from tests.ingest.reading import BOOK, SOFIA, read

NEW_YEAR = np.datetime64("2025-12-31T22:00", "s").astype(float)
ENDED = [f"A;2025-03-{day:02} 08:00;2025-03-{day:02} 09:00;\n" for day in range(1, 9)]
BLANK = [f"A;2025-04-{day:02} 08:00;;\n" for day in range(1, 9)]


def open_at_new_year(result):
    records = Records.from_table(result.table, SOFIA)
    return int((records.open | mark_presumed_open(records, NEW_YEAR, 30 * 24, errors=False)).sum())


def book(*rows):
    return "station;start;end;status\n" + "".join(rows)


@pytest.mark.parametrize(
    ("end", "status", "expected"),
    [
        ("", "", 1),
        ("NULL", "", 1),
        ("unknown", "open", 1),
        ("unknown", "", 0),
        ("?", "", 0),
        ("неизвестно", "", 0),
        ("cleared by itself", "", 0),
        ("", "closed", 0),
    ],
)
def test_an_unknown_end_is_no_open_repair(tmp_path, end, status, expected):
    result = read(tmp_path, book(*ENDED, f"A;2025-12-25 08:00;{end};{status}\n"))
    assert open_at_new_year(result) == expected


@pytest.mark.parametrize("station", ["A", "B"])
def test_nor_is_a_blank_in_a_file_where_most_ends_are_blank(tmp_path, station):
    result = read(tmp_path, book(*ENDED[:2], *BLANK, f"{station};2025-12-25 08:00;;\n"))
    assert open_at_new_year(result) == 0


def test_nor_at_a_station_whose_earlier_books_kept_few_ends(tmp_path):
    files = {BOOK: book(*ENDED[:2], *BLANK), "failures/new.csv": book("A;2025-12-25 08:00;;\n")}
    assert open_at_new_year(read(tmp_path, files)) == 0


def test_the_export_with_unknown_ends_has_no_open_repair(data, tmp_path):
    text = (data / "cases/exports/ends-unknown/raw/failures/book.csv").read_bytes()
    result = read(tmp_path, {BOOK: text})
    assert (open_at_new_year(result), result.table["missing_end"].count()) == (0, 44)


@pytest.mark.slow
def test_the_availability_gives_each_unknown_end_the_length_of_the_known_repairs(data, tmp_path):
    """Each known repair took 20 h. The quarter has 12 outages in 2,209 h, and the year 48."""
    root = shutil.copytree(data / "cases/exports/ends-unknown", tmp_path / "case")
    record_settings(root, {"statistics.bootstrap_samples": 19, "report.max_station_pages": 0})
    run_stages(root)
    (station,) = read_results(root / "processed/report/results.json").stations
    # The assumed dangerous failures take another 0.015%.
    assert station.quarter.mmi.k_am.value == pytest.approx(1 - 12 * 20 / 2209, abs=3e-4)
    assert station.history.mmi.k_am.value == pytest.approx(1 - 48 * 20 / 8760, abs=3e-4)
    logged = station.quarter.machine
    assert (logged.down_h, logged.up_h, logged.exposure_h) == (20, 2189, 2189)
