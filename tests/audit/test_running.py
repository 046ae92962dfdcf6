"""Watching and stopping a run, and being told why one failed."""

import errno
import sys
from threading import Event

import psutil
import pytest

from faultbook import run_workspace
from faultbook.audit.system_errors import unexpected_problem
from faultbook.stages import STAGES, model, run_for_dvc
from faultbook.workspace.sealing import why_not_sealable
from tests.driving import BOOK, LATE_ROW, append, call, contents, refusal_of


@pytest.mark.slow
def test_a_cancelled_run_ends_its_process_and_keeps_the_report(workspace, first_run):
    assert why_not_sealable(workspace) is None
    append(workspace / BOOK, LATE_ROW)
    assert why_not_sealable(workspace).kind == "stale_report"
    before, steps, cancel = psutil.Process().children(), [], Event()

    def watch(step):
        steps.append((step.stage, step.number, step.of))
        if step.stage == "ingest_failures":
            cancel.set()

    assert refusal_of(run_workspace, workspace, progress=watch, cancel=cancel).kind == "cancelled"
    assert steps[:2] == [("fingerprint", 1, len(STAGES)), ("ingest_failures", 2, len(STAGES))]
    assert set(psutil.Process().children()) <= set(before)  # idle workers may have ended
    assert contents(workspace / "processed/report") == contents(first_run / "processed/report")
    assert why_not_sealable(workspace).kind == "failed_run"


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="needs names that are no text")
def test_a_name_that_dvc_cannot_store_is_named(workspace):
    (workspace / "raw/failures/a\udcff.csv").touch()
    assert "Rename the file" in call("faultbook", "run", workspace, status=1).stderr


def test_an_error_in_the_code_is_told_as_one(workspace, monkeypatch):
    monkeypatch.setattr(model, "run", lambda: None)
    said = refusal_of(run_for_dvc, "model", workspace)
    assert "TypeError" in said.message and "stages/__init__.py" in said.message
    assert "space" not in said.remedy


@pytest.mark.parametrize(
    ("cause", "said"),
    [
        (OSError(errno.ENOSPC, "No space left on device"), "Free some space"),
        (PermissionError(errno.EACCES, "Permission denied", "a.pdf"), "Close the file"),
        (MemoryError(), "--workers 1"),
        (OSError(errno.ENOMEM, "Cannot allocate memory"), "--workers 1"),
        (ImportError("libarrow.so: failed to map segment from shared object"), "--workers 1"),
        (ImportError("DLL load failed: The paging file is too small for this"), "--workers 1"),
        (RuntimeError("can't start new thread"), "--workers 1"),
    ],
)
def test_a_cause_that_a_library_wrapped_is_found(cause, said):
    error = RuntimeError("cannot write")
    error.__cause__ = cause
    assert said in unexpected_problem(error).remedy


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the address space")
def test_any_error_with_no_memory_to_spare_is_put_down_to_memory():
    program = """
import resource, psutil
from faultbook.audit.system_errors import unexpected_problem
print(unexpected_problem(AssertionError()).kind)
limit = psutil.Process().memory_info().vms + 50 * 2**20
resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
print(unexpected_problem(AssertionError()).kind)
"""
    assert call(sys.executable, "-c", program).stdout.split() == ["internal", "memory"]
