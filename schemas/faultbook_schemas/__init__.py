"""pandera contracts of the tables that pass between faultbook's stages."""

from faultbook_schemas.tables import RECORDS, SHIFTS, STATIONS

__all__ = ["RECORDS", "SHIFTS", "STATIONS"]
