"""Decides which stages get a process of their own. Starting one takes about two seconds."""

import gc
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from pathlib import Path

import msgspec

from faultbook.compute.fanout import WORKERS_VARIABLE, collect_garbage_rarely
from faultbook.compute.hashing import files_under
from faultbook.conventions import layout
from faultbook.messages.problems import FaultbookError, Problem, refusal
from faultbook.stages import STAGES, run_for_dvc

_LONG_READ_BYTES = 1_000_000
_LARGE_LOGS_BYTES = 40_000_000
# Or Arrow and glibc would keep the memory of large arrays, which Python's objects cannot reuse.
_RETURNING_MEMORY = {
    "ARROW_DEFAULT_MEMORY_POOL": "system",
    "MALLOC_MMAP_THRESHOLD_": "2000000",
    "MALLOC_TRIM_THRESHOLD_": "30000000",
}
_READING = "ingest_failures"
_NEEDED_LATER = (
    *(f"faultbook.stages.{name}" for name, _ in STAGES.values()),
    "statsmodels.genmod.generalized_linear_model",
    "statsmodels.stats.multitest",
    "lifelines",
)


@contextmanager
def tune_process() -> Iterator[None]:
    """Make imports and the exit quicker. This is meant for the whole life of a process."""
    collect_garbage_rarely()
    # pandera loads it wherever it is installed, to invent data, which no stage does.
    sys.modules.setdefault("hypothesis", None)  # type: ignore[arg-type]
    yield
    gc.freeze()  # spares the exit a search for garbage


@contextmanager
def stage_runner() -> Iterator[Callable[[str], None]]:
    """Give a function that runs a stage of the workspace that is the current folder."""
    size = sum(path.stat().st_size for path in files_under(layout.RAW))
    large = size > _LARGE_LOGS_BYTES
    with ExitStack() as processes:
        reader = None
        one_core = os.environ.get(WORKERS_VARIABLE) == "1" or os.cpu_count() == 1
        if size > _LONG_READ_BYTES and not one_core:
            # It loads its libraries while DVC finds out what is due.
            reader = processes.enter_context(start_stage_process(_READING))

        def run(stage: str) -> None:
            if reader and stage == _READING:
                reader(() if large else _NEEDED_LATER)
            elif large and stage != "fingerprint":
                # In one process, the memory that a large network's stages leave behind adds up.
                with start_stage_process(stage) as apart:
                    apart(())
            else:
                run_for_dvc(stage, Path())

        yield run


@contextmanager
def start_stage_process(stage: str) -> Iterator[Callable[[Sequence[str]], None]]:
    """Start a process that waits to run the stage once, and give the function that lets it.

    That function imports the given modules here while it waits.
    """
    command = [sys.executable, "-P", "-m", __name__, stage]
    variables = _RETURNING_MEMORY | os.environ
    # A file and not a pipe, which the workers of a killed stage would keep open.
    with (
        tempfile.TemporaryFile() as said,
        subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=said, bufsize=0, env=variables
        ) as child,
    ):

        def run(modules: Sequence[str]) -> None:
            assert child.stdin
            with suppress(OSError):  # it has died, which its status says below
                child.stdin.write(b"\n")
            for module in modules:
                if child.poll() is None:
                    import_module(module)
            status = child.wait()
            said.seek(0)
            if status and (problems := said.read()):
                raise FaultbookError(msgspec.json.decode(problems, type=list[Problem]))
            if status:
                raise refusal("pipeline.died", status=status)

        try:
            yield run
        finally:
            child.kill()


@tune_process()
def _main(stage: str) -> int:
    import_module(f"faultbook.stages.{STAGES[stage][0]}")
    if not sys.stdin.buffer.readline():  # the run is over, and the stage was not due
        return 0
    try:
        run_for_dvc(stage, Path())
    except FaultbookError as error:
        sys.stdout.buffer.write(msgspec.json.encode(error.problems))
        return 1
    return 0


if __name__ == "__main__":
    with suppress(KeyboardInterrupt):  # the run that started it gets the same key, and says so
        sys.exit(_main(sys.argv[1]))
    sys.exit(1)
