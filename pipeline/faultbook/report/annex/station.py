"""A station's pages: its verdicts and figures first, then all that they rest on."""

from collections.abc import Iterator
from functools import partial

from msgspec.structs import replace

from faultbook.report import figures
from faultbook.report.annex import laws, models, stability, verdicts
from faultbook.report.annex.headline import availability, headline, operator_counted
from faultbook.report.annex.maintenance import devices_table
from faultbook.report.annex.network import shares_table
from faultbook.report.annex.parameters import (
    counts_table,
    logs_of,
    parameters_table,
    rows_table,
    window_inputs,
)
from faultbook.report.cells import down_hours, outcome, range_cell, safe_share
from faultbook.report.directory import Directory
from faultbook.report.document import Block, Bullets, Cell, Paragraph, Section, Table
from faultbook.report.markup import shorten
from faultbook.report.obstacles import notice_items
from faultbook.report.short.dangerous import latest_first, tell_event_with_row
from faultbook.report.station_order import ListedStation
from faultbook.report.words import Words, columns
from faultbook.results.common import Notice
from faultbook.results.observed import DangerousEvent
from faultbook.results.safety import Snapshot, Station, Window

_DEVICES_A_STATION = 30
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


def station_section(
    w: Words,
    entry: ListedStation,
    directory: Directory,
    events: list[DangerousEvent],
    notices: list[Notice],
) -> Section:
    station = entry.station
    history, whole = station.history, w.say("history")
    told = [Paragraph(tell_event_with_row(w, event, directory)) for event in latest_first(events)]
    blocks: list[Block] = [
        _introduction(w, station),
        *([Paragraph("", w.say("station.events", count=len(events)))] if events else []),
        Bullets(told, on_paper=5, rest="dangerous"),
        *verdicts.answers(w, station),
        Bullets(list(notice_items(w, notices, 3)), on_paper=8, rest="unsettled"),
        _figures_table(w, entry),
        verdicts.verdicts_table(w, station),
        w.figures(
            *(partial(figures.course, station, name) for name in ("hazard_rate_per_h", "k_am"))
        ),
        _course_table(w, station),
        w.heading("breakdown"),
        _devices(w, entry, directory),
        *_breakdown(w, station),
        w.heading("logs"),
        *([] if operator_counted(history) else [w.paragraph("trace.no_error_log")]),
        counts_table(w, station),
        parameters_table(w, window_inputs(history), whole),
        parameters_table(w, window_inputs(station.quarter), w.label, "screen"),
        rows_table(w, logs_of(history), whole),
        rows_table(w, logs_of(station.quarter), w.label, "screen"),
        *stability.blocks(w, station),
        *laws.blocks(w, station),
        *models.blocks(w, station),
    ]
    return Section(entry.key, entry.name, blocks, station=True)


def main_tables(w: Words, entry: ListedStation) -> Iterator[Table]:
    """Yield what the workbook holds of a station that has no pages."""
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
        sentences.insert(0, w.say("station.interlocking", kind=shorten(station.interlocking, 100)))
    if not station.quarter.mmi:
        sentences.append(w.say("station.no_up_time"))
    flags = [w.say(f"flag.{reason}") for reason in station.attention]
    if flags:
        sentences.append(w.say("station.flags", flags=", ".join(flags)))
    return Paragraph(" ".join(sentences), style="small")


def _devices(w: Words, entry: ListedStation, directory: Directory) -> Table:
    """Make the network's table of devices for one station, without its column of stations."""
    failed = [device for device in directory.devices_at[entry.name] if device.rank]
    table = devices_table(w, "station_devices", failed[:_DEVICES_A_STATION], directory)
    heads, rows = table.columns, [(row[0], *row[2:]) for row in table.rows]
    return replace(table, columns=[heads[0], *heads[2:]], rows=rows, reach="screen")


def _breakdown(w: Words, station: Station) -> list[Block]:
    shares = station.analysis.breakdown
    drawn = w.figures(
        partial(figures.pareto, shares, "devices", "down_h", station.station),
        partial(figures.pareto, shares, "causes", "down_h", station.station),
        reach="screen",
    )
    return [drawn, shares_table(w, "shares", shares)]


def _figures_table(w: Words, entry: ListedStation) -> Table:
    station, mmi = entry.station, entry.station.history.mmi
    history = _window(w, station.history, f"{entry.key}-history")
    period = _window(w, station.quarter, f"{entry.key}-period")
    previous = _snapshot(w, station, station.previous) if station.previous else {}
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


def _window(w: Words, window: Window, trace: str) -> dict[str, Cell]:
    cells = headline(w, window, trace)
    return {name: availability(w, window, c) if name == "k_am" else c for name, c in cells.items()}


def _snapshot(w: Words, station: Station, shot: Snapshot) -> dict[str, Cell]:
    verdict = station.history.mmi.verdict
    judged = (
        outcome(shot.status, verdict.rests_on, shot.withheld) if shot.status and verdict else None
    )
    return {
        "hazard": replace(range_cell(shot.hazard_rate_per_h), outcome=judged),
        "k_h": range_cell(shot.k_h),
        "k_a": safe_share(shot.k_a, shot.k_h),
        "k_am": w.say("not_known") if shot.down_time == "not_known" else range_cell(shot.k_am),
        "lambda": range_cell(shot.lambda_per_h),
    }


def _course_table(w: Words, station: Station) -> Table:
    def row(shot: Snapshot) -> list[Cell]:
        counts = (shot.outages, shot.dangerous, shot.errors)
        down = down_hours(w, shot.down_h, shot.down_time)
        return [shot.period, *counts, down, *_snapshot(w, station, shot).values()]

    return w.table("course", _COURSE, map(row, reversed(station.course)), reach="screen")
