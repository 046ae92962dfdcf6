"""Stage: the evidence to devices, restoration and actions."""

from pathlib import Path

from faultbook.conventions import layout
from faultbook.devices.run import study_devices
from faultbook.evidence.equipment.device_log import DeviceLog
from faultbook.evidence.run import Evidence
from faultbook.evidence.storage import load_evidence
from faultbook.results.storage import save
from faultbook.settings.loading import load_settings
from faultbook.stages.tables import read_tables


def run(root: Path) -> None:
    evidence = load_evidence(Evidence, root / layout.EVIDENCE)
    device_log = load_evidence(DeviceLog, root / layout.DEVICE_LOG)
    found = study_devices(evidence, device_log, read_tables(root), load_settings(root))
    save(found, root / layout.DEVICE_RESULTS)
