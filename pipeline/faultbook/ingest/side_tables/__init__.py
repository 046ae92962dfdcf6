"""The optional tables beside the logs: registers, shifts, returns and traffic."""

from faultbook.ingest.side_tables.finding import side_files
from faultbook.ingest.side_tables.kinds import SIDE_TABLES
from faultbook.ingest.side_tables.reading import read_side_table, side_tables

__all__ = ["SIDE_TABLES", "read_side_table", "side_files", "side_tables"]
