"""The DVC stages. Each reads files of a workspace, calls one package, and saves under processed/.

Start at `STAGES`, which lists them in running order. `workspace/templates/dvc.yaml` declares what
each reads and writes. A stage is imported only when it runs, so that a run with nothing to do is
quick.
"""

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
    """Return the line that the user sees when the stage begins."""
    return words(f"stage.{name}")


def run_stage(name: str, root: Path) -> None:
    """Name a stage on the terminal, and run it."""
    tell(stage_label(name))
    run_stage_quietly(name, root)


def run_stage_quietly(name: str, root: Path) -> None:
    """Run a stage and write its receipt. Nothing is reused, as a replay requires."""
    from faultbook.stages.locks import hold_lock
    from faultbook.stages.receipts import write_receipt_after

    module, function = STAGES[name]
    run: Callable[[Path], None] = getattr(import_module(f"faultbook.stages.{module}"), function)
    with explaining_file_errors(), hold_lock(root, "stage"), write_receipt_after(root, name):
        run(root)


def run_for_dvc(name: str, root: Path) -> None:
    """Run a stage for DVC: reuse the stations' kept results, and turn any error into a problem."""
    from faultbook.compute.software import installed_software
    from faultbook.compute.store import use_store

    try:
        with use_store(root, msgspec.json.encode(installed_software())):
            run_stage(name, root)
    except FaultbookError:
        raise
    except Exception as error:
        raise FaultbookError([unexpected_problem(error)]) from error
