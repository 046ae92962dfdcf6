"""Puts the sections together into one document."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import timedelta
from functools import partial

from msgspec.structs import replace

from faultbook.compute.fanout import fan_out
from faultbook.conventions.periods import Period
from faultbook.report.document import (
    Block,
    Bullets,
    Document,
    Figures,
    Heading,
    Paragraph,
    Section,
    Table,
    Trace,
)
from faultbook.report.locale import Locale
from faultbook.report.sections import evidence, network, station, tracing
from faultbook.report.sections.dangerous import dangerous_section
from faultbook.report.sections.methods import methods_section
from faultbook.report.sections.summary import summary_section
from faultbook.report.station_order import Entry, roster
from faultbook.report.words import Words
from faultbook.results.common import Notice
from faultbook.results.document import Results
from faultbook.results.fitted import DangerousEvent


def words_for(results: Results) -> Words:
    locale = Locale(results.presentation.language)
    return Words(locale, results.period, results.confidence, results.significance, results.invented)


def compose(w: Words, results: Results) -> Document:
    entries = roster(results)
    period = Period.parse(results.period)
    version = results.provenance.version
    sections = [
        summary_section(w, results, entries),
        *([dangerous_section(w, results, entries)] if results.dangerous_events else []),
        network.network_section(w, results, entries),
        *_station_sections(w, results, entries),
        evidence.assumptions_section(w, results),
        evidence.data_section(w, results),
        evidence.warnings_section(w, results),
        methods_section(w),
        evidence.provenance_section(w, results),
    ]
    return Document(
        title=w.say("title"),
        period=results.period,
        subtitle=w.say(
            "subtitle",
            name=w.say(f"period.q{period.quarter or 0}", year=str(period.year)),
            start=w.day(period.start),
            end=w.day(period.end - timedelta(days=1)),
            since=w.day(results.since),
        ),
        organisation=results.presentation.organisation or "",
        banner=w.say("invented") if results.invented else "",
        colophon=w.say("colophon", version=version),
        sections=[replace(s, blocks=_tidied(s.blocks)) for s in sections],
    )


def traces(w: Words, results: Results) -> Iterator[Trace]:
    """Made one at a time, like the tables below, so that thousands of stations fit in memory."""
    for entry in roster(results):
        yield from tracing.station_traces(w, entry)


def further_tables(w: Words, results: Results) -> Iterator[tuple[str, Table]]:
    """The main tables of the stations that have no pages, each with its station's name."""
    for entry in roster(results):
        if not entry.paged:
            yield from ((entry.name, table) for table in station.main_tables(w, entry))


def _tidied(blocks: Sequence[Block]) -> list[Block]:
    """Without what is empty, and without a heading that is left with nothing under it."""
    kept = [block for block in blocks if _has_content(block)]
    return [
        block
        for block, after in zip(kept, [*kept[1:], Heading("")], strict=True)
        if not (isinstance(block, Heading) and isinstance(after, Heading))
        or after.level > block.level
    ]


def _has_content(block: Block) -> bool:
    match block:
        case Paragraph(text, lead):
            return bool(text or lead)
        case Table(rows=content) | Bullets(items=content) | Figures(figures=content):
            return bool(content)
    return True


def _station_sections(w: Words, results: Results, entries: list[Entry]) -> list[Section]:
    notices: defaultdict[str | None, list[Notice]] = defaultdict(list)
    for notice in evidence.all_notices(results):
        notices[notice.station].append(notice)
    events: defaultdict[str, list[DangerousEvent]] = defaultdict(list)
    for event in results.dangerous_events:
        events[event.station].append(event)
    files = [station.Dossier(e, events[e.name], notices[e.name]) for e in entries if e.paged]
    return fan_out(partial(station.station_section, w), files, "Drawing stations")
