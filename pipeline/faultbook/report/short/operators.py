"""The operators' errors: how many, of what kinds, when, and whether they rise. It names nobody."""

from collections.abc import Iterator

from msgspec.structs import replace

from faultbook.report.annex.headline import operator_counted
from faultbook.report.cells import if_known, part_of_whole
from faultbook.report.directory import Directory
from faultbook.report.document import (
    Block,
    Cell,
    Column,
    Label,
    Paragraph,
    Section,
    Shaded,
    Table,
)
from faultbook.report.short.devices import trend_sentence
from faultbook.report.short.rest import rest_blocks
from faultbook.report.showing import word_estimate, word_p_value
from faultbook.report.words import Words, columns, noted_column
from faultbook.results.document import Results
from faultbook.results.network import OperatorErrors, StationErrors

_STATIONS = (
    noted_column("station", "flags")
    + columns("number", "window_quarter", "window_trailing_year", "errors_in_all")
    + columns("number", "errors_dangerous")
    + columns("range", "errors_rate")
    + columns("number", "errors_part")
)
_KINDS = columns("text", "error_kind") + columns("number", "errors", "error_share")


def operators_section(w: Words, results: Results, directory: Directory) -> Section:
    """Make the section. Without a log of errors it says so, and gives only the risk per shift."""
    logs = results.network.errors
    blocks: list[Block] = []
    if logs:
        rising = tell_rising_errors(w, results, directory, 6)
        blocks += [
            Paragraph(" ".join([*_tell_counts(w, logs), rising]).rstrip()),
            _stations_table(w, logs, directory),
            _kinds_table(w, logs),
            *_hours_of_shift(w, logs, results.significance),
        ]
    elif not any(operator_counted(station.history) for station in results.stations):
        blocks.append(w.paragraph("operators.no_log"))
    blocks += [w.heading("fatigue"), *rest_blocks(w, results, directory)]
    return Section("operators", w.say("section.operators"), blocks)


def list_rising_errors(results: Results) -> list[StationErrors]:
    """List the stations that are flagged for a rise in errors, or have a task to undo one."""
    logs, tasks = results.network.errors, results.tasks or ()
    asked = {t.station for t in tasks if (t.kind, t.goal) == ("reduce_errors", "earlier")}
    return [one for one in (logs.stations if logs else ()) if one.flagged or one.station in asked]


def tell_rising_errors(w: Words, results: Results, directory: Directory, names: int) -> str:
    """Name the stations whose errors rise beyond chance, with the counts if there is only one."""
    rising = list_rising_errors(results)
    if not rising:
        return ""
    where, first = directory.stations((one.station for one in rising), names), rising[0]
    if len(rising) > 1:
        return w.say("operators.rising", names=where)
    if (first.rise == "worse_period" or not first.flagged) and first.expected is not None:
        expected = w.locale.number(first.expected, 2)
        count = first.quarter.errors
        return w.say("operators.rose_in_period", names=where, count=count, expected=expected)
    count, total = first.trailing_year.errors, first.history.errors
    return w.say("operators.rose_in_year", names=where, count=count, total=total)


def _tell_counts(w: Words, logs: OperatorErrors) -> Iterator[str]:
    history = logs.history
    yield w.say(
        "operators.counts",
        count=logs.quarter.errors,
        total=history.errors,
        dangerous=history.dangerous,
    )
    if history.per_1000_h:
        yield w.say("operators.rate", rate=word_estimate(w, history.per_1000_h))
    yield trend_sentence(w, logs.trend, "errors") if logs.trend else w.say("operators.untested")


def _stations_table(w: Words, logs: OperatorErrors, directory: Directory) -> Table:
    models = {entry.name: entry.station.history.mmi for entry in directory.entries}

    def row(own: StationErrors) -> list[Cell]:
        mmi, part = models.get(own.station), None
        if mmi and mmi.hazard_parts and mmi.hazard_rate_per_h.value:
            part = part_of_whole(mmi.hazard_parts.operator / mmi.hazard_rate_per_h.value)
        return [
            directory.station_label(own.station, w.say("operators.flag") if own.flagged else ""),
            *(window.errors for window in (own.quarter, own.trailing_year, own.history)),
            own.history.dangerous,
            if_known(own.history.per_1000_h),
            part,
        ]

    rows = map(row, logs.stations)
    return w.table("operators", _STATIONS, rows, limit=500, on_paper=10, dense=True)


def _kinds_table(w: Words, logs: OperatorErrors) -> Table:
    total = sum(kind.records for kind in logs.kinds)
    rows: list[list[Cell]] = [
        [
            w.locale.group(kind.name) if kind.name else w.say("not_given"),
            kind.records,
            part_of_whole(kind.records / total),
        ]
        for kind in logs.kinds
    ]
    named = any(kind.name for kind in logs.kinds)
    return w.table("error_kinds", _KINDS, rows if named else [], limit=100, on_paper=6, dense=True)


def _hours_of_shift(w: Words, logs: OperatorErrors, significance: float) -> Iterator[Block]:
    counts, p_value = logs.by_hour_of_shift, logs.hour_p_value
    if not any(counts):
        if logs.history.errors:
            yield w.paragraph("operators.no_hours")
        return
    most = max(counts)
    if p_value is None:
        yield w.paragraph("operators.hours_too_few")
    else:
        key = "hours_differ" if p_value < significance else "hours_alike"
        worst = [str(hour) for hour, count in enumerate(counts, 1) if count == most]
        yield w.paragraph(f"operators.{key}", p=word_p_value(w, p_value), hour=w.join_items(worst))
    row: list[Cell] = [Label(w.say("column.errors")), *(Shaded(count, most) for count in counts)]
    table = w.table("error_hours", columns("text", "hour_of_shift_number"), [row])
    hours = [Column(str(hour), "shaded") for hour in range(1, len(counts) + 1)]
    left_out = logs.history.errors - sum(counts)
    note = w.say("operators.hours_left_out", count=left_out) if left_out > 0 else ""
    yield replace(table, columns=[*table.columns, *hours], note=note)
