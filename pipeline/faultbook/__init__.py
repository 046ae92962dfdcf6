"""Railway station logs in, a reliability and safety report out.

The names below are the whole public API; docs/python-api.md describes them. Each is imported on
first use, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from faultbook.dataframes.analysing import analyse
    from faultbook.dataframes.tables import to_frame
    from faultbook.fit.distributions.durations import fit_durations
    from faultbook.ingest.checking.check import check_log
    from faultbook.messages.problems import FaultbookError
    from faultbook.results.storage import read_results
    from faultbook.solving.api import solve_flow, solve_model
    from faultbook.workspace.auditing import diff_bundles, verify_bundle
    from faultbook.workspace.creating import init_workspace
    from faultbook.workspace.plotting import plot
    from faultbook.workspace.running import run_workspace
    from faultbook.workspace.sealing import seal_report

__all__ = [
    "FaultbookError",
    "analyse",
    "check_log",
    "diff_bundles",
    "fit_durations",
    "init_workspace",
    "plot",
    "read_results",
    "run_workspace",
    "seal_report",
    "solve_flow",
    "solve_model",
    "to_frame",
    "verify_bundle",
]

_HOMES = {
    "FaultbookError": "messages.problems",
    "analyse": "dataframes.analysing",
    "check_log": "ingest.checking.check",
    "diff_bundles": "workspace.auditing",
    "fit_durations": "fit.distributions.durations",
    "init_workspace": "workspace.creating",
    "plot": "workspace.plotting",
    "read_results": "results.storage",
    "run_workspace": "workspace.running",
    "seal_report": "workspace.sealing",
    "solve_flow": "solving.api",
    "solve_model": "solving.api",
    "to_frame": "dataframes.tables",
    "verify_bundle": "workspace.auditing",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'faultbook' has no attribute {name!r}")
        return getattr(import_module(f"faultbook.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        """List the public names before they are imported, so that an editor can complete them."""
        return sorted({*globals(), *__all__})
