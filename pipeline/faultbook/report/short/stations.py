"""Each station's safety and availability, and what they rest on."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

from msgspec.structs import replace

from faultbook.conventions.periods import YEAR_H
from faultbook.report import figures
from faultbook.report.annex import voting
from faultbook.report.annex.headline import availability, headline
from faultbook.report.annex.parameters import STATED, describe_parameter
from faultbook.report.annex.tracing import BEHIND_HEADLINE
from faultbook.report.answers import answers_of, tally
from faultbook.report.cells import mean_time, outcome, part_of_whole, range_cell, scale_range
from faultbook.report.directory import LONGEST_NAME, Directory
from faultbook.report.document import (
    Block,
    Bullets,
    Cell,
    Label,
    Paragraph,
    Range,
    Reach,
    Section,
)
from faultbook.report.markup import shorten
from faultbook.report.short.shortfalls import shortfalls_table
from faultbook.report.showing import show
from faultbook.report.station_order import ListedStation, find_exhibit
from faultbook.report.words import Words, columns, noted_column
from faultbook.results.common import Parameter
from faultbook.results.document import Results
from faultbook.results.fitted import SampleName
from faultbook.results.safety import Station

FEW = 10  # stations; each of more has one line
_DRAWN_UP_TO = 250  # stations; more need the room of the figures
_CROWD, _NAME_IN_A_CROWD = 200, 32
_PARTS = ("equipment", "operator", "voted")
# The paper says each number once. Its other forms are for the screen and the workbook.
_SAFETY = (
    noted_column("station_verdict", "verdict")
    + columns("range", "hazard", "k_h")
    + columns("range", "k_h_a_year", "k_a", reach="screen")
    + columns("number", *(f"part_{part}" for part in _PARTS))
)
_RELIABILITY = (
    noted_column("station_verdict", "verdict")
    + columns("range", "k_am")
    + columns("range", "outages_a_year", reach="screen")
    + columns("range", "lambda")
    + columns("range", "mtbf", reach="screen")
    + columns("range", "mu")
    + columns("range", "mttr", reach="screen")
)
_PERIOD = (
    columns("text", "station")
    + columns("number", "outages")
    + columns("judged", "hazard")
    + columns("range", "k_h")
    + columns("range", "k_a", reach="screen")
    + columns("judged", "k_am")
)
_ONE_LINE = (
    columns("text", "station")
    + columns("range", "lambda_a_year", "mttr_h", "k_h_minutes")
    + columns("number", "k_a_short")
    + columns("judged", "hazard_per_million", "k_am_percent")
)
_ASSUMPTIONS = (
    columns("text", "assumption", "unit")
    + columns("range", "value")
    + columns("text", "stations", "source")
)
_SAMPLES: tuple[SampleName, ...] = ("up_times", "repair_times")
_EXPONENTIAL = (
    columns("text", "station")
    + noted_column("up_times", "chosen")
    + noted_column("repair_times", "chosen")
)


def stations_section(w: Words, results: Results, directory: Directory) -> Section:
    """Make the section, with a block of lines for each of a few stations, or else one line."""
    entries, few = directory.entries, len(directory.entries) <= FEW
    rankings = (figures.hazard_parts, figures.unavailability_ranking)
    level = results.provenance.settings.get("targets", {}).get("confidence", results.confidence)
    intro = w.say("stations.intro", since=w.day(results.since), level=w.locale.percent(level))
    staffing = staffing_sentence(w, entries, directory)
    if staffing:
        intro = f"{intro} {staffing} {w.say('front.staffed_time')}"
    blocks: list[Block] = [Paragraph(intro)]
    solved = {entry.name for entry in entries}
    due = dict.fromkeys(s.station for answer in results.answers or () for s in answer.stations)
    lacking = [name for name in due if name not in solved]
    if lacking:
        blocks.append(w.paragraph("stations.no_figures", names=directory.stations(lacking, 10)))
    if few:
        thr, available = results.thr_per_h, results.availability_target
        for key, layout, row, target in (
            ("safety", _SAFETY, _safety, thr and w.exact(thr)),
            (
                "reliability",
                _RELIABILITY,
                _reliability,
                available and w.locale.percent(available, 12),
            ),
        ):
            table = w.table(key, layout, (row(w, entry) for entry in entries), on_paper=5 * FEW)
            title = w.say(f"stations.{key}_against", target=target) if target else table.title
            blocks.append(replace(table, title=title))
        rows = (_period(w, entry) for entry in entries)
        blocks.append(w.table("period_alone", _PERIOD, rows, on_paper=5 * FEW))
    if 1 < len(entries) <= _DRAWN_UP_TO:
        blocks.append(w.figures(*(partial(draw, results.stations) for draw in rankings)))
    blocks += [
        shortfalls_table(w, results, directory),
        w.heading("assumptions"),
        *_assumptions(w, results, directory),
        w.heading("exponential"),
        *_exponential(w, entries),
        *_exhibits(w, results, directory),
        w.heading("voting"),
        *_voting(w, directory),
    ]
    if not few:
        name = _NAME_IN_A_CROWD if len(entries) > _CROWD else LONGEST_NAME
        lines = (_one_line(w, entry, name) for entry in entries)
        table = w.table("one_line", _ONE_LINE, lines, limit=400, on_paper=400, dense=True)
        marks = w.say("stations.marks") if answers_of(results) else ""
        blocks.insert(1, replace(table, note=f"{table.note} {marks}".strip()))
    return Section("figures", w.say("section.figures"), blocks)


def staffing_sentence(w: Words, entries: Sequence[ListedStation], directory: Directory) -> str:
    """Say at which of these stations the hazard is that of the staffed hours, if at any."""
    hours = {entry.name: entry.station.history.mmi.staffed_h_per_day for entry in entries}
    names = [name for name in hours if hours[name] < 24]
    if len(names) == 1:
        staffed = w.locale.duration(hours[names[0]])
        return w.say("front.staffed_for", name=directory.station(names[0]), hours=staffed)
    return w.say("front.staffed", names=directory.stations(names, 3)) if names else ""


def _figures(w: Words, entry: ListedStation) -> dict[str, Range]:
    return headline(w, entry.station.history, f"{entry.key}-history")


def _safety(w: Words, entry: ListedStation) -> list[Cell]:
    cells = _figures(w, entry)
    hazard, k_h, mmi = cells["hazard"], cells["k_h"], entry.station.history.mmi
    a_year = _hazardous_time(entry, k_h)
    parts = [getattr(mmi.hazard_parts, part, 0.0) for part in _PARTS]
    return [
        Label(entry.name, anchor=entry.key, verdict=hazard.outcome),
        replace(hazard, outcome=None),
        replace(k_h, note=w.say("front.a_year", time=show(w, a_year).text)),
        *(a_year, cells["k_a"]),
        *(part_of_whole(part / hazard.value) if part else None for part in parts),
    ]


def _hazardous_time(entry: ListedStation, k_h: Range) -> Range:
    """Return K_h as hours a year, in which the operator counts for the staffed hours alone."""
    hours = entry.station.history.mmi.hazardous_h_per_year
    return (
        replace(range_cell(hours, unit="hours"), trace=k_h.trace)
        if hours
        else scale_range(k_h, YEAR_H, "hours")
    )


def _reliability(w: Words, entry: ListedStation) -> list[Cell]:
    cells, station = _figures(w, entry), entry.station
    rate, repair, k_am = (
        station.history.machine.lambda_per_h,
        own_repair_rate(station),
        cells["k_am"],
    )
    outages = cells.get("lambda")
    return [
        Label(entry.name, anchor=entry.key, verdict=k_am.outcome),
        availability(w, station.history, replace(k_am, unit="share", outcome=None)),
        *(
            (scale_range(outages, YEAR_H), outages, mean_time(rate))
            if outages and rate
            else [None] * 3
        ),
        *((range_cell(repair), mean_time(repair)) if repair else [None] * 2),
    ]


def _period(w: Words, entry: ListedStation) -> list[Cell]:
    window, name = entry.station.quarter, Label(entry.name, anchor=entry.key)
    cells = headline(w, window, f"{entry.key}-period")
    if not cells:
        return [name, window.machine.outages, *[None] * 4]
    k_am = availability(w, window, replace(cells["k_am"], unit="share"))
    return [name, window.machine.outages, cells["hazard"], cells["k_h"], cells["k_a"], k_am]


def _one_line(w: Words, entry: ListedStation, longest_name: int) -> list[Cell]:
    cells, repair = _figures(w, entry), own_repair_rate(entry.station)
    rate, k_a = cells.get("lambda"), cells["k_a"]
    return [
        Label(shorten(entry.name, longest_name), anchor=entry.key),
        rate and scale_range(rate, YEAR_H),
        replace(mean_time(repair), unit="") if repair else None,
        scale_range(_hazardous_time(entry, cells["k_h"]), 60),
        k_a if k_a.bound or k_a.short_of_one else replace(k_a, lower=k_a.value, upper=k_a.value),
        scale_range(cells["hazard"], 1e6),
        availability(w, entry.station.history, replace(cells["k_am"], unit="share")),
    ]


def own_repair_rate(station: Station) -> Parameter | None:
    """Return the station's own μ, since a borrowed or assumed one says nothing of it."""
    rate = station.history.machine.mu_per_h
    return rate if rate and rate.basis == "fitted" else None


