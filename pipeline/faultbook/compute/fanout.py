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
from faultbook.compute.store import keeping
from faultbook.messages.problems import refused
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
    """Python's usual rate spends a tenth of a small run on looking for cycles in modules."""
    gc.set_threshold(200_000)


def fan_out(
    work: Callable[[T], R], items: Sequence[T], label: str, *, keep: type[R] | None = None
) -> list[R]:
    """`work(item)` for each item, in order. `work` must pickle and depend on its item alone.

    With `keep`, the msgspec type of a result, results are reused between runs (see store.py).
    """
    if keep is None:
        return list(_spread(work, items, label))
    decode = msgspec.msgpack.Decoder(keep).decode

    def compute(due: Sequence[T]) -> Iterator[R]:
        # A new result is encoded and decoded too, so that it cannot differ from a kept one.
        return map(decode, _spread(partial(_encoded, work), due, label))

    with keeping(keep.__name__, keep, method=work) as store:
        return store.get_or_compute(items, compute)


def _encoded(work: Callable[[T], R], item: T) -> bytes:
    return msgspec.msgpack.encode(work(item))


def _spread(work: Callable[[T], R], items: Sequence[T], label: str) -> Iterator[R]:
    if items and (address := os.environ.get(DASK_VARIABLE)):
        from faultbook.compute.cluster import on_dask

        return progress(on_dask(work, items, address), len(items), label)
    return progress(_locally(work, items), len(items), label)


def _locally(work: Callable[[T], R], items: Sequence[T]) -> Iterator[R]:
    asked = _workers_asked()
    done, began = 0, time.monotonic()
    while done < len(items) and asked in (None, 1):
        yield work(items[done])
        done += 1
        spent = time.monotonic() - began
        left_s = spent / done * (len(items) - done)
        if asked is None and spent > _TRIAL_S and done > 1 and left_s > _WORTH_WORKERS_S:
            break
    if done < len(items):
        yield from _with_workers(work, items[done:], asked)


def _with_workers(work: Callable[[T], R], items: Sequence[T], asked: int | None) -> Iterator[R]:
    """This process is one of them: while it waits, it takes back an item that none has begun."""
    from joblib.externals.loky import cpu_count, get_reusable_executor

    if not (others := (asked or cpu_count()) - 1):
        yield from map(work, items)
        return
    with starting_python_safely():  # the pool also starts processes that track its resources
        pool = get_reusable_executor(
            others,
            timeout=_IDLE_S,
            env=ONE_THREAD | NO_MODULES_FROM_IT,
            initializer=_serve,
            initargs=(os.getpid(),),
        )
        waiting = deque((pool.submit(work, item), item) for item in items)
    own: dict[Future[R], R] = {}
    try:
        while waiting:
            first = waiting[0][0]
            free = (pair for pair in waiting if pair[0] not in own and pair[0].cancel())
            if not first.done() and (taken := next(free, None)):
                own[taken[0]] = work(taken[1])
            else:
                waiting.popleft()
                yield own.pop(first) if first in own else first.result()
    finally:
        for future, _ in waiting:
            future.cancel()


def _serve(parent: int) -> None:
    """A worker ends with its run, even with one that is killed."""
    import psutil

    def follow() -> None:
        with suppress(psutil.NoSuchProcess):
            run = psutil.Process(parent)
            while run.is_running() and run.status() != psutil.STATUS_ZOMBIE:
                time.sleep(1)
        os._exit(1)

    collect_garbage_rarely()
    Thread(target=follow, daemon=True).start()


def _workers_asked() -> int | None:
    text = os.environ.get(WORKERS_VARIABLE, "")
    if text and not (text.isdecimal() and int(text) > 0):
        raise refused("workers", variable=WORKERS_VARIABLE, text=text)
    return int(text) if text else None
