"""Which stages get a process of their own. Starting one costs about two seconds."""

import gc
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

import msgspec

from faultbook.audit.hashing import files_under
from faultbook.conventions import layout
from faultbook.messages.problems import FaultbookError, Problem, refused
from faultbook.stages import run_for_dvc

# Python's 700 spends a tenth of a small run on looking for cycles among loaded modules.
_OBJECTS_PER_COLLECTION = 200_000
_LONG_READ_BYTES = 1_000_000
_LARGE_LOGS_BYTES = 40_000_000
_LOADED_LATER = (
    *(f"faultbook.stages.{name}" for name in ("ingest", "devices", "model", "report")),
    "faultbook.fit.run",
    "pandera.backends.pandas.container",
    "statsmodels.genmod.generalized_linear_model",
    "statsmodels.stats.multitest",
    "lifelines",
)


@contextmanager
def little_garbage_collection() -> Iterator[None]:
    """For the whole life of a process."""
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    yield
    gc.freeze()  # spares the exit a search for garbage


def run_placed(stage: str) -> None:
    """In the workspace that is the current folder."""
    size = sum(path.stat().st_size for path in files_under(layout.RAW))
    if size > _LARGE_LOGS_BYTES and stage != "fingerprint":
        # In one process, the memory that a large network's stages leave behind adds up.
        _run_apart(stage)
    elif size > _LONG_READ_BYTES and stage == "ingest_failures" and (os.cpu_count() or 1) > 1:
        _run_apart(stage, loading=_LOADED_LATER)
    else:
        run_for_dvc(stage, Path())


def _run_apart(stage: str, loading: Sequence[str] = ()) -> None:
    """Meanwhile this process imports the modules in `loading`."""
    # A file and not a pipe, which the workers of a killed stage would keep open.
    with tempfile.TemporaryFile() as said:
        with subprocess.Popen([sys.executable, "-P", "-m", __name__, stage], stdout=said) as child:
            for module in loading:
                if child.poll() is None:
                    import_module(module)
        said.seek(0)
        if child.returncode and (problems := said.read()):
            raise FaultbookError(msgspec.json.decode(problems, type=list[Problem]))
    if child.returncode:
        raise refused("pipeline.died", status=child.returncode)


def _main(stage: str) -> int:
    try:
        with little_garbage_collection():
            run_for_dvc(stage, Path())
    except FaultbookError as error:
        sys.stdout.buffer.write(msgspec.json.encode(error.problems))
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(_main(sys.argv[1]))
