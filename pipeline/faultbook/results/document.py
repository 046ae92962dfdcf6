"""results.json itself: the only source of the HTML, the PDF and the workbook."""

from faultbook.results.accounting import Accounting
from faultbook.results.common import Result
from faultbook.results.findings import Findings
from faultbook.results.provenance import Provenance

FORMAT = 1


class Signature(Result, frozen=True, kw_only=True):
    """A line to sign on."""

    role: str
    name: str | None


class Presentation(Result, frozen=True, kw_only=True):
    """How to show the results. Above max_station_pages, only flagged and named ones get pages."""

    language: str
    organisation: str | None
    signatures: list[Signature]
    stations: list[str]
    max_station_pages: int


class Restatement(Result, frozen=True, kw_only=True):
    """A report that replaces an earlier one of its period. Sealing gives it these two."""

    revision: int
    reason: str


class Results(Findings, frozen=True, kw_only=True):
    """One report. `notices` holds the warnings of every step but the reader's."""

    format: int
    invented: bool  # the data is made up, and every page says so
    timezone: str
    confidence: float
    significance: float
    thr_per_h: float | None
    availability_target: float | None
    presentation: Presentation
    accounting: Accounting
    provenance: Provenance
    draft_until: str | None = None  # the last reported day of an unfinished period

    def __repr__(self) -> str:
        counts = f"{len(self.stations)} stations, {len(self.devices)} devices"
        labels = ", draft" * bool(self.draft_until) + ", invented data" * self.invented
        return f"<Results of {self.period} since {self.since}: {counts}{labels}>"

    restatement: Restatement | None = None
