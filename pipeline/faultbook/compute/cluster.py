"""Runs work on a Dask cluster whose workers have the same software as this computer."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

from faultbook.compute.software import Software, installed_software
from faultbook.messages.places import some
from faultbook.messages.problems import refusal
from faultbook.messages.terminal import tell, words

T = TypeVar("T")
R = TypeVar("R")

_CONNECT_S = 10.0
_WORKERS_S = 60.0  # a cluster may start its workers only when it is given tasks
_POLL_S = 1.0


def run_on_dask(work: Callable[[T], R], items: Sequence[T], address: str) -> Iterator[R]:
    """Yield `work(item)` for each item, in order, from the scheduler at `address`."""
    try:
        from distributed import Client
    except ImportError:
        raise refusal("dask.not_installed") from None
    try:
        client = Client(address, timeout=_CONNECT_S)
    except (OSError, ValueError) as error:
        raise refusal("dask.no_answer", address=address, error=str(error)) from None
    with client:
        ours = installed_software()
        for worker, theirs in client.run(installed_software, on_error="return").items():
            if not isinstance(theirs, Software):
                raise refusal("dask.no_faultbook", worker=worker, error=str(theirs))
            _require_same_software(ours, theirs)
        # Each task checks too, since a worker can join at any time.
        for future in client.map(partial(_check_and_work, ours, work), list(items), pure=False):
            _wait_while_workers_exist(client, future, address)
            yield future.result()


def _wait_while_workers_exist(client: Any, future: Any, address: str) -> None:
    """Wait for the task. A scheduler with no workers would keep it for ever, and say nothing."""
    from distributed import wait

    idle_s = 0.0
    while not future.done():
        if client.nthreads():
            idle_s = 0.0
        elif idle_s >= _WORKERS_S:
            raise refusal("dask.no_workers", address=address)
        else:
            if not idle_s:
                tell(words("dask.waiting", address=address, seconds=round(_WORKERS_S)))
            idle_s += _POLL_S
        with suppress(TimeoutError):
            wait(future, timeout=_POLL_S)


def _check_and_work(ours: Software, work: Callable[[T], R], item: T) -> R:
    _require_same_software(ours, installed_software())
    return work(item)


def _require_same_software(ours: Software, theirs: Software) -> None:
    """Refuse a worker with other versions, since the report names this computer's."""
    here, there = _versions_by_name(ours), _versions_by_name(theirs)
    # A library that only one of them has is one that its operating system needs.
    differing = [
        f"{name} {there[name]} ≠ {version}"
        for name, version in here.items()
        if there.get(name, version) != version
    ]
    if differing:
        raise refusal("dask.versions", versions=some(differing, most=10))


def _versions_by_name(software: Software) -> dict[str, str]:
    own = f"{software.version} ({software.code_sha256[:12]})"
    return {"faultbook": own, "Python": software.python, **software.libraries}