def _assumptions(w: Words, results: Results, directory: Directory) -> Iterator[Block]:
    """List the values that the stations' figures really used, the widest used first."""
    used: dict[tuple[str, Parameter], list[str]] = {}
    for entry in directory.entries:
        for name, parameter in entry.station.history.mmi.inputs.items():
            if parameter.method in STATED and name in BEHIND_HEADLINE:
                used.setdefault((name, parameter), []).append(entry.name)

    def row(name: str, parameter: Parameter) -> list[Cell]:
        default, names = parameter.method == "assumed_default", used[name, parameter]
        source = w.say("stations.default") if default else parameter.source
        where = (
            w.say("everywhere") if len(names) == len(results.stations) else w.join_items(names, 2)
        )
        return [
            *describe_parameter(w, name, parameter)[:3],
            where,
            Label(source or "–", marked=default),
        ]

    text = w.say("stations.assumptions")
    alone = (station.history.mmi.logs_alone.verdict for station in results.stations)
    outcomes = [outcome(verdict.status, verdict.rests_on) for verdict in alone if verdict]
    if outcomes:
        text += f" {w.say('stations.logs_alone')} {tally(w, outcomes)}"
    yield Paragraph(text)
    rows = (row(*key) for key in sorted(used, key=lambda key: -len(used[key])))
    yield w.table("behind", _ASSUMPTIONS, rows, limit=300, on_paper=20, dense=True)


