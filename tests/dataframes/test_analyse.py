"""analyse(). In Sofia, 2025Q1 has 2,159 hours: the clocks go forward on 30 March."""

import tempfile
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

from faultbook import FaultbookError, analyse, read_results, to_frame
from faultbook.conventions import layout
from tests.driving import CLEAN, refusal_of, run_stages, tiny_workspace

pytestmark = pytest.mark.slow

QUARTER = {
    "timezone": "Europe/Sofia",
    "since": "2025-01-01",
    "period": "2025Q1",
    "statistics": {"bootstrap_samples": 19},
}
STARTS = pd.to_datetime(["2025-01-05 10:00", "2025-02-05 23:30", "2025-03-30 02:30"])
LENGTHS = pd.to_timedelta(["26h", "45min", "75min"])  # 28 h; the last spans the change of clocks


def book(**changes):
    ends = (STARTS.tz_localize("Europe/Sofia") + LENGTHS).tz_localize(None)
    columns = {"station": "Алфа", "start": STARTS, "end": ends, "device": "стрелка 1"} | changes
    return pd.DataFrame({k: v for k, v in columns.items() if v is not None}, index=[*"abc"])


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """The current folder, which is also where temporary files go."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    return tmp_path


def test_files_give_exactly_the_results_of_a_run(tmp_path):
    root = tiny_workspace(tmp_path)
    ran = read_results(run_stages(root) / layout.RESULTS)
    found = analyse(
        root / "raw/failures",
        [str(root / "raw/errors/errors.csv")],
        **QUARTER,
        invented=True,
        report={"max_station_pages": 0},
    )
    assert found == ran


def test_a_frame_gives_the_figures_of_its_file_and_leaves_nothing(scratch, capsys):
    frame = pd.read_csv(CLEAN, parse_dates=["start", "end"])
    given = frame.copy()
    (station,) = to_frame(analyse(frame, **QUARTER)).itertuples()
    assert (station.lambda_per_h, station.mu_per_h) == pytest.approx((7 / 2146, 6 / 13))
    assert frame.equals(given) and not list(scratch.iterdir())
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    "frame",
    [
        book().set_index(["station", "start"]),
        book(end=None, duration=LENGTHS).astype({"station": "category"}).set_axis([7, 7, 7]),
        book(end=None, duration_min=[1560.0, 45.0, 75.0], device='a, "b"\n1.2.2025, c, d, e'),
        book(
            start=STARTS.tz_localize("Europe/Sofia").tz_convert("America/New_York"),
            end=STARTS.tz_localize("Europe/Sofia").tz_convert("UTC") + LENGTHS,
        ).convert_dtypes(dtype_backend="pyarrow"),
    ],
    ids=["named index", "timedelta", "floats and odd text", "other zones"],
)
def test_each_way_of_holding_a_book_gives_its_hours(frame):
    machine = analyse(frame, **QUARTER).stations[0].history.machine
    assert (machine.outages, machine.down_h, machine.up_h) == (3, 28, 2159 - 28)


def test_an_offset_settles_the_repeated_hour_and_nat_is_an_open_repair():
    start = pd.to_datetime(["2025-10-26 03:40+03:00", "2025-12-31 21:00+02:00"], utc=True)
    end = pd.to_datetime(["2025-10-26 03:50+02:00", None], utc=True)
    frame = pd.DataFrame({"station": 7.0, "start": start, "end": end, "dangerous": [True, False]})
    results = analyse(
        frame,
        timezone=ZoneInfo("Europe/Sofia"),
        since=pd.Timestamp("2025-10-01"),
        statistics={"bootstrap_samples": np.int64(19)},
    )
    machine = results.stations[0].history.machine
    assert (results.period, results.stations[0].station) == ("2025Q4", "7")
    assert (machine.dangerous, machine.censored) == (1, 1)
    assert machine.down_h == pytest.approx(70 / 60 + 3)


def test_faults_of_both_logs_name_the_index_the_row_and_the_column(scratch):
    failures = book(start=[STARTS[0], pd.NaT, STARTS[2]])
    errors = book(end=[None, None, "32.13.2025"]).set_axis([0, 0, 0])
    with pytest.raises(FaultbookError) as refused:
        analyse(failures, errors, **QUARTER)
    places = [(one.file, one.row, one.column) for one in refused.value.problems]
    assert places == [("failures.loc['b']", 3, "start"), ("errors.iloc[2]", 4, "end")]
    assert "Mend it in the DataFrame" in str(refused.value) and "raw/" not in str(refused.value)
    assert not list(scratch.iterdir())


def test_rows_outside_the_history_give_a_warning():
    with pytest.warns(UserWarning, match="failures: 2 rows begin before 2025-02-01 or after"):
        results = analyse(book(), **QUARTER | {"since": "2025-02-01", "period": "2025-02"})
    assert results.stations[0].history.machine.outages == 1


def test_a_fault_in_a_file_names_the_callers_path(tmp_path):
    path = tmp_path / "книга.csv"
    book(end="32.13.2025").to_csv(path, index=False)
    assert refusal_of(analyse, path, **QUARTER).file == str(path)


def test_other_tables_and_sources_apply_and_uncounted_rows_give_a_warning():
    frame = book().rename(columns={"start": "t0"})
    corrections = {
        "file": "failures.csv",
        "row": 2,
        "start": "2025-01-05 10:00",
        "action": "exclude",
    }
    signed = {"reason": "a test", "author": "Office", "date": pd.Timestamp("2025-04-02")}
    with pytest.warns(UserWarning, match="failures: only 2 of its 3 rows"):
        results = analyse(
            frame,
            stations=pd.DataFrame({"station": ["Алфа", "Бета"]}),
            corrections=pd.DataFrame([corrections | signed]),
            failure_sources={"columns": {"start": "t0"}},
            **QUARTER,
        )
    assert to_frame(results).set_index("station")["down_h"].to_dict() == {"Алфа": 2, "Бета": 0}


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ({"failures": book()["start"]}, "failures cannot be an object of the type Series"),
        ({"failures": ""}, "failures: "),
        ({"failures": [CLEAN, CLEAN]}, "the same name"),
        ({"errors": []}, "errors holds no table"),
        ({"timezone": None}, "no such time zone"),
        ({"target": {}}, "^target: no such setting; did you mean targets"),
        ({"period": "2999Q1"}, "2999Q1"),
        ({"period": "2099Q1"}, "2099Q1.* with period="),
        ({"devices": book(device=None)}, "^devices"),
    ],
)
def test_bad_arguments_are_refused(arguments, said):
    with pytest.raises(FaultbookError, match=said):
        analyse(**{"failures": book()} | QUARTER | arguments)
