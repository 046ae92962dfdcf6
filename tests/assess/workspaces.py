"""Takes the cases in tests/data/verdicts through the stages of a run."""

import shutil
from pathlib import Path

from faultbook.settings.editing import record_settings
from faultbook.settings.loading import load_settings
from faultbook.stages import STAGES, run_stage
from faultbook.stages.report import assemble

CASES = Path(__file__).parents[1] / "data" / "verdicts"
# faultbook's defaults, but stated.
STATED = {
    "failure_safe_share": 0.999,
    "error_safe_share": 0.99,
    "protective_error_rate_per_h": 0.00036,
    "repair_rate_per_h": 0.4,
}


def run_case(root, name, *, stated=True, returns=(), files=None, **assumptions):
    """Each of `returns` is the text of station,from,to,book."""
    shutil.copytree(CASES / name, root, dirs_exist_ok=True)
    own = load_settings(root).assumptions.model_fields_set
    given = {key: value for key, value in STATED.items() if stated and key not in own} | assumptions
    changes = {f"assumptions.{key}": value for key, value in given.items()}
    record_settings(root, changes | {"statistics.bootstrap_samples": 39})
    if returns:
        lines = [f"{line},Safety office,2026-01-08\n" for line in returns]
        files = {"raw/returns.csv": "".join(["station,from,to,book,author,date\n", *lines])}
    for path, text in (files or {}).items():
        (root / path).write_text(text, encoding="utf-8")
    for stage in STAGES:
        if stage != "report":
            run_stage(stage, root)
    return assemble(root, load_settings(root))
