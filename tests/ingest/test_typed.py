"""One invented book, typed in several ways."""

import json

import pytest
from typer.testing import CliRunner

from faultbook import check_log, init_workspace
from faultbook.cli import app
from tests.ingest.reading import write

CLEAN = [
    ("2025-01-05T08:10:00+02:00", "2025-01-05T10:40:00+02:00", "points"),
    ("2025-01-13T23:30:00+02:00", "2025-01-14T01:00:00+02:00", "points"),
    ("2025-02-02T17:12:00+02:00", "2025-02-02T19:12:00+02:00", "track_section"),
    ("2025-02-02T18:00:00+02:00", "2025-02-02T20:12:00+02:00", "level_crossing"),
    ("2025-02-20T22:00:00+02:00", "2025-02-21T00:00:00+02:00", "points"),
    ("2025-03-11T09:00:00+02:00", "2025-03-11T09:00:00+02:00", "route_lever"),
    ("2025-03-30T02:00:00+02:00", "2025-03-30T05:00:00+03:00", "points"),
    ("2025-03-31T22:00:00+03:00", "2025-04-01T06:00:00+03:00", "track_section"),
]


def check(*arguments):
    return CliRunner().invoke(app, ["check", *map(str, arguments)])


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("clean.csv", 9),
        ("same/bulgarian-cp1251.csv", 13),
        ("same/russian-durations-utf16.txt", 9),
        ("same/two-row-header-sheet-per-month.xlsx", 20),
    ],
)
def test_every_typing_is_the_same_book(data, name, rows):
    done = check(data / "typed" / name, "--timezone", "Europe/Sofia", "--json")
    found = json.loads(done.stdout)
    assert (done.exit_code, found["problems"], found["warnings"]) == (0, [], [])
    assert [(r["start"], r["end"], r["device_type"]) for r in found["records"]] == CLEAN
    assert {(r["station"], r["class"]) for r in found["records"]} == {("Примерово", "protective")}
    assert (found["rows"]["read"], found["rows"]["layout"]) == (rows, rows - 8)


@pytest.mark.parametrize(
    ("name", "row", "kind"),
    [
        ("row2-day-or-month-first", 2, "day_or_month_first"),
        ("row3-ends-before-it-starts", 3, "ends_before_start"),
        ("row3-no-such-date", 3, "no_such_date"),
        ("row3-three-digit-year", 3, "bad_year"),
        ("row3-unknown-class", 3, "unknown_class"),
    ],
)
def test_refused_with_row_and_cause(data, name, row, kind):
    done = check(data / "typed" / "refused" / f"{name}.csv", "--json")
    first = json.loads(done.stdout)["problems"][0]
    assert (done.exit_code, first["row"], first["kind"]) == (1, row, kind)
    assert first["column"] and first["value"] and first["remedy"]


def test_check_shows_the_columns_and_the_rows(data):
    shown = check(data / "typed/same/bulgarian-cp1251.csv").stdout
    assert "cp1251" in shown
    assert "end_time: Час на отстраняване" in shown
    assert "13 read = 8 used + 0 filtered + 0 duplicate + 0 excluded + 0 bad + 5 layout" in shown


def test_check_tells_wrong_usage_from_a_missing_file(data, tmp_path):
    assert check(data / "typed/clean.csv", "--timezone", "Sofia").exit_code == 2
    assert check(tmp_path / "absent.csv").exit_code == 1


def test_check_uses_the_workspace_of_the_file(tmp_path):
    root = init_workspace(tmp_path / "w", timezone="Europe/London")
    params = (root / "params.yaml").read_text(encoding="utf-8")
    params = params.replace("  aliases: {}", "  aliases: {A: Alton}\n  date_order: month_first")
    (root / "params.yaml").write_text(params, encoding="utf-8")
    write(root, {"errors/a.csv": "station,start\nA,03/02/2025 12:00\n"})
    (record,) = check_log(root / "raw/errors/a.csv").records
    assert (record.station, record.start.isoformat()) == ("Alton", "2025-03-02T12:00:00+00:00")
