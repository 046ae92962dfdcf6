"""A station's pages: its verdicts and figures first, then all that they rest on."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from msgspec.structs import replace

from faultbook.report import figures
from faultbook.report.cells import ranged, safe_share
from faultbook.report.document import Block, Bullets, Cell, Paragraph, Range, Section, Table
from faultbook.report.sections import dangerous, laws, models, stability, verdicts
from faultbook.report.sections.evidence import digest
from faultbook.report.sections.headline import headline, operator_counted
from faultbook.report.sections.network import shares_table
from faultbook.report.sections.parameters import (
    counts_table,
    logs_of,
    parameters_table,
    rows_table,
    window_inputs,
)
from faultbook.report.station_order import Entry
from faultbook.report.words import Words, columns
from faultbook.results.common import Notice
from faultbook.results.fitted import DangerousEvent
from faultbook.results.safety import Snapshot, Station

_FIGURES = (
    columns("text", "figure")
    + columns("judged", "history", "this_period", "previous")
    + columns("text", "driver")
)
_COURSE = (
    columns("text", "quarter")
    + columns("number", "outages", "dangerous", "errors", "down_h")
    + columns("judged", "hazard")
    + columns("range", "k_h", "k_a", "k_am", "lambda")
)


@dataclass(frozen=True)
class Dossier:
    """All that one station's pages need, so that a worker gets no more."""

    entry: Entry
    events: list[DangerousEvent]
    notices: list[Notice]


def station_section(w: Words, dossier: Dossier) -> Section:
    entry, station = dossier.entry, dossier.entry.station
    history, whole = station.history, w.say("history")
    blocks: list[Block] = [
        _introduction(w, station),
        *dangerous.lead(w, dossier.events),
        *verdicts.answers(w, station),
        *_attention(w, station),
        _figures_table(w, entry),
        verdicts.verdicts_table(w, station),
        *_warnings(w, dossier.notices),
        w.heading("course"),
        w.figures(
            *(
                partial(figures.course, station, name)
                for name in ("hazard_rate_per_h", "k_am", "k_h", "k_a")
            )
        ),
        _course_table(w, station),
        w.heading("logs"),
        *([] if operator_counted(history) else [w.paragraph("trace.no_error_log")]),
        counts_table(w, station),
        parameters_table(w, window_inputs(history), whole),
        parameters_table(w, window_inputs(station.quarter), w.period, minor=True),
        rows_table(w, logs_of(history), whole),
        rows_table(w, logs_of(station.quarter), w.period, minor=True),
        *_breakdown(w, station),
        *stability.blocks(w, station),
        *laws.blocks(w, station),
        *models.blocks(w, station),
    ]
    return Section(entry.key, entry.name, blocks, station=True)


def main_tables(w: Words, entry: Entry) -> Iterator[Table]:
    """What the workbook holds of a station that has no pages."""
    station, whole = entry.station, w.say("history")
    yield _figures_table(w, entry)
    yield verdicts.verdicts_table(w, station)
    yield _course_table(w, station)
    yield counts_table(w, station)
    yield parameters_table(w, window_inputs(station.history), whole)
    yield rows_table(w, logs_of(station.history), whole)
    yield stability.outlook_table(w, station)
    yield laws.samples_table(w, station)
    yield from models.main_tables(w, station)


def _introduction(w: Words, station: Station) -> Paragraph:
    sentences = [w.say("station.observed", since=w.day(station.history.start))]
    if station.interlocking:
        sentences.insert(0, w.say("station.interlocking", kind=station.interlocking))
    if not station.quarter.mmi:
        sentences.append(w.say("station.no_up_time"))
    return Paragraph(" ".join(sentences), style="small")


def _attention(w: Words, station: Station) -> list[Block]:
    lead = w.say("ask.attention")
    if not station.attention:
        return [Paragraph(w.say("station.not_flagged"), lead)]
    items = [f"{w.say(f'reason.{r}')}. {w.say(f'action.{r}')}" for r in station.attention]
    return [Paragraph("", lead), Bullets(items)]


def _warnings(w: Words, notices: list[Notice]) -> list[Block]:
    return [w.heading("warnings"), digest(w, notices)] if notices else []


def _breakdown(w: Words, station: Station) -> list[Block]:
    shares = station.analysis.breakdown
    drawn = w.figures(
        partial(figures.pareto, shares, "devices", "down_h", station.station),
        partial(figures.pareto, shares, "causes", "down_h", station.station),
    )
    heading = [w.heading("breakdown")] if drawn.figures else []
    return [*heading, drawn, shares_table(w, "shares", shares)]


def _figures_table(w: Words, entry: Entry) -> Table:
    station, mmi = entry.station, entry.station.history.mmi
    history = headline(w, station.history, f"{entry.key}-history")
    period = headline(w, station.quarter, f"{entry.key}-period")
    previous = _snapshot(station.previous) if station.previous else {}
    drivers = {
        "hazard": mmi.hazard_rate_per_h.driver,
        "k_h": mmi.k_h.driver,
        "k_a": mmi.k_a.driver,
        "k_am": mmi.k_am.driver,
        "hazard_alone": mmi.logs_alone.hazard_rate_per_h.driver,
        "k_h_alone": mmi.logs_alone.k_h.driver,
        "k_a_alone": mmi.logs_alone.k_a.driver,
    }
    rows = (
        (
            w.say(f"figure.{name}"),
            cell,
            period.get(name),
            previous.get(name),
            w.input(driver) if (driver := drivers.get(name)) else None,
        )
        for name, cell in history.items()
    )
    return w.table("figures", _FIGURES, rows)


def _snapshot(shot: Snapshot) -> dict[str, Range]:
    return {
        "hazard": replace(ranged(shot.hazard_rate_per_h), status=shot.status),
        "k_h": ranged(shot.k_h),
        "k_a": safe_share(shot.k_a, shot.k_h),
        "k_am": ranged(shot.k_am),
        "lambda": ranged(shot.lambda_per_h),
    }


def _course_table(w: Words, station: Station) -> Table:
    def row(shot: Snapshot) -> list[Cell]:
        counts = (shot.outages, shot.dangerous, shot.errors, shot.down_h)
        return [shot.period, *counts, *_snapshot(shot).values()]

    charted = len(station.course) > 1
    return w.table("course", _COURSE, map(row, reversed(station.course)), minor=charted)
