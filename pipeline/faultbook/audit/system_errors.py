"""Errors of the system and of our own code, as problems that name their real cause."""

import errno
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


@contextmanager
def explaining_file_errors() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise FaultbookError([file_problem(error)]) from None


def file_problem(error: OSError) -> Problem:
    variant = _VARIANTS.get(error.errno or 0, "other")
    file = None if error.filename is None else str(error.filename)
    return problem(f"file_system.{variant}", file=file, cause=error.strerror or str(error))


def unexpected_problem(error: Exception) -> Problem:
    """Libraries wrap a full disk in errors of their own, so the causes are searched for one."""
    for cause in causes(error):
        if isinstance(cause, OSError) and (cause is error or cause.errno in _VARIANTS):
            return file_problem(cause)
        if isinstance(cause, MemoryError):
            return problem("memory")
    frames = traceback.extract_tb(error.__traceback__)
    ours = [frame for frame in frames if Path(frame.filename).is_relative_to(_PACKAGE)]
    where = [f"{Path(f.filename).relative_to(_PACKAGE).as_posix()}:{f.lineno}" for f in ours[-3:]]
    return problem("internal", error=f"{type(error).__name__}: {error}", where=" > ".join(where))


def causes(error: BaseException | None) -> Iterator[BaseException]:
    """The error, and then each one that led to it."""
    while error is not None:
        yield error
        error = error.__cause__ or (None if error.__suppress_context__ else error.__context__)
