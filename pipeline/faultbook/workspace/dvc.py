"""Runs a workspace's DVC pipeline in a process of its own, which can be watched and stopped."""

import os
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from threading import Event, Thread
from typing import IO

import msgspec

from faultbook.compute.current_folder import environment_for_another_folder
from faultbook.compute.fanout import ONE_THREAD
from faultbook.messages.problems import FaultbookError, Problem, refusal
from faultbook.messages.terminal import tell
from faultbook.stages import STAGES, stage_label

# Begins the line on which that process hands over its problems. A file would fail on a full disk.
PROBLEMS_MARK = "faultbook-problems:"
# That process's first argument, which says whose dvc.yaml it follows.
WORKSPACES_PIPELINE, SHIPPED_PIPELINE = "workspace", "shipped"

_LAST_WORDS_S = 2.0
_POLL_S = 0.1


class StageStart(msgspec.Struct, frozen=True):
    """A stage that has begun. Stages with nothing to do are passed over, so numbers can skip."""

    stage: str
    number: int
    of: int


def run_dvc(
    root: Path,
    *stages: str,
    variables: dict[str, str],
    added_stages: bool,
    progress: Callable[[StageStart], None] | None = None,
    cancel: Event | None = None,
) -> None:
    """Run the stages that are due. Without `added_stages`, those are faultbook's own alone."""
    pipeline = WORKSPACES_PIPELINE if added_stages else SHIPPED_PIPELINE
    with tempfile.TemporaryDirectory(prefix="faultbook-", ignore_cleanup_errors=True) as scratch:
        inherited = environment_for_another_folder()
        environment = {
            **inherited,
            **ONE_THREAD,
            **variables,
            "PATH": os.pathsep.join([*_script_folders(), inherited.get("PATH") or os.defpath]),
            "DVC_NO_ANALYTICS": "1",
            # It holds pickles, so the workspace must not choose it. The receipts do its job.
            "DVC_SITE_CACHE_DIR": scratch,
            "PYTHONIOENCODING": "utf-8",
        }
        # DVC starts the user's own stages with the login shell, which may be nologin or reset PATH.
        environment.pop("SHELL", None)
        # -P: a file in the workspace is never imported.
        dvc = subprocess.Popen(
            [sys.executable, "-P", "-m", "faultbook.workspace.dvc_process", pipeline, *stages],
            cwd=root,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        )
        problems: list[Problem] = []
        # The workers of a killed stage keep the pipe open, so its end is not waited for.
        relay = Thread(target=_relay_messages, args=(dvc.stderr, problems, progress), daemon=True)
        relay.start()
        try:
            while cancel and dvc.poll() is None:
                if cancel.wait(_POLL_S):
                    raise refusal("cancelled")
            dvc.wait()
        finally:
            _kill_with_workers(dvc)
            relay.join(_LAST_WORDS_S)
    if problems:
        raise FaultbookError(dict.fromkeys(problems))
    if dvc.returncode:
        raise refusal("pipeline.died", status=dvc.returncode)


def _relay_messages(
    stream: IO[str], problems: list[Problem], progress: Callable[[StageStart], None] | None
) -> None:
    """Pass on what the process says, collect its problems, and tell `progress` of each stage."""
    steps = {
        stage_label(name): StageStart(name, n, len(STAGES)) for n, name in enumerate(STAGES, 1)
    }
    with stream:
        for line in map(str.rstrip, stream):
            if line.startswith(PROBLEMS_MARK):
                problems += msgspec.json.decode(line[len(PROBLEMS_MARK) :], type=list[Problem])
            elif line:
                tell(line)
                if progress and line in steps:
                    progress(steps[line])


def _kill_with_workers(process: "subprocess.Popen[str]") -> None:
    """Stop the process and the workers that it started. A run can be killed at any moment."""
    if process.poll() is None:
        import psutil

        family = []
        with suppress(psutil.Error):
            family = psutil.Process(process.pid).children(recursive=True)
        process.kill()
        for member in family:
            with suppress(psutil.Error):
                member.kill()
        process.wait()


def _script_folders() -> list[str]:
    """List where this installation's faultbook command is, so that no venv need be active."""
    schemes = (sysconfig.get_default_scheme(), sysconfig.get_preferred_scheme("user"))
    folders = [Path(sysconfig.get_path("scripts", scheme)) for scheme in schemes]
    return [str(folder) for folder in folders if any(folder.glob("faultbook*"))]
