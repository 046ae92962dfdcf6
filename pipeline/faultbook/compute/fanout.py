"""Runs one function over many stations: in this process, with joblib's workers, or on Dask.

Where the work runs changes no result, so it is set by the environment and not in params.yaml.
"""

import gc
import os
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from threading import Thread
from typing import TypeVar

import msgspec

from faultbook.compute.current_folder import NO_MODULES_FROM_IT, starting_python_safely
from faultbook.compute.store import open_store
from faultbook.messages.problems import refusal
from faultbook.messages.terminal import progress

T = TypeVar("T")
R = TypeVar("R")

WORKERS_VARIABLE = "FAULTBOOK_WORKERS"
DASK_VARIABLE = "FAULTBOOK_DASK"
# The arrays are small, so a linear algebra library's threads would only spin on the other cores.
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}

# A worker needs a second or two for its imports, so short jobs finish sooner without one.
_WORTH_WORKERS_S = 5.0
_TRIAL_S = 0.3
_IDLE_S = 300  # so that the same workers serve the next stage


def collect_garbage_rarely() -> None:
    """Make Python look for cycles less often, which spares a tenth of a small run."""
    gc.set_threshold(200_000)


def fan_out(
    work: Callable[[T], R], items: Sequence[T], label: str, *, keep: type[R] | None = None
) -> list[R]:
    """Return `work(item)` for each item, in order. `work` must pickle and depend on its item alone.

    With `keep`, the msgspec type of a result, results are reused between runs (see store.py).
    """
    if keep is None:
        return list(_run_with_progress(work, items, label))
    decode = msgspec.msgpack.Decoder(keep).decode

    def compute(due: Sequence[T]) -> Iterator[R]:
        # A new result is encoded and decoded too, so that it cannot differ from a kept one.
        return map(decode, _run_with_progress(partial(_work_and_encode, work), due, label))

    with open_store(keep.__name__, keep, method=work) as store:
        return store.get_or_compute(items, compute)


def _work_and_encode(work: Callable[[T], R], item: T) -> bytes:
    return msgspec.msgpack.encode(work(item))


def _run_with_progress(work: Callable[[T], R], items: Sequence[T], label: str) -> Iterator[R]:
    if items and (address := os.environ.get(DASK_VARIABLE)):
        from faultbook.compute.cluster import run_on_dask

        return progress(run_on_dask(work, items, address), len(items), label)
    return progress(_run_locally(work, items), len(items), label)


def _run_locally(work: Callable[[T], R], items: Sequence[T]) -> Iterator[R]:
    """Begin in this process, and start workers once the rest is seen to be worth it."""
    asked = _read_worker_count()
    done, began = 0, time.monotonic()
    while done < len(items) and asked in (None, 1):
        yield work(items[done])
        done += 1
        spent = time.monotonic() - began
        left_s = spent / done * (len(items) - done)
        if asked is None and spent > _TRIAL_S and done > 1 and left_s > _WORTH_WORKERS_S:
            break
    if done < len(items):
        yield from _run_with_workers(work, items[done:], asked)


def _run_with_workers(work: Callable[[T], R], items: Sequence[T], asked: int | None) -> Iterator[R]:
    """Share the items with worker processes.

    While it waits, this process takes back an item that no worker has begun.
    """
    from joblib.externals.loky import cpu_count, get_reusable_executor

    others = (asked or cpu_count()) - 1
    if not others:
        yield from map(work, items)
        return
    with starting_python_safely():  # the pool also starts processes that track its resources
        pool = get_reusable_executor(
            others,
            timeout=_IDLE_S,
            env=ONE_THREAD | NO_MODULES_FROM_IT,
            initializer=_prepare_worker,
            initargs=(os.getpid(),),
        )
        waiting = deque((pool.submit(work, item), item) for item in items)
    own: dict[Future[R], R] = {}
    try:
        while waiting:
            first, _ = waiting[0]
            # Cancelling succeeds only for an item that no worker has begun.
            free = ((task, item) for task, item in waiting if task not in own and task.cancel())
            taken = None if first.done() else next(free, None)
            if taken:
                task, item = taken
                own[task] = work(item)
            else:
                waiting.popleft()
                yield own.pop(first) if first in own else first.result()
    finally:
        for future, _ in waiting:
            future.cancel()


def _prepare_worker(parent: int) -> None:
    """Make this worker end with the run that started it, even if that run is killed."""
    import psutil

    def exit_with_parent() -> None:
        with suppress(psutil.NoSuchProcess):
            run = psutil.Process(parent)
            while run.is_running() and run.status() != psutil.STATUS_ZOMBIE:
                time.sleep(1)
        os._exit(1)

    collect_garbage_rarely()
    Thread(target=exit_with_parent, daemon=True).start()


def _read_worker_count() -> int | None:
    text = os.environ.get(WORKERS_VARIABLE, "")
    if text and not (text.isdecimal() and int(text) > 0):
        raise refusal("workers", variable=WORKERS_VARIABLE, text=text)
    return int(text) if text else None
