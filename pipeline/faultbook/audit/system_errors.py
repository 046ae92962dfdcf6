"""Turns errors of the system and of our own code into problems that name their real cause."""

import errno
import mmap
import re
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from faultbook.messages.problems import FaultbookError, Problem, problem

_PACKAGE = Path(__file__).parents[1]
_VARIANTS = {
    errno.ENOSPC: "full",
    errno.EDQUOT: "full",
    errno.EFBIG: "full",
    errno.EACCES: "denied",
    errno.EPERM: "denied",
    errno.EBUSY: "denied",
    errno.EROFS: "denied",
}
# Short of memory, a library fails to load or to start a thread, and raises no MemoryError.
_NO_MEMORY_WORDS = re.compile(
    r"failed to map segment|cannot map zero-fill|cannot allocate memory|out of memory|bad_alloc"
    r"|can't start new thread|failed to launch worker thread|paging file is too small",
    re.IGNORECASE,
)
_SPARE_BYTES = 256 * 2**20
_WINDOWS_NO_MEMORY = (8, 14, 1455)
# As joblib and Dask name it when the system has ended a worker.
_KILLED_WORKER = ("TerminatedWorkerError", "KilledWorker")


@contextmanager
def explaining_file_errors() -> Iterator[None]:
    """Raise any OSError as a problem that names the file and gives a remedy."""
    try:
        yield
    except OSError as error:
        raise FaultbookError([file_problem(error)]) from None


def file_problem(error: OSError) -> Problem:
    if _is_out_of_memory(error):
        return problem("memory")
    variant = _VARIANTS.get(error.errno or 0, "other")
    file = None if error.filename is None else str(error.filename)
    return problem(f"file_system.{variant}", file=file, cause=error.strerror or str(error))


def unexpected_problem(error: Exception) -> Problem:
    """Turn any error into a problem. Its causes are searched, since libraries wrap a full disk."""
    for cause in causes(error):
        if _is_out_of_memory(cause):
            return problem("memory")
        if type(cause).__name__ in _KILLED_WORKER:
            return problem("memory.worker_killed")
        if isinstance(cause, OSError) and (cause is error or cause.errno in _VARIANTS):
            return file_problem(cause)
    if is_memory_short():
        return problem("memory")
    frames = traceback.extract_tb(error.__traceback__)
    ours = [frame for frame in frames if Path(frame.filename).is_relative_to(_PACKAGE)]
    where = [f"{Path(f.filename).relative_to(_PACKAGE).as_posix()}:{f.lineno}" for f in ours[-3:]]
    return problem("internal", error=f"{type(error).__name__}: {error}", where=" > ".join(where))


def is_memory_short() -> bool:
    """Ask the system for memory, and give it back. Without any, libraries fail in any way."""
    try:
        mmap.mmap(-1, _SPARE_BYTES).close()
    except (OSError, MemoryError):
        return True
    return False


def _is_out_of_memory(error: BaseException) -> bool:
    if isinstance(error, OSError):
        return error.errno == errno.ENOMEM or getattr(error, "winerror", 0) in _WINDOWS_NO_MEMORY
    return isinstance(error, MemoryError) or bool(_NO_MEMORY_WORDS.search(str(error)))


def causes(error: BaseException | None) -> Iterator[BaseException]:
    """Yield the error, and then each one that led to it."""
    while error is not None:
        yield error
        error = error.__cause__ or (None if error.__suppress_context__ else error.__context__)
