"""Keeps new processes from taking code out of the current folder, which may be a received one."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

# Without this, `python -m` and `python -c` import from the current folder first.
NO_MODULES_FROM_IT = {"PYTHONSAFEPATH": "1"}
# Without this, Windows looks for a program in the current folder first.
NO_PROGRAMS_FROM_IT = {"NoDefaultCurrentDirectoryInExePath": "1"}


def environment_for_another_folder() -> dict[str, str]:
    """Return this process's variables, fit for a process that starts in a workspace.

    An empty or relative entry of a search path would come to mean a place in that workspace.
    """
    variables = {**os.environ, **NO_PROGRAMS_FROM_IT}
    for name in ("PATH", "PYTHONPATH"):
        if name in variables:
            entries = variables[name].split(os.pathsep)
            variables[name] = os.pathsep.join(str(Path(e).absolute()) for e in entries if e)
    return variables


@contextmanager
def starting_python_safely() -> Iterator[None]:
    """Guard the processes that a library starts meanwhile, whose command we cannot change.

    The variables are put back, since the user's own scripts do import from their folder.
    """
    guards = NO_MODULES_FROM_IT | NO_PROGRAMS_FROM_IT
    added = [name for name in guards if not os.environ.get(name)]
    os.environ.update({name: guards[name] for name in added})
    try:
        yield
    finally:
        for name in added:
            os.environ.pop(name, None)
