"""Reads and writes the optional tables beside the logs: registers, shifts, returns and traffic.

In come a workspace and a table's name. Out comes a `ReadTable`, which is empty if there is no file.

Start at `reading.read_side_table`. `kinds.py` has each table's rules.
"""

from faultbook.ingest.side_tables.finding import side_files
from faultbook.ingest.side_tables.kinds import SIDE_TABLES
from faultbook.ingest.side_tables.reading import read_side_table, side_tables

__all__ = ["SIDE_TABLES", "read_side_table", "side_files", "side_tables"]
