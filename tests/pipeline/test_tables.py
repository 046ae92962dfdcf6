import pandas as pd
import pytest

from faultbook import FaultbookError
from faultbook.conventions import layout
from faultbook.stages.tables import DECLARED, read_table, write_table


def records(**changes):
    start = pd.to_datetime(["2025-01-05 10:00", "2025-01-06 10:00"], utc=True)
    columns = dict.fromkeys(["device", "device_type", "cause", "shift", "sheet"])
    columns |= dict.fromkeys(["open", "start_day_only", "end_day_only", "from_duration"], False)
    columns |= dict.fromkeys(["end", "notified", "arrived"], start + pd.Timedelta("1h"))
    columns |= {"station": "Алфа", "start": start, "class": "protective"}
    return pd.DataFrame(columns | {"file": "raw/failures/a.csv", "row": [2, 3]} | changes)


def test_a_table_comes_back_with_every_declared_column(tmp_path):
    write_table(tmp_path, layout.FAILURES, records(delay_min=[5, None]))
    table = read_table(tmp_path, layout.FAILURES)
    assert set(table) == set(DECLARED[layout.FAILURES].names())
    assert table["station"].tolist() == ["Алфа", "Алфа"]
    assert table["delay_min"].sum() == 5
    assert table["asset"].isna().all()


@pytest.mark.parametrize("path", DECLARED)
def test_an_empty_table_comes_back_empty(tmp_path, path):
    write_table(tmp_path, path, pd.DataFrame(columns=DECLARED[path].names()))
    table = read_table(tmp_path, path)
    assert (len(table), tuple(table)) == (0, DECLARED[path].names())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "row", "column", "value"),
    [
        ({"class": ["protective", "odd"]}, 3, "class", "odd"),
        ({"delay_min": [-1.0, 2.0]}, 2, "delay_min", "-1.0"),
        ({"station": ["Алфа", None]}, 3, "station", None),
        ({"open": [False, True]}, 3, None, None),
        ({"end": pd.to_datetime(["2025-01-05 11:00"] * 2, utc=True)}, 3, None, None),
        ({"row": [2, 2]}, 2, None, None),
    ],
)
def test_a_broken_rule_names_the_users_row_on_writing_and_on_reading(
    tmp_path, changes, row, column, value
):
    with pytest.raises(FaultbookError) as writing:
        write_table(tmp_path, layout.FAILURES, records(**changes))
    (tmp_path / layout.FAILURES).parent.mkdir(parents=True)
    records(**changes).to_parquet(tmp_path / layout.FAILURES)
    with pytest.raises(FaultbookError) as reading:
        read_table(tmp_path, layout.FAILURES)
    for error in (writing, reading):
        places = [(p.file, p.row, p.column, p.value) for p in error.value.problems]
        assert places == [("raw/failures/a.csv", row, column, value)]


def test_a_lost_column_or_a_damaged_file_names_the_table(tmp_path):
    with pytest.raises(FaultbookError, match=r"records\.parquet.*end"):
        write_table(tmp_path, layout.FAILURES, records().drop(columns="end"))
    (tmp_path / layout.FAILURES).parent.mkdir(parents=True)
    (tmp_path / layout.FAILURES).write_bytes(b"no table")
    with pytest.raises(FaultbookError, match="Delete the folder"):
        read_table(tmp_path, layout.FAILURES)
