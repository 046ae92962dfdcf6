"""The stations without their distributions' fits and plots, which take over half of their memory.

Only a station with pages shows those, so a report reads the others in outline.
"""

from pathlib import Path

import msgspec

from faultbook.results.findings import Findings
from faultbook.results.fitted import Analysis, SampleName
from faultbook.results.laws import LawStudy
from faultbook.results.safety import Station


class _Study(LawStudy, frozen=True, kw_only=True):
    # Under these names no file has them, so the reader passes over the real ones.
    families: None = msgspec.field(default=None, name="no families")  # type: ignore[assignment]
    plot: None = msgspec.field(default=None, name="no plot")


class _Analysis(Analysis, frozen=True, kw_only=True):
    laws: dict[SampleName, _Study]  # type: ignore[assignment]


class _Station(Station, frozen=True, kw_only=True):
    analysis: _Analysis


class Outline(Findings, frozen=True, kw_only=True):
    stations: list[_Station]  # type: ignore[assignment]


class _Unread(msgspec.Struct):
    stations: list[msgspec.Raw]


def whole_stations(path: Path) -> list[msgspec.Raw]:
    """Each as the JSON that the file has."""
    return msgspec.json.decode(path.read_bytes(), type=_Unread).stations
