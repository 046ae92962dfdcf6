"""Files as read are reused, and never when they are stale."""

import shutil

import pytest

from faultbook.compute import store
from faultbook.compute.store import open_store, use_store
from faultbook.conventions import layout
from faultbook.ingest.logs import kept_books
from faultbook.report.render import render
from faultbook.results.storage import read_results
from faultbook.settings.editing import record_settings
from faultbook.stages.tables import read_table
from tests.driving import BOOK, contents, edit, run_stages, tiny_workspace

pytestmark = pytest.mark.slow

SECOND = "raw/failures/second.csv"
READING = ("fingerprint", "ingest_failures", "ingest_errors")
CORRECTION = """file,row,start,action,reason,author,date
failures/second.csv,2,2025-01-20 10:00,exclude,a test entry,Safety office,2025-04-02
"""


@pytest.fixture
def root(tmp_path):
    return tiny_workspace(tmp_path / "north")


@pytest.fixture
def read(monkeypatch):
    """Reads a workspace's logs with the store, and gives the files that had to be opened."""
    opened, real = [], kept_books.read_file
    monkeypatch.setattr(kept_books, "read_file", lambda *a: (opened.append(a[1]), real(*a))[1])

    def run(root):
        opened.clear()
        with use_store(root, b""):
            run_stages(root, *READING)
        return sorted(opened)

    return run


def tables(root):
    return [contents(root / layout.PROCESSED / log) for log in ("failures", "errors")]


def test_a_correction_rereads_only_its_own_file(root, read):
    assert len(read(root)) == 3
    assert read(root) == []
    (root / "raw/corrections.csv").write_text(CORRECTION, "utf-8")
    assert read(root) == [SECOND]
    assert len(read_table(root, layout.FAILURES)) == 8 + 1
    kept = tables(root)
    assert tables(run_stages(root, *READING)) == kept


def test_a_file_changed_under_its_old_size_and_time_is_read_again(root, read):
    read(root)
    edit(root / SECOND, "стрелка 2", "стрелка 9")
    assert read(root) == [SECOND]
    assert "стрелка 9" in set(read_table(root, layout.FAILURES)["device"])


@pytest.mark.parametrize(
    "setting",
    [
        {"timezone": "UTC"},
        {"reading.vocabulary.devices": {"points": ["острие"]}},
        {"failures.sources": [{"files": "failures/*.csv", "keep_planned": True}]},
    ],
)
def test_a_changed_setting_rereads_the_files(root, read, setting):
    read(root)
    record_settings(root, setting)
    assert {BOOK, SECOND} <= set(read(root))


def test_a_book_that_takes_its_stations_from_the_register_follows_it(root, read):
    (root / SECOND).write_text(
        "start,end,device\n2025-01-20 10:00,2025-01-20 12:00,С-17\n", "utf-8"
    )
    for name in ("Образцово", "Измислица"):
        (root / "raw/devices.csv").write_text(
            f"station,device,type\n{name},С-17,стрелка\n", "utf-8"
        )
        read(root)
        assert set(read_table(root, layout.FAILURES)["station"]) == {"Примерово", name}


def test_an_untidy_workspace_is_read_alike_from_the_store(example_workspace, tmp_path, read):
    root = shutil.copytree(example_workspace, tmp_path / "example")
    assert read(root)
    assert read(root) == []
    assert tables(root) == tables(example_workspace)


def test_work_on_a_file_that_is_saved_meanwhile_is_not_kept(tmp_path):
    (file := tmp_path / "book").write_text("one")

    def overtaken():
        file.write_text("another")
        return file.read_text()

    with use_store(tmp_path, b""), open_store("texts", str) as kept:
        assert kept(overtaken, None, [file]) == "another"
        file.write_text("one")
        assert kept(file.read_text, None, [file]) == "one"


@pytest.mark.parametrize("result", ["half of a pair: \ud800", 10**30, 7])
def test_a_result_that_the_store_cannot_hold_is_worked_out_each_time(tmp_path, result):
    with use_store(tmp_path, b""), open_store("texts", str) as kept:
        assert [kept(lambda: result, None) for _ in range(2)] == [result, result]


def test_the_report_is_the_same_with_the_store_without_it_and_with_it_damaged(root, tmp_path):
    record_settings(root, {"report.stations": ["Образцово"]})  # and the other has no pages
    without = contents(run_stages(root) / layout.REPORT)
    (tmp_path / "drawn").mkdir()
    render(read_results(root / layout.RESULTS), tmp_path / "drawn")
    assert contents(tmp_path / "drawn").items() < without.items()

    with use_store(root, b""):
        for _ in ("empty", "full"):
            assert contents(run_stages(root) / layout.REPORT) == without
        for entry in (root / store.FOLDER).glob("*/*"):
            entry.write_bytes(entry.read_bytes()[:-1])
        assert contents(run_stages(root) / layout.REPORT) == without


def test_the_report_after_a_correction_is_the_same_with_the_store_and_without(root):
    with use_store(root, b""):
        before = contents(run_stages(root) / layout.REPORT)
        (root / "raw/corrections.csv").write_text(CORRECTION, "utf-8")
        kept = contents(run_stages(root) / layout.REPORT)
    assert contents(run_stages(root) / layout.REPORT) == kept != before
