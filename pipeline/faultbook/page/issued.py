"""The reports that the workspace has issued."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from flask import abort
from msgspec import DecodeError, Struct, json

from faultbook.audit import bag, bundle
from faultbook.compute.hashing import sha256_of
from faultbook.conventions import layout
from faultbook.conventions.periods import Period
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
        """Whether the last run made this report. Sealing may have added its revision to it."""
        paths = self.folder / bundle.RESULTS, workspace() / layout.RESULTS
        sealed, last = (_read_summary(path, version_of(path)) for path in paths)
        return sealed is not None and last is not None and sealed.provenance == last.provenance


def issued_reports() -> list[IssuedReport]:
    """List the workspace's bundles in the order of issue."""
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
    last = max(issued_reports(), key=lambda one: (one.period, one.revision), default=None)
    if last is None:
        return None
    path = last.folder / bundle.RESULTS
    summary = _read_summary(path, version_of(path))
    return [one.station for one in summary.stations] if summary else None


class _SealedStation(Struct):
    station: str


class _Summary(Struct):
    """The little of results.json that is needed here. All of it is slow to read."""

    stations: list[_SealedStation]
    provenance: dict[str, object]


@lru_cache(maxsize=4)
def _read_summary(path: Path, _version: str) -> _Summary | None:
    try:
        return json.decode(path.read_bytes(), type=_Summary)
    except (OSError, DecodeError, UnicodeDecodeError):  # issuing tells of a damaged bundle
        return None
