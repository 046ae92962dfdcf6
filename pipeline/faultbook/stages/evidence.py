"""Stage: validated tables to what was observed."""

from pathlib import Path

from faultbook.conventions import layout
from faultbook.evidence.run import gather_evidence
from faultbook.evidence.storage import save_evidence
from faultbook.settings.loading import load_settings
from faultbook.stages.accounts import read_accounting
from faultbook.stages.tables import read_tables


def run(root: Path) -> None:
    questions = read_accounting(root).open_questions or []
    evidence, device_log = gather_evidence(read_tables(root), load_settings(root), questions)
    save_evidence(evidence, root / layout.EVIDENCE)
    save_evidence(device_log, root / layout.DEVICE_LOG)
