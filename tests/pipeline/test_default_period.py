"""With no period set, a run takes the last quarter that the books cover."""

import shutil
from datetime import date

import pandas as pd
import pytest

from faultbook import init_workspace, run_workspace
from faultbook.settings.editing import record_settings
from faultbook.settings.params import Settings
from faultbook.workspace import period_choice

SETTINGS = Settings(timezone="Europe/Sofia")


@pytest.fixture(autouse=True)
def in_august(monkeypatch):
    monkeypatch.setattr(period_choice, "today", lambda settings: date(2026, 8, 10))


def chosen(first, last, every, more=(), returns=None):
    starts = [*pd.date_range(first, last, freq=every), *map(pd.Timestamp, more)]
    failures = pd.DataFrame({"start": pd.DatetimeIndex(starts).tz_localize("UTC")})
    return str(period_choice.last_covered_quarter(failures, returns, SETTINGS))


@pytest.mark.parametrize(
    ("first", "last", "every", "more", "expected"),
    [
        ("2025-01-01", "2025-12-29", "D", (), "2025Q4"),
        ("2025-01-01", "2025-12-21", "D", (), "2025Q3"),
        # One record a month: 60 quiet days have a chance of about e^-2.
        ("2025-01-01", "2025-11-01", "MS", (), "2025Q4"),
        ("2025-01-01", "2025-02-10", "D", (), "2025Q1"),  # there is no other
        ("2025-01-01", "2026-08-01", "D", (), "2026Q2"),
        ("2025-01-01", "2025-06-30", "D", ("2052-03-01",), "2025Q2"),
        ("2026-07-01", "2026-08-01", "D", (), "2026Q2"),
    ],
)
def test_a_quarter_in_which_the_books_stop_is_passed_over(first, last, every, more, expected):
    assert chosen(first, last, every, more) == expected


@pytest.mark.parametrize(("book", "expected"), [("complete", "2025Q4"), ("missing", "2025Q3")])
def test_a_return_covers_a_quiet_end(book, expected):
    returns = pd.DataFrame({"book": [book], "log": [None], "to": [pd.Timestamp("2025-12-31")]})
    assert chosen("2025-01-01", "2025-11-15", "D", returns=returns) == expected


@pytest.mark.slow
def test_a_run_records_the_covered_quarter(data, tmp_path):
    root = init_workspace(tmp_path / "workspace")
    shutil.copytree(data / "cases/exports/log-stops", root, dirs_exist_ok=True)
    record_settings(root, {"statistics.bootstrap_samples": 19, "report.max_station_pages": 0})
    results = run_workspace(root)
    machine = results.stations[0].quarter.machine
    assert results.period == "2025Q1"
    assert machine.up_h / (machine.up_h + machine.down_h) == pytest.approx(0.72, abs=0.06)
