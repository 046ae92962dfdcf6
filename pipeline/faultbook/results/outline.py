"""The stations without their distributions' fits and plots, which take over half of their memory.

Only a station with pages shows those, so a report reads the others in outline. An outline keeps
the p-values, for the metrics.
"""

from pathlib import Path

import msgspec

from faultbook.results.common import Result
from faultbook.results.findings import Findings
from faultbook.results.fitted import Analysis, SampleName
from faultbook.results.laws import FamilyFit, FamilyName, LawStudy
from faultbook.results.safety import Station


class _TestedFit(Result, frozen=True, kw_only=True):
    p_value: float | None = None
    deciding_p: float | None = None
    verdict_p = FamilyFit.verdict_p


class _Study(LawStudy, frozen=True, kw_only=True):
    families: dict[FamilyName, _TestedFit]  # type: ignore[assignment]
    # Under this name no file has it, so the reader passes over the real one.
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
    """Return each station as the JSON that the file has, without decoding it."""
    return msgspec.json.decode(path.read_bytes(), type=_Unread).stations
