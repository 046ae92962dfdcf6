import psutil
import pytest

from faultbook import FaultbookError
from faultbook.conventions import layout
from faultbook.stages import STAGES
from faultbook.stages.tables import read_table
from faultbook.workspace import stage_process
from faultbook.workspace.stage_process import stage_runner
from tests.driving import BOOK, append, contents, run_stages, tiny_workspace

pytestmark = pytest.mark.slow


@pytest.fixture
def root(tmp_path, monkeypatch):
    monkeypatch.chdir(tiny_workspace(tmp_path / "north"))
    monkeypatch.setattr(stage_process, "_LONG_READ_BYTES", 0)
    monkeypatch.setattr(stage_process.os, "cpu_count", lambda: 2)
    return tmp_path / "north"


def run(*stages):
    with stage_runner() as run_one:
        for stage in stages:
            run_one(stage)


def test_a_stage_apart_writes_its_table_or_hands_back_its_problems(root):
    run("fingerprint", "ingest_failures")
    assert len(read_table(root, layout.FAILURES)) == 8 + 2

    append(root / BOOK, "Примерово,2025-02-31 10:00,2025-03-01 10:00,стрелка 7,protective,\n")
    with pytest.raises(FaultbookError) as caught:
        run("fingerprint", "ingest_failures")
    assert [(p.kind, p.file, p.row) for p in caught.value.problems] == [("no_such_date", BOOK, 10)]


def test_a_reader_that_was_not_needed_is_stopped_and_has_written_nothing(root):
    before = set(psutil.Process().children())
    with stage_runner() as run_one:
        (reader,) = set(psutil.Process().children()) - before
        run_one("fingerprint")
    assert not reader.is_running()
    assert not (root / layout.FAILURES).exists()


def test_a_reader_that_was_killed_while_it_waited_fails_the_run(root):
    before = set(psutil.Process().children())
    with stage_runner() as run_one, pytest.raises(FaultbookError) as caught:
        (reader,) = set(psutil.Process().children()) - before
        reader.kill()
        run_one("fingerprint")
        run_one("ingest_failures")
    assert caught.value.problems[0].kind == "pipeline"


def test_a_process_for_each_stage_changes_no_byte(root, tmp_path, monkeypatch):
    monkeypatch.setattr(stage_process, "_LARGE_LOGS_BYTES", 0)
    run(*STAGES)
    together = run_stages(tiny_workspace(tmp_path / "south"))
    assert contents(root / layout.REPORT) == contents(together / layout.REPORT)
