"""Which stations have sent their books for the period, and which of them need a question."""

from collections import Counter
from dataclasses import dataclass
from datetime import date
from typing import Literal

import pandas as pd

from faultbook.audit.records import present_name
from faultbook.conventions.names import name_key
from faultbook.conventions.periods import Period
from faultbook.deliveries.journal import Arrival, read_deliveries
from faultbook.deliveries.stations import LoggedStation, StationQuestion, find_station_questions
from faultbook.messages.problems import FaultbookError
from faultbook.page.editing import current_settings
from faultbook.page.issued import stations_of_last_issue
from faultbook.page.periods import likely_period
from faultbook.page.reading import LOGS, current_inputs, known_stations, stations_of_empty_books
from faultbook.page.site import workspace
from faultbook.page.surveying import current_survey
from faultbook.results.accounting import LogRole
from faultbook.results.coverage import Coverage

BookState = Literal["sent", "late", "missing", "not_in_service"]


@dataclass(frozen=True)
class RosterLine:
    """One station in the period. It is `confirmed` if returns speak for all of its days."""

    station: str
    state: BookState
    failures: int
    last_record: date | None
    confirmed: bool

    @property
    def awaits_return(self) -> bool:
        return self.state == "sent" and not self.confirmed

    @property
    def is_late(self) -> bool:
        return self.state == "late" and not self.confirmed


def current_roster() -> list[RosterLine]:
    """List the stations. One has sent if its book reaches the period, or arrived for it."""
    period, days = likely_period(), _days_by_station("failures")
    arrived = {
        name_key(name) for one in _arrivals_for_period("failures") for name in _present_names(one)
    }
    try:
        survey = current_survey()
    except FaultbookError:  # the list of questions tells of it
        survey = None
    coverage = {name_key(one.station): one for one in survey.coverage} if survey else {}
    names = {name_key(name): name for name in known_stations()}
    names |= {key: one.station for key, one in coverage.items()}
    lines = []
    for key in sorted(names):
        own = days.get(key, [])
        months = _month_states(coverage[key], period) if key in coverage else set()
        state: BookState = (
            "sent" if key in arrived or max(own, default=date.min) >= period.start else "late"
        )
        if months == {"out_of_service"} or (survey and key not in coverage and own):
            state = "not_in_service"
        elif "missing" in months:
            state = "missing"
        lines.append(
            RosterLine(
                station=names[key],
                state=state,
                failures=sum(period.start <= day < period.end for day in own),
                last_record=max(own, default=None),
                confirmed="confirmed" in months and months <= {"confirmed", "out_of_service"},
            )
        )
    return lines


def error_log_state() -> BookState | None:
    """Say whether the log of operator errors has come. None if the workspace keeps none."""
    errors = current_inputs().tables.get("errors")
    if errors is None or not errors.accounting.files:
        return None
    days = (day for own in _days_by_station("errors").values() for day in own)
    reaches = max(days, default=date.min) >= likely_period().start
    return "sent" if reaches or _arrivals_for_period("errors") else "late"


def station_questions() -> list[StationQuestion]:
    records: Counter[str] = Counter()
    first_days: dict[str, date] = {}
    for log in LOGS:
        for key, days in _days_by_station(log).items():
            records[key] += len(days)
            first_days[key] = min(*days, first_days.get(key, date.max))
    with_books = {*records, *map(name_key, stations_of_empty_books())}
    names = {name_key(name): name for name in known_stations()}
    twins = _find_twins()
    logged = [
        LoggedStation(name, records[key], first_days.get(key), twins.get(name))
        for key, name in names.items()
    ]
    register = current_inputs().frame("stations")
    entries = () if register is None else zip(register["station"], register["since"], strict=True)
    registered = {name_key(name): None if pd.isna(day) else day.date() for name, day in entries}
    settings, period = current_settings(), likely_period()
    newcomers = _newcomers(with_books)
    return find_station_questions(logged, newcomers, registered, settings, period)


def _find_twins() -> dict[str, str]:
    """Pair the stations in whose books the reader has found the same records."""
    failures = current_inputs().tables.get("failures")
    notices = failures.accounting.notices if failures else ()
    found = (one.args for one in notices if one.code == "same_records_two_stations")
    pairs = [(str(args["one"]), str(args["other"])) for args in found]
    return dict(pairs) | {other: one for one, other in pairs}


def _newcomers(with_books: set[str]) -> set[str]:
    """Find the stations that the last issued report lacks, or that came after the first report."""
    aliases = current_settings().reading.aliases
    issued = stations_of_last_issue()
    if issued is not None:
        return with_books - {name_key(present_name(name, aliases)) for name in issued}
    return {name_key(name) for one in _arrivals() for name in one.new_stations} & with_books


def _days_by_station(log: LogRole) -> dict[str, list[date]]:
    frame = current_inputs().frame(log)
    if frame is None or frame.empty:
        return {}
    days = frame["start"].dt.tz_convert(current_settings().zone).dt.date
    return {name_key(str(name)): list(own) for name, own in days.groupby(frame["station"])}


def _month_states(coverage: Coverage, period: Period) -> set[str]:
    first = Period.parse(coverage.first_month)
    months = ((first.shift(number), state) for number, state in enumerate(coverage.states))
    return {state for month, state in months if period.start <= month.start < period.end}


def _arrivals() -> list[Arrival]:
    return [a for one in read_deliveries(workspace()) for a in one.arrivals if not a.undone]


def _arrivals_for_period(log: LogRole) -> list[Arrival]:
    period = current_settings().period or ""
    return [one for one in _arrivals() if one.log == log and one.period == period]


def _present_names(arrival: Arrival) -> list[str]:
    return [present_name(name, current_settings().reading.aliases) for name in arrival.stations]