def _exponential(w: Words, entries: Sequence[ListedStation]) -> Iterator[Block]:
    def conclusion_label(station: Station, sample: SampleName) -> Label:
        study = station.analysis.laws.get(sample)
        conclusion = study.conclusion if study else "no_estimate"
        other = study and study.chosen if conclusion == "exponential_rejected" else None
        note = w.say("held.instead", family=w.family(other)) if other else ""
        key = "conclusion.too_coarse" if study and study.too_coarse else f"held.{conclusion}"
        return Label(w.say(key), note)

    found = [[conclusion_label(entry.station, sample) for sample in _SAMPLES] for entry in entries]
    tallies = []
    for place, sample in enumerate(_SAMPLES if len(entries) > FEW else ()):
        counts = Counter(row[place].text for row in found).most_common()
        parts = (w.say("summary.tally_part", status=text, count=count) for text, count in counts)
        tallies.append(Paragraph(f"{'; '.join(parts)}.", f"{w.say(f'sample.{sample}')}:"))
    yield w.paragraph("stations.any_distribution")
    yield Bullets(tallies)
    rows = ([Label(e.name, anchor=e.key), *row] for e, row in zip(entries, found, strict=True))
    reach: Reach = "paper" if len(entries) <= FEW else "workbook"
    yield w.table("exponential", _EXPONENTIAL, rows, reach=reach, on_paper=5 * FEW, dense=True)


def _exhibits(w: Words, results: Results, directory: Directory) -> Iterator[Block]:
    """Draw the histogram and the state graph of the station with the most outages."""
    station = find_exhibit(results)
    if not station or not station.history.machine.outages or len(results.stations) > _DRAWN_UP_TO:
        return
    study, drawings = station.analysis.laws.get("up_times"), []
    if study and study.conclusion not in ("no_estimate", "too_few_to_tell"):
        subject = f"{station.station}: {w.say('sample.up_times')}"
        drawings.append(partial(figures.histogram, study, subject, w.say("unit.h")))
        yield w.paragraph("front.exhibits", name=directory.station(station.station))
    yield w.figures(*drawings, partial(figures.machine_states, station))


def _voting(w: Words, directory: Directory) -> Iterator[Block]:
    declared = [entry for entry in directory.entries if not entry.station.history.tmr.what_if]
    yield from voting.in_brief(w, declared) if declared else [w.paragraph("stations.no_voting")]
