"""The DVC stages: each loads, calls and saves, and imports only what it needs."""

import os
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

import msgspec

from faultbook.messages.problems import FaultbookError, refusal
from faultbook.messages.terminal import tell

# Names a folder in which `faultbook run` collects the problems of every failed stage.
PROBLEMS_VARIABLE = "FAULTBOOK_PROBLEMS"

# In running order: the module, its function and what the user is told.
STAGES = {
    "fingerprint": ("fingerprint", "run", "Checking what has changed"),
    "ingest_failures": ("ingest", "run_failures", "Reading the failure books"),
    "ingest_errors": ("ingest", "run_errors", "Reading the operator-error logs"),
    "fit": ("fit", "run", "Estimating rates and testing laws"),
    "model": ("model", "run", "Solving the safety models"),
    "report": ("report", "run", "Writing the report"),
}


def run_stage(name: str, root: Path) -> None:
    from faultbook.stages.locks import holding
    from faultbook.stages.receipts import receipted

    module, function, label = STAGES[name]
    tell(label)
    run: Callable[[Path], None] = getattr(import_module(f"faultbook.stages.{module}"), function)
    try:
        with holding(root, "stage"), receipted(root, name):
            run(root)
    except OSError as error:
        remedy = "Check the free space, close the report where it is open, and run again."
        file = None if error.filename is None else str(error.filename)
        raise refusal("file_system", f"{error.strerror or error}.", remedy, file=file) from None


def hand_over(name: str, error: FaultbookError) -> bool:
    """Leave the problems for `faultbook run` to tell, if it started this stage."""
    folder = os.environ.get(PROBLEMS_VARIABLE)
    if not folder:
        return False
    file = Path(folder) / f"{list(STAGES).index(name)}.new"
    try:
        file.write_bytes(msgspec.json.encode(error.problems))
        file.replace(file.with_suffix(".json"))
    except OSError:  # the disk is full: the stage tells them itself
        return False
    return True
