"""Real processes fail, are killed and run out of room; nothing that was good is lost."""

import os
import shutil
import signal
import subprocess
import time
from contextlib import contextmanager, suppress

import pytest

from faultbook.messages.problems import FaultbookError
from faultbook.stages import stage_label
from faultbook.workspace.auditing import verify_bundle
from faultbook.workspace.sealing import seal_report
from tests.driving import BOOK, LATE_ROW, append, call, contents, edit, environment

pytestmark = pytest.mark.slow

resource = pytest.importorskip("resource", reason="needs POSIX limits and process groups")


def kept(root):
    return contents(root / "processed/report"), contents(root / "issued/2025Q1-r1")


def folders(root):
    return sorted(path.name for path in (root / "issued").iterdir() if path.is_dir())


@contextmanager
def started(*words, cwd):
    options = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    with subprocess.Popen(
        words, cwd=cwd, env=environment(), start_new_session=True, **options
    ) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def reach(process, stage):
    assert any(stage_label(stage) in line for line in process.stderr)


def wait_for(path, process):
    while not path.exists():
        assert process.poll() is None
        time.sleep(0.001)


def room_for(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def assert_not_sealed(root, kinds=("failed_run",)):
    with pytest.raises(FaultbookError) as refusal:
        seal_report(root, reason="too early")
    assert refusal.value.problems[0].kind in kinds


def assert_sealed_with_the_late_row(root):
    bundle = root / "issued" / seal_report(root, reason="recovered").name
    assert verify_bundle(bundle).ok
    assert b'"down_h":17.0' in (bundle / "data/report/results.json").read_bytes()


@pytest.mark.parametrize("command", [("faultbook", "run"), ("dvc", "repro")])
def test_a_failed_run_keeps_the_report_and_bars_sealing(workspace, unsigned, command, unreplayed):
    before = kept(workspace)
    edit(workspace / BOOK, "2025-01-05 10:40", "not a time")
    done = call(*command, cwd=workspace, status=None)
    assert done.returncode and "not a time" in done.stderr
    edit(workspace / BOOK, "not a time", "2025-01-05 10:40")
    assert_not_sealed(workspace)
    assert kept(workspace) == before
    call(*command, cwd=workspace)
    assert kept(workspace) == before
    assert seal_report(workspace, reason="again").name == "2025Q1-r2"


def test_a_kill_at_one_stage_after_another(workspace, unsigned, unreplayed):
    before = kept(workspace)
    append(workspace / BOOK, LATE_ROW)
    append(workspace / "raw/errors/errors.csv", "\n")
    for stage in ("fingerprint", "ingest_failures", "fit", "report"):
        with started("faultbook", "run", cwd=workspace) as process:
            reach(process, stage)
            if stage == "report":
                wait_for(workspace / "processed/report.draft/results.json", process)
        assert kept(workspace) == before
        assert_not_sealed(workspace, ("failed_run", "stale_report"))
    call("faultbook", "run", workspace)
    assert_sealed_with_the_late_row(workspace)


def test_a_run_follows_one_whose_children_outlived_it(workspace, unreplayed):
    append(workspace / BOOK, LATE_ROW)
    with started("faultbook", "run", cwd=workspace) as process:
        reach(process, "fit")
        process.kill()
        call("faultbook", "run", workspace)
    assert_sealed_with_the_late_row(workspace)


@pytest.mark.parametrize("first", [("faultbook", "run"), ("dvc", "repro")])
def test_two_runs_at_once(workspace, first, unreplayed):
    append(workspace / BOOK, LATE_ROW)
    with started(*first, cwd=workspace) as process:
        reach(process, "ingest_failures")
        assert "Waiting" in call("faultbook", "run", workspace).stderr
        assert process.wait() == 0
    assert_sealed_with_the_late_row(workspace)


def test_a_full_disk_during_a_run(workspace, unsigned, unreplayed):
    before = kept(workspace)
    append(workspace / BOOK, LATE_ROW)
    largest = max(len(data) for data in before[0].values())
    for size in (0, 1000, largest * 9 // 10):
        call("faultbook", "run", workspace, preexec_fn=room_for(size), status=1)
        assert kept(workspace) == before
        assert_not_sealed(workspace, ("failed_run", "stale_report"))
    call("faultbook", "run", workspace)
    assert_sealed_with_the_late_row(workspace)


def test_a_full_disk_or_a_kill_during_a_seal(workspace, unsigned):
    before = kept(workspace)
    seal = ("faultbook", "seal", "--reason", "again")
    call(*seal, cwd=workspace, preexec_fn=room_for(10_000), status=1)
    with started(*seal, cwd=workspace) as process:
        wait_for(workspace / "issued/.draft/data/report", process)
    assert kept(workspace) == before
    call(*seal, cwd=workspace)
    assert folders(workspace) == ["2025Q1-r1", "2025Q1-r2"]
    assert verify_bundle(workspace / "issued/2025Q1-r2").ok


def test_two_seals_at_once_issue_one_bundle(workspace):
    seal = ("faultbook", "seal")
    with started(*seal, cwd=workspace) as one, started(*seal, cwd=workspace) as other:
        assert sorted([one.wait(), other.wait()]) == [0, 1]
    assert folders(workspace) == ["2025Q1-r1"]


def test_a_kill_between_the_two_renames_is_undone(workspace, first_run):
    shutil.move(workspace / "processed/report", workspace / "processed/report.previous")
    call("faultbook", "run", workspace)
    assert contents(workspace / "processed") == contents(first_run / "processed")


def test_dvcs_own_files_cut_short_are_mended(workspace, first_run):
    (workspace / "dvc.lock").write_bytes(b"schema: '2.0'\nstages:\n  fit: {cmd")
    (workspace / ".dvc/tmp/rwlock").write_bytes(b'{"wri')
    call("faultbook", "run", workspace)
    assert contents(workspace / "processed") == contents(first_run / "processed")
