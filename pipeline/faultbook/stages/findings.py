"""Stage: figures and bounds to verdicts."""

from pathlib import Path

import msgspec
from msgspec.structs import replace

from faultbook.conventions import layout
from faultbook.evidence.run import Evidence
from faultbook.evidence.storage import load_evidence
from faultbook.findings.rejudging import Sources
from faultbook.findings.run import draw_findings
from faultbook.ingest.files.folders import unread_notices
from faultbook.results.assessed import Assessed
from faultbook.results.devices import DeviceResults
from faultbook.results.fitted import Fitted
from faultbook.results.provenance import Earlier, InputFile
from faultbook.results.storage import load, save
from faultbook.settings.loading import load_settings
from faultbook.stages.accounts import read_accounting
from faultbook.stages.tables import read_tables


def run(root: Path) -> None:
    fitted, assessed = load(Fitted, root / layout.FITTED), load(Assessed, root / layout.ASSESSED)
    devices = load(DeviceResults, root / layout.DEVICE_RESULTS)
    settings, accounting = load_settings(root), read_accounting(root)
    raw = msgspec.json.decode(
        (root / layout.FINGERPRINTS / "raw.json").read_bytes(), type=list[InputFile]
    )
    unread = unread_notices([file.file for file in raw], accounting, settings.reading)
    fitted = replace(fitted, notices=[*unread, *fitted.notices])
    sources = Sources(
        lambda: (read_tables(root), load_evidence(Evidence, root / layout.EVIDENCE)),
        accounting.open_questions or [],
        load(Earlier, root / layout.EARLIER).last_bundle,
    )
    findings = draw_findings(fitted, assessed, devices, settings, accounting.notices, sources)
    save(findings, root / layout.FINDINGS)
