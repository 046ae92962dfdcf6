"""What was observed, before anything is estimated: the evidence stage's output."""

from faultbook.results.adjustments import AdjustedEvent, Adjustment, Balance
from faultbook.results.common import LogName, Notice, Result
from faultbook.results.coverage import Coverage
from faultbook.results.verdicts import Obstacle


class DangerousEvent(Result, frozen=True, kw_only=True):
    """One record classed dangerous."""

    station: str
    log: LogName
    start: str
    end: str | None
    in_period: bool
    masked: bool  # a channel failure that the vote masked
    device: str | None
    cause: str | None
    file: str
    sheet: str | None
    row: int


class Placement(Result, frozen=True, kw_only=True):
    """Where one log's records fell: used = in_history + before + after + out_of_service."""

    log: LogName
    in_history: int
    before: int
    after: int
    out_of_service: int


class QuietBook(Result, frozen=True, kw_only=True):
    """A book with far fewer failures than the same equipment has at the other stations."""

    station: str
    failures: int
    expected: float


class Observed(Result, frozen=True, kw_only=True):
    """`known` names every station, also those that only appear after the period."""

    period: str
    since: str
    known: list[str]
    dangerous_events: list[DangerousEvent]
    placements: list[Placement]
    notices: list[Notice]
    obstacles: list[Obstacle]  # those that the logs and returns show
    coverage: list[Coverage]
    adjustments: list[Adjustment] = []  # of records and of time; none has its `decides` yet
    adjusted_events: list[AdjustedEvent] = []
    passed_signals: list[DangerousEvent] = []  # those that no log classes dangerous
    balances: list[Balance] = []
    quiet_books: list[QuietBook] = []
