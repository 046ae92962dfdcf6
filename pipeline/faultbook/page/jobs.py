"""Work that outlasts a request: a run, or the replay of a bundle."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Generic, TypeVar

from faultbook.workspace.dvc import StageStart

T = TypeVar("T")


class Job(Generic[T]):
    """Work in a thread. `work` is given the job, to note its `step` and watch `cancel`."""

    def __init__(self, work: "Callable[[Job[T]], T]") -> None:
        self.step: StageStart | None = None
        self.cancel = threading.Event()
        self._outcome: Future[T] = Future()
        # A daemon, so that a replay does not keep a stopped server alive.
        self._thread = threading.Thread(target=self._run, args=(work,), daemon=True)
        self._thread.start()

    @property
    def running(self) -> bool:
        return not self._outcome.done()

    def note(self, step: StageStart) -> None:
        self.step = step

    def result(self) -> T:
        """Return what the finished work returned, or raise what it raised."""
        return self._outcome.result()

    def stop(self) -> None:
        self.cancel.set()
        self.wait()

    def wait(self) -> None:
        self._thread.join()

    def _run(self, work: "Callable[[Job[T]], T]") -> None:
        try:
            self._outcome.set_result(work(self))
        except Exception as error:  # noqa: BLE001 - raised again by result()
            self._outcome.set_exception(error)
