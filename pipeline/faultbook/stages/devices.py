"""Stage: validated tables to devices, restoration and actions."""

from pathlib import Path

from faultbook.conventions import layout
from faultbook.devices.run import study_devices
from faultbook.results.storage import save
from faultbook.settings.loading import load_settings
from faultbook.stages.fit import read_tables
from faultbook.stages.tables import read_table


def run(root: Path) -> None:
    settings = load_settings(root)
    actions, traffic = read_table(root, layout.ACTIONS), read_table(root, layout.TRAFFIC)
    save(study_devices(read_tables(root), actions, traffic, settings), root / layout.DEVICE_RESULTS)
