"""One writer at a time in a workspace. The system frees a lock when its process dies."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Literal

from filelock import FileLock, Timeout

from faultbook.conventions import layout
from faultbook.messages.terminal import tell

# Each process of a run holds its own, since any of them can outlive the one that started it.
Holder = Literal["command", "dvc", "stage"]


@contextmanager
def holding(root: Path, holder: Holder) -> Iterator[None]:
    (root / layout.LOCKS).mkdir(parents=True, exist_ok=True)
    lock = FileLock(root / layout.LOCKS / f"faultbook-{holder}.lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        tell("Waiting for another run in this workspace to end")
        lock.acquire()
    try:
        yield
    finally:
        lock.release()
