"""Gathers all that stops a run, withholds a verdict or deserves a look, into one list."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, get_args

from faultbook.conventions.names import name_key
from faultbook.deliveries.stations import StationQuestion
from faultbook.ingest.checking.views import RowWarning
from faultbook.messages.kinds import problem_kind, warning_kind
from faultbook.messages.problems import FaultbookError, Problem, problem
from faultbook.page.dismissals import dismissed_keys, note_key
from faultbook.page.editing import current_settings
from faultbook.page.grid import Finding
from faultbook.page.last_run import is_stale, last_results, problems_of_last_run
from faultbook.page.periods import likely_period
from faultbook.page.reading import LOGS, LogFile, current_inputs, findings, log_files, unread_files
from faultbook.page.remedies import control_of
from faultbook.page.roster import station_questions
from faultbook.page.surveying import current_survey
from faultbook.results.accounting import LogRole
from faultbook.results.common import Notice
from faultbook.results.document import Results
from faultbook.results.notice_order import by_weight
from faultbook.results.verdicts import Obstacle

Urgency = Literal["stops", "stations", "withholds", "look"]

# Every hazard figure rests on these. A run tells which others a verdict needs.
_ALWAYS_NEEDED = ("failure_safe_share", "error_safe_share")


@dataclass
class OpenItem:
    """One entry of the list. Its `book`, `gap`, `station` or `assumptions` can answer it.

    It is `dated` if only a run can find it, and something has changed since the last one.
    """

    urgency: Urgency
    findings: list[Finding | Notice]
    book: LogFile | None = None
    gap: Obstacle | None = None
    assumptions: list[str] = field(default_factory=list)
    dated: bool = False
    station: StationQuestion | None = None
    dismissed: bool = False

    @property
    def note_key(self) -> str | None:
        """Return its name among the dismissed notes, or None if it needs an answer instead."""
        first = self.findings[0]
        return None if self.urgency != "look" or isinstance(first, RowWarning) else note_key(first)


def open_items() -> list[OpenItem]:
    stopping = [
        *current_inputs().problems,
        *(p for p in problems_of_last_run() if p.kind != "cancelled"),
    ]
    gaps: list[Obstacle] = []
    try:
        gaps = found.obstacles if (found := current_survey()) else []
    except FaultbookError as error:
        stopping = stopping or list(error.problems)
    results = last_results()
    if results and results.period != str(likely_period()):
        results = None
    stale = results is None or is_stale()
    items = [
        *_list_row_items(list(dict.fromkeys(stopping))),
        *map(_station_item, station_questions()),
        *(_obstacle_item(gap, "withholds") for gap in gaps),
        *_list_last_run_items(results, gaps, stale),
        *_list_setting_items(results),
        *_list_warning_items(None if stale else results),
    ]
    items = _without_echoes(items)
    returns = [item.gap for item in items if item.gap and item.gap.reason == "no_return"]
    items = [item for item in items if not (item.gap and _is_asked_already(item.gap, returns))]
    dismissed = dismissed_keys()
    for item in items:
        item.dismissed = item.note_key in dismissed
    return sorted(items, key=lambda item: get_args(Urgency).index(item.urgency))


def _list_row_items(stopping: Sequence[Problem]) -> Iterator[OpenItem]:
    """List the faults and doubts of rows: one item for a row, and one for a whole column."""
    books = {book.file: book for book in reversed(log_files())}
    found: list[tuple[Urgency, str | None, Finding]] = [("stops", p.file, p) for p in stopping]
    stopped = {(p.file, p.sheet, p.row) for p in stopping}
    for log in LOGS:
        questions, doubted = _find_doubts(log)
        found += [
            ("withholds", one.file, one)
            for one in questions
            if one.kind != "row_set_aside" or (one.file, one.sheet, one.row) not in stopped
        ]
        for book in doubted:
            warnings = findings(book).row_warnings
            found += [("look", book.file, w) for w in warnings if _is_row_doubt(w.warning)]
    items: dict[object, OpenItem] = {}
    for number, (urgency, file, finding) in enumerate(found):
        key: object = (file, finding.sheet, finding.row) if finding.row else number
        if isinstance(finding, Problem) and problem_kind(finding.kind).has("whole_column"):
            key = (file, finding.kind, finding.column)
            if key in items:
                continue
        item = items.setdefault(key, OpenItem(urgency, [], books.get(file or "")))
        if finding not in item.findings:
            item.findings.append(finding)
    yield from items.values()


def _find_doubts(log: LogRole) -> tuple[Sequence[Problem], Sequence[LogFile]]:
    """Return the log's open questions, and its books that may have doubtful rows.

    A preview of every book is slow in a large network, and needed only if the log cannot be read.
    """
    books = [book for book in log_files() if book.log == log]
    read = current_inputs().tables.get(log)
    if read is None:
        unread = [problem("unread_file", file=f) for f in unread_files() if log == "failures"]
        return [
            *(one for book in books for one in findings(book).log.open_questions),
            *unread,
        ], books
    named = " ".join(one.text for one in read.accounting.notices if _is_row_doubt(one))
    return read.accounting.open_questions or (), [book for book in books if book.file in named]


def _without_echoes(items: list[OpenItem]) -> list[OpenItem]:
    """Leave out what only follows from a name that is asked about, until it has its answer."""
    asked = {item.station.name for item in items if item.station}

    def is_echo(item: OpenItem) -> bool:
        if item.gap:
            return set(item.gap.stations or [""]) <= asked
        return item.urgency == "look" and control_of(item.findings[0]).screen == "spellings"

    return [item for item in items if not (asked and is_echo(item))]


def _is_asked_already(gap: Obstacle, returns: Sequence[Obstacle]) -> bool:
    """Tell whether a station's silence runs into days for which its return is asked.

    What that return leaves open is listed once it is made.
    """
    return gap.reason == "unconfirmed_time" and any(
        (one.stations, one.log) == (gap.stations, gap.log)
        and (one.first_day or "") <= (gap.last_day or "")
        and (gap.first_day or "") <= (one.last_day or "")
        for one in returns
    )


def _station_item(asked: StationQuestion) -> OpenItem:
    variant = "renamed" if asked.former else "like" if asked.like else "new"
    other = asked.former or asked.like or ""
    found = problem(f"which_station.{variant}", name=asked.name, like=other)
    return OpenItem("stations", [found], station=asked)


def _obstacle_item(one: Obstacle, urgency: Urgency, dated: bool = False) -> OpenItem:
    # A second return could not undo one that declares the book missing.
    declared = (
        one.problem.message_phrase and ".no_return.missing." in one.problem.message_phrase.key
    )
    gap = one if one.problem.kind in ("no_return", "unconfirmed_time") and not declared else None
    assumptions = [one.assumption] if one.assumption else []
    return OpenItem(urgency, [one.problem], gap=gap, assumptions=assumptions, dated=dated)


def _list_last_run_items(
    results: Results | None, gaps: list[Obstacle], stale: bool
) -> Iterator[OpenItem]:
    """List what only a run can find. It stays listed until it is answered, or the next run."""
    if results is None:
        return
    found_afresh = {"no_return", "default_assumption", "rows_in_missing_span"}
    found_afresh |= {question.kind for question in results.accounting.open_questions or ()}
    listed = {gap.problem for gap in gaps}
    for one in results.obstacles or ():
        if (
            one.problem.kind in found_afresh
            or one.problem in listed
            or (stale and _is_answered(one))
        ):
            continue
        curable = one.withholds and one.reason not in ("recent", "other_model")
        yield _obstacle_item(one, "withholds" if curable else "look", stale)


def _is_answered(one: Obstacle) -> bool:
    if one.refutation and one.assumption:
        stated = getattr(current_settings().assumptions, one.assumption)
        return bool(stated.value < one.refutation.assumed_safe_share)
    if one.reason != "unconfirmed_time" or (returns := current_inputs().frame("returns")) is None:
        return False
    spanning = returns[(returns["from"] <= one.first_day) & (returns["to"] >= one.last_day)]
    of_log = spanning[spanning["log"].fillna(one.log or "") == (one.log or "")]
    covered = set(map(name_key, of_log["station"].fillna("")))
    return "" in covered or {name_key(name) for name in one.stations or ("",)} <= covered


def _list_setting_items(results: Results | None) -> Iterator[OpenItem]:
    settings = current_settings()
    if settings.targets.thr_per_h is None and settings.targets.availability is None:
        yield OpenItem("withholds", [problem("no_targets")])
    needed = list(_ALWAYS_NEEDED) if settings.targets.thr_per_h else []
    if results and results.thr_per_h == settings.targets.thr_per_h:
        defaults = (o for o in results.obstacles or () if o.reason == "default_assumption")
        needed = list(dict.fromkeys(one.assumption for one in defaults if one.assumption))
    elif (
        "errors" in current_inputs().tables
        and not current_inputs().tables["errors"].accounting.files
        and needed
    ):
        needed.append("protective_error_rate_per_h")
    unstated = [name for name in needed if name not in settings.assumptions.model_fields_set]
    if unstated:
        yield OpenItem("withholds", [problem("unstated")], assumptions=unstated)


def _list_warning_items(results: Results | None) -> Iterator[OpenItem]:
    notices = [one for read in current_inputs().tables.values() for one in read.accounting.notices]
    distinct = {one.text: one for one in (*notices, *(results.notices if results else ()))}
    for one in by_weight(distinct.values()):
        # A warning names only its first rows, so the books of the later ones may not be listed yet.
        cut_short = _is_row_doubt(one) and str(one.args["places"]).endswith("…")
        asked = _is_row_doubt(one) or warning_kind(one.code).has("also_asked")
        if not asked or (cut_short and len(log_files()) > 1):
            named = (book for book in log_files() if book.file in one.text)
            yield OpenItem("look", [one], next(named, None))


def _is_row_doubt(warning: Notice) -> bool:
    return warning_kind(warning.code).has("row_doubt")
