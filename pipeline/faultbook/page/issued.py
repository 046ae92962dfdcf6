"""The reports that the workspace has issued."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from flask import abort
from msgspec import Struct, json

from faultbook.audit import bag, bundle
from faultbook.compute.hashing import sha256_of
from faultbook.conventions import layout
from faultbook.conventions.periods import Period
from faultbook.messages.problems import FaultbookError
from faultbook.page.saving import version_of
from faultbook.page.site import workspace


@dataclass(frozen=True)
class IssuedReport:
    about: bundle.About
    folder: Path

    @property
    def period(self) -> Period:
        return Period.parse(bundle.period_and_revision(self.about.name)[0])

    @property
    def revision(self) -> int:
        return bundle.period_and_revision(self.about.name)[1]

    @property
    def sha256(self) -> str:
        return sha256_of(self.folder / bag.TAG_MANIFEST)

    @property
    def is_last_run(self) -> bool:
        """Whether this is the very report that the last run made."""
        return version_of(self.folder / bundle.RESULTS) == version_of(workspace() / layout.RESULTS)


def issued_reports() -> list[IssuedReport]:
    """List them in the order of issue."""
    issued = workspace() / layout.ISSUED
    return [IssuedReport(about, issued / about.name) for about in bundle.issued_bundles(issued)]


def issued_report(name: str) -> IssuedReport:
    return next((one for one in issued_reports() if one.about.name == name), None) or abort(404)


def last_issue_up_to(period: Period) -> IssuedReport | None:
    """Find the period's own last revision, or else that of the latest period before it."""
    earlier = [one for one in issued_reports() if one.period <= period]
    return max(
        earlier, key=lambda one: (one.period == period, one.period, one.revision), default=None
    )


def stations_of_last_issue() -> list[str] | None:
    """Name the stations of the latest period that was issued. Return None if there is none."""
    try:
        last = max(issued_reports(), key=lambda one: (one.period, one.revision), default=None)
        return _read_stations(last.folder, last.sha256) if last else None
    except (FaultbookError, OSError, ValueError):  # issuing tells of a damaged bundle
        return None


class _Station(Struct):
    station: str


class _Stations(Struct):
    stations: list[_Station]


@lru_cache(maxsize=1)
def _read_stations(folder: Path, _sha256: str) -> list[str]:
    found = json.decode((folder / bundle.RESULTS).read_bytes(), type=_Stations)
    return [one.station for one in found.stations]
