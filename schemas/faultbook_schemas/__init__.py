"""The tables that pass between faultbook's stages: their declarations and pandera contracts.

In comes a table's declaration. Out comes its contract, which each stage checks when it writes the
table. Start at `declarations.py`; `fields.py` says what a field can state.

The contracts are imported on first use, since pandera takes a second to load.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = ["RECORDS", "SHIFTS", "STATIONS"]

if TYPE_CHECKING:
    from faultbook_schemas.tables import RECORDS, SHIFTS, STATIONS
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'faultbook_schemas' has no attribute {name!r}")
        return getattr(import_module("faultbook_schemas.tables"), name)
