"""Runs a workspace's DVC pipeline, and turns a failed stage into that stage's problems."""

import os
import subprocess
import sys
import sysconfig
import tempfile
import threading
from pathlib import Path
from typing import IO

import msgspec

from faultbook.messages.problems import FaultbookError, Problem, refusal
from faultbook.messages.terminal import tell
from faultbook.stages import PROBLEMS_VARIABLE

_DVC_SAYS = ("ERROR:", "WARNING:", "Having any troubles?")
_LAST_WORDS_S = 2.0


def reproduce(root: Path, *stages: str, variables: dict[str, str]) -> None:
    with tempfile.TemporaryDirectory(prefix="faultbook-") as scratch:
        environment = {
            **os.environ,
            **variables,
            "PATH": os.pathsep.join([*_script_folders(), os.environ.get("PATH", os.defpath)]),
            "DVC_NO_ANALYTICS": "1",
            "PYTHONIOENCODING": "utf-8",
            PROBLEMS_VARIABLE: scratch,
        }
        # DVC starts stages with the login shell, which may be nologin or may reset PATH.
        environment.pop("SHELL", None)
        complaints: list[str] = []
        # -P: a file in the workspace is never imported.
        dvc = subprocess.Popen(
            [sys.executable, "-P", "-m", "faultbook.workspace.dvc_process", *stages],
            cwd=root,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        )
        # The workers of a killed stage keep the pipe open, so its end is not waited for.
        relay = threading.Thread(target=_relay, args=(dvc.stderr, complaints), daemon=True)
        relay.start()
        dvc.wait()
        relay.join(_LAST_WORDS_S)
        if dvc.returncode:
            raise _failure(Path(scratch), complaints)


def _relay(stream: IO[str], complaints: list[str]) -> None:
    with stream:
        for line in stream:
            if line.startswith(_DVC_SAYS):
                complaints.append(line.strip())
            elif line.strip():
                tell(line.rstrip())


def _script_folders() -> list[str]:
    """Where this installation's faultbook command is, so that no venv need be active."""
    schemes = (sysconfig.get_default_scheme(), sysconfig.get_preferred_scheme("user"))
    folders = [Path(sysconfig.get_path("scripts", scheme)) for scheme in schemes]
    return [str(folder) for folder in folders if any(folder.glob("faultbook*"))]


def _failure(scratch: Path, complaints: list[str]) -> FaultbookError:
    problems = [
        problem
        for file in sorted(scratch.glob("*.json"))
        for problem in msgspec.json.decode(file.read_bytes(), type=list[Problem])
    ]
    if problems:
        return FaultbookError(dict.fromkeys(problems))
    message = " ".join(["The pipeline stopped.", *complaints[:1]])
    remedy = "Check the free space and run again; dvc repro in the workspace shows more."
    return refusal("pipeline", message, remedy)
