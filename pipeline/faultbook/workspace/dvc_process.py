"""The process that runs DVC in the current folder, after clearing what a killed one left.

DVC decides which stages are due, and keeps dvc.lock. Our stages run inside this process, so that
the libraries load once, or where stage_process.py puts them. That takes DVC's internals, which is
why its version is bounded.

Left to itself, DVC takes every dvc.yaml and *.dvc file in any folder for a part of the pipeline,
and so would run a received one. Here it sees only the dvc.yaml in the top folder.
"""

import json
import logging
import os
import sqlite3
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property, partial
from itertools import count, groupby
from pathlib import Path
from typing import Any

import dvc.stage.run
import psutil
from dvc.config import Config
from dvc.dvcfile import LOCK_FILE, Lockfile, ProjectFile
from dvc.exceptions import DvcException
from dvc.lock import LockError
from dvc.repo import Repo
from dvc.repo.index import Index
from msgspec import to_builtins
from ruamel.yaml import YAML

from faultbook.audit.system_errors import causes, is_memory_short, unexpected_problem
from faultbook.compute.hashing import hash_files
from faultbook.conventions import layout
from faultbook.messages.problems import FaultbookError, Problem, problem, refusal
from faultbook.messages.terminal import tell, words
from faultbook.stages import STAGES
from faultbook.stages.locks import hold_lock
from faultbook.workspace.dvc import PROBLEMS_MARK, SHIPPED_PIPELINE
from faultbook.workspace.pipeline_file import PIPELINE, shipped_pipeline
from faultbook.workspace.stage_process import stage_runner, tune_process

_CLAIMS = layout.LOCKS / "rwlock"
_HIDDEN_LOCK = layout.LOCKS / LOCK_FILE
_COMMANDS = {f"faultbook stage {name}": name for name in STAGES}
_through_shell = dvc.stage.run._run
# Unlike DVC's command line, its library neither looks for updates nor reports usage.
_SETTINGS = {"core": {"no_scm": True, "interactive": False}}


class _TopFolderRepo(Repo):  # type: ignore[misc]
    """A DVC repository whose only pipeline is the dvc.yaml in its top folder."""

    @cached_property
    def index(self) -> Index:
        return Index.from_file(self, str(Path(self.root_dir, PIPELINE)))


class _ShippedRepo(_TopFolderRepo):
    """A DVC repository that takes neither its stages nor its settings from the workspace."""

    def __init__(self, *args: Any, **options: Any) -> None:
        ProjectFile.contents = YAML(typ="safe", pure=True).load(shipped_pipeline())
        super().__init__(*args, **options)

    @cached_property
    def config(self) -> Config:
        return Config(os.environ["DVC_SITE_CACHE_DIR"], config=_SETTINGS)  # an empty folder


@tune_process()
def main(pipeline: str, *stages: str) -> int:
    logging.getLogger("dvc").setLevel(logging.CRITICAL)
    problems: list[Problem] = []
    try:
        with stage_runner() as run:
            dvc.stage.run._run = partial(_run_command, run)
            _run_due_stages(
                _ShippedRepo if pipeline == SHIPPED_PIPELINE else _TopFolderRepo, stages, problems
            )
    except KeyboardInterrupt:
        problems.append(problem("cancelled"))
    except Exception as error:  # noqa: BLE001
        problems = problems or _explain_error(error)
    if problems:
        print(f"\n{PROBLEMS_MARK}{json.dumps(to_builtins(problems))}", file=sys.stderr, flush=True)
    return 1 if problems else 0


def _run_due_stages(kind: type[Repo], stages: Sequence[str], problems: list[Problem]) -> None:
    done = []

    def run_if_due(stage: Any, **options: Any) -> Any:
        try:
            if stage.addressing == "fingerprint":
                _require_readable_logs()
            ran = stage.reproduce(**options)
            if ran:
                done.append(stage)
            return ran
        except Exception as error:
            problems.extend(_explain_error(error))
            raise

    with hold_lock(Path(), "dvc"), _using_hidden_lock(), kind(".", config=_SETTINGS) as repo:
        _clear_claims(repo)
        try:
            Lockfile(repo, LOCK_FILE).load()
        except DvcException:  # cut short, or merged by git: it only saves time
            Path(LOCK_FILE).unlink()
        try:
            # Keeping going lists the faults of both logs.
            repo.reproduce(list(stages) or None, on_error="keep-going", repro_fn=run_if_due)
        finally:
            # Once, and not after each stage. A kill before this only makes those stages due again.
            for _, same_file in groupby(done, lambda stage: stage.path):
                noted = list(same_file)
                noted[0].dvcfile.dump_stages(noted, update_pipeline=False)


@contextmanager
def _using_hidden_lock() -> Iterator[None]:
    """Lend DVC the dvc.lock that launch.py keeps out of git's sight in a clone of faultbook."""
    usual = Path(LOCK_FILE)
    is_hidden = _HIDDEN_LOCK.is_file() and not usual.exists()
    if is_hidden:
        _HIDDEN_LOCK.replace(usual)
    try:
        yield
    finally:
        if is_hidden and usual.exists():
            usual.replace(_HIDDEN_LOCK)


def _require_readable_logs() -> None:
    """Check raw/ before DVC hashes it, since DVC would word its faults less clearly."""
    if not layout.RAW.is_dir():
        raise refusal("no_logs.no_folder", file="raw/failures")
    hash_files(Path(), layout.RAW)


def _run_command(
    run: Callable[[str], None], executable: str | None, command: str, **options: Any
) -> None:
    """Run one of our stages in this process, and any other command through the shell."""
    if command in _COMMANDS:
        run(_COMMANDS[command])
    else:
        tell(words("run.added_command", command=" ".join(command.split())))
        _through_shell(executable, command, **options)


def _explain_error(error: Exception) -> list[Problem]:
    if isinstance(error, FaultbookError):
        return list(error.problems)
    if is_memory_short():
        return [problem("memory")]
    if any(isinstance(cause, sqlite3.Error) for cause in causes(error)):
        return [problem("file_system.scratch", file=tempfile.gettempdir(), cause=str(error))]
    if not isinstance(error, DvcException):
        return [unexpected_problem(error)]
    said = ": ".join(dict.fromkeys(" ".join(str(cause).split()) for cause in causes(error)))
    return [problem("pipeline.dvc", said=said)]


def _clear_claims(repo: Repo) -> None:
    """Delete DVC's list of files in use, once no DVC that is still running has any.

    DVC lists them by process id, and takes a dead or reused id for a live one.
    """
    for attempt in count():
        # A running dvc repro claims files during a stage, and holds the lock between stages.
        with suppress(LockError), repo.lock:
            if not _has_live_claims():
                _CLAIMS.unlink(missing_ok=True)
                return
        if not attempt:
            tell(words("run.waiting"))
        time.sleep(0.5)


def _has_live_claims() -> bool:
    try:
        written = _CLAIMS.stat().st_mtime
        claims = json.loads(_CLAIMS.read_bytes()).get("write", {})
    except (FileNotFoundError, ValueError):
        return False
    return any(_is_dvc_running_since(claim["pid"], written) for claim in claims.values())


def _is_dvc_running_since(pid: int, moment: float) -> bool:
    try:
        process = psutil.Process(pid)
        return bool(
            pid != psutil.Process().pid
            and process.status() != psutil.STATUS_ZOMBIE
            and process.create_time() <= moment + 1
            and any("dvc" in word for word in process.cmdline())
        )
    except psutil.Error:
        return False


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
