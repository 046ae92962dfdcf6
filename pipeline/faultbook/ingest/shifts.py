"""Reads raw/shifts.csv."""

from pathlib import Path
from zoneinfo import ZoneInfo

from faultbook.ingest.read_result import ReadTable
from faultbook.ingest.side_tables import read_side_table
from faultbook.settings.reading import Reading


def read_shifts(workspace: Path, reading: Reading) -> ReadTable:
    return read_side_table(workspace, "shifts", ZoneInfo("UTC"), reading)
