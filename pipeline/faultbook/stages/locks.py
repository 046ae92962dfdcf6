"""Allows one writer at a time in a workspace. The system frees a lock when its process dies."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Event
from typing import Literal

from filelock import FileLock, Timeout

from faultbook.conventions import layout
from faultbook.messages.problems import refusal
from faultbook.messages.terminal import tell, words

# Each process of a run holds its own, since any of them can outlive the one that started it.
Holder = Literal["command", "dvc", "stage"]


@contextmanager
def hold_lock(root: Path, holder: Holder, cancel: Event | None = None) -> Iterator[None]:
    """Wait for the lock of this kind of process, and hold it. Setting `cancel` ends the wait."""
    (root / layout.LOCKS).mkdir(parents=True, exist_ok=True)
    lock = FileLock(root / layout.LOCKS / f"faultbook-{holder}.lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        tell(words("run.waiting"))
    while not lock.is_locked:
        if cancel and cancel.is_set():
            raise refusal("cancelled")
        with suppress(Timeout):
            lock.acquire(timeout=0.2)
    try:
        yield
    finally:
        lock.release()
