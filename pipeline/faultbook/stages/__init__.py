"""The DVC stages: each loads, calls and saves, and imports only what it needs."""

from collections.abc import Callable
from importlib import import_module
from pathlib import Path

import msgspec

from faultbook.audit.system_errors import explaining_file_errors, unexpected_problem
from faultbook.messages.problems import FaultbookError
from faultbook.messages.terminal import tell, words

# In running order, each with its module and function.
STAGES = {
    "fingerprint": ("fingerprint", "run"),
    "ingest_failures": ("ingest", "run_failures"),
    "ingest_errors": ("ingest", "run_errors"),
    "evidence": ("evidence", "run"),
    "devices": ("devices", "run"),
    "fit": ("fit", "run"),
    "model": ("model", "run"),
    "findings": ("findings", "run"),
    "report": ("report", "run"),
}


def stage_label(name: str) -> str:
    """The line that the user sees when the stage begins."""
    return words(f"stage.{name}")


def run_stage(name: str, root: Path) -> None:
    """Work everything out anew, as a replay must."""
    from faultbook.stages.locks import hold_lock
    from faultbook.stages.receipts import write_receipt_after

    module, function = STAGES[name]
    tell(stage_label(name))
    run: Callable[[Path], None] = getattr(import_module(f"faultbook.stages.{module}"), function)
    with explaining_file_errors(), hold_lock(root, "stage"), write_receipt_after(root, name):
        run(root)


def run_for_dvc(name: str, root: Path) -> None:
    """As a step of a run: stations' results are reused, and any failure becomes a problem."""
    from faultbook.compute.software import installed
    from faultbook.compute.store import use_store

    try:
        with use_store(root, msgspec.json.encode(installed())):
            run_stage(name, root)
    except FaultbookError:
        raise
    except Exception as error:
        raise FaultbookError([unexpected_problem(error)]) from error
