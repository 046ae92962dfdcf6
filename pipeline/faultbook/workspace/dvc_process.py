"""The process that runs DVC in the current folder, after clearing what a killed one left."""

import json
import sqlite3
import sys
import time
from contextlib import suppress
from itertools import count
from pathlib import Path

import psutil
from dvc.dvcfile import LOCK_FILE, Lockfile
from dvc.exceptions import DvcException
from dvc.lock import LockError
from dvc.repo import Repo

from faultbook.conventions import layout
from faultbook.messages.terminal import tell
from faultbook.stages.locks import holding

_CLAIMS = layout.LOCKS / "rwlock"


def main(stages: list[str]) -> int:
    try:
        # Unlike DVC's command line, its library neither looks for updates nor reports usage.
        with holding(Path(), "dvc"), Repo(".", config={"core": {"no_scm": True}}) as repo:
            _clear_claims(repo)
            try:
                Lockfile(repo, LOCK_FILE).load()
            except DvcException:  # cut short, or merged by git: it only saves time
                Path(LOCK_FILE).unlink()
            # Keeping going lists the faults of both logs.
            repo.reproduce(stages or None, on_error="keep-going")
    except (DvcException, OSError, sqlite3.Error) as error:
        tell(f"ERROR: {error}")
        return 1
    except KeyboardInterrupt:
        return 1
    return 0


def _clear_claims(repo: Repo) -> None:
    """DVC lists the files in use by process id, and takes a dead or reused id for a live one."""
    for attempt in count():
        # A running dvc repro claims files during a stage, and holds the lock between stages.
        with suppress(LockError), repo.lock:
            if not _claimed():
                _CLAIMS.unlink(missing_ok=True)
                return
        if not attempt:
            tell("Waiting for dvc repro in this workspace to end")
        time.sleep(0.5)


def _claimed() -> bool:
    try:
        written = _CLAIMS.stat().st_mtime
        claims = json.loads(_CLAIMS.read_bytes()).get("write", {})
    except (FileNotFoundError, ValueError):
        return False
    return any(_running_since(claim["pid"], written) for claim in claims.values())


def _running_since(pid: int, moment: float) -> bool:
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
    sys.exit(main(sys.argv[1:]))
