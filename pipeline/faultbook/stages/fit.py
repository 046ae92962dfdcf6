"""Stage: the evidence to parameters and tests."""

from pathlib import Path

from faultbook.conventions import layout
from faultbook.evidence.run import Evidence
from faultbook.evidence.storage import load_evidence
from faultbook.fit.run import fit_network
from faultbook.results.storage import save
from faultbook.settings.loading import load_settings
from faultbook.stages.tables import read_table


def run(root: Path) -> None:
    evidence = load_evidence(Evidence, root / layout.EVIDENCE)
    fitted = fit_network(evidence, read_table(root, layout.SHIFTS), load_settings(root))
    save(fitted, root / layout.FITTED)
