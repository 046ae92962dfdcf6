"""Puts the sections together into the short report and its annex."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from msgspec.structs import replace

from faultbook.conventions.periods import Period
from faultbook.report.annex import evidence, maintenance, network, station, tracing
from faultbook.report.annex.adjustments import adjustments_section
from faultbook.report.annex.methods import methods_section
from faultbook.report.directory import Directory
from faultbook.report.document import Document, Part, Section, Table, Trace
from faultbook.report.locale import Locale
from faultbook.report.obstacles import all_notices
from faultbook.report.short import actions, dangerous, devices, restoration, stations
from faultbook.report.short.completeness import completeness_section
from faultbook.report.short.first_page import first_page
from faultbook.report.short.operators import operators_section
from faultbook.report.short.scorecard import scorecard_section
from faultbook.report.short.tasks import tasks_table
from faultbook.report.words import Words
from faultbook.results.common import Notice
from faultbook.results.document import Results
from faultbook.results.observed import DangerousEvent

_NAMES_ON_FIRST_PAGE = 12
_PAGES_A_STATION = 5
_FRONT_PT, _REPORT_PT, _ANNEX_PT = 9.4, 9.0, 8.2


def words_for(results: Results) -> Words:
    whole = Period.parse(results.period)
    until = date.fromisoformat(results.draft_until) if results.draft_until else None
    period = Period(whole.year, whole.quarter, whole.month, until)
    locale = Locale(results.presentation.language)
    young = (period.end - date.fromisoformat(results.since[:10])).days < 365
    return Words(locale, period, results.confidence, results.significance, results.invented, young)


def report_of(w: Words, results: Results, directory: Directory) -> Document:
    """Compose the short report: at most 10 pages, or 12 where each station has only a line."""

    def front(names: int) -> list[Section]:
        return [first_page(w, results, directory, min(names, _NAMES_ON_FIRST_PAGE))]

    builders = (
        stations.stations_section,
        dangerous.dangerous_section,
        scorecard_section,
        devices.devices_section,
        operators_section,
        restoration.restoration_section,
        actions.actions_section,
        completeness_section,
    )
    built = filter(None, (build(w, results, directory) for build in builders))
    figures, *others = (replace(s, title=f"{n}. {s.title}") for n, s in enumerate(built, 1))
    parts = [Part([figures, *others], _REPORT_PT, 9)]
    if len(results.stations) > stations.FEW:
        # The table of every station is not to be cut for the sake of the later sections.
        parts = [Part([figures], _ANNEX_PT, 6), Part(others, _REPORT_PT, 5)]
    parts.insert(0, Part(front(_NAMES_ON_FIRST_PAGE), _FRONT_PT, 1, front))
    return _document(w, results, w.say("title"), parts)


def annex_of(w: Words, results: Results, directory: Directory) -> Document:
    opening = [
        evidence.warnings_section(w, results, directory),
        _tasks_section(w, results, directory),
        adjustments_section(w, results, directory),
        dangerous.annex_section(w, results, directory),
        network.network_section(w, results, directory),
        maintenance.maintenance_section(w, results, directory),
    ]
    closing = [
        evidence.assumptions_section(w, results),
        evidence.data_section(w, results),
        methods_section(w),
        evidence.provenance_section(w, results),
    ]
    parts = [
        Part([section for section in opening if section], _ANNEX_PT),
        *(Part([s], _ANNEX_PT, _PAGES_A_STATION) for s in _station_sections(w, results, directory)),
        Part(closing, _ANNEX_PT),
    ]
    return replace(_document(w, results, w.say("annex_title"), parts), annex=True)


def traces(w: Words, directory: Directory) -> Iterator[Trace]:
    """Yield the traces one at a time, so that thousands of stations fit in memory."""
    few = len(directory.entries) <= stations.FEW
    for entry in directory.entries:
        yield from tracing.station_traces(w, entry, with_period=few or entry.paged)


def further_tables(w: Words, directory: Directory) -> Iterator[tuple[str, Table]]:
    """Yield the main tables of the stations that have no pages, each with its station's name."""
    for entry in directory.entries:
        if not entry.paged:
            yield from ((entry.name, table) for table in station.main_tables(w, entry))


def _document(w: Words, results: Results, title: str, parts: Sequence[Part]) -> Document:
    last_day = w.day(w.period.end - timedelta(days=1))
    marks = [w.say("draft", day=last_day)] if w.period.draft_until else []
    marks += [w.say("invented")] if results.invented else []
    return Document(
        title=title,
        subtitle=w.say(
            "subtitle",
            name=w.period_name(w.period),
            start=w.day(w.period.start),
            end=last_day,
            since=w.day(results.since),
        ),
        organisation=results.presentation.organisation or "",
        banner=" ".join(marks),
        colophon=w.say("colophon", version=results.provenance.version),
        parts=parts,
    )


def _tasks_section(w: Words, results: Results, directory: Directory) -> Section | None:
    table = tasks_table(w, results, directory)
    return Section("tasks", w.say("section.tasks"), [table]) if table.rows else None


def _station_sections(w: Words, results: Results, directory: Directory) -> Iterator[Section]:
    notices: defaultdict[str | None, list[Notice]] = defaultdict(list)
    for notice in all_notices(results):
        notices[notice.station].append(notice)
    events: defaultdict[str, list[DangerousEvent]] = defaultdict(list)
    for event in results.dangerous_events:
        events[event.station].append(event)
    for entry in directory.entries:
        if entry.paged:
            yield station.station_section(
                w, entry, directory, events[entry.name], notices[entry.name]
            )
