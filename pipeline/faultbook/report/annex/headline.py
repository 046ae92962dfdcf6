"""The headline figures of a window as cells, and the table that has a row for each station."""

from collections.abc import Sequence

from msgspec.structs import replace

from faultbook.report.cells import range_cell, safe_share
from faultbook.report.document import Cell, Label, Number, Range, Table
from faultbook.report.station_order import ListedStation
from faultbook.report.words import Words, columns, noted_column
from faultbook.results.safety import Window

_STATIONS = (
    noted_column("station", "flags")
    + columns("number", "period_outages")
    + columns("judged", "hazard", "hazard_alone")
    + columns("range", "k_h", "k_a")
    + columns("judged", "k_am")
)


def headline(w: Words, window: Window, trace: str) -> dict[str, Range]:
    """Return a window's cells by the names of tracing.recipes, or none if it has no up time."""
    mmi = window.mmi
    if not mmi:
        return {}
    alone = mmi.logs_alone
    cells = {
        "hazard": range_cell(mmi.hazard_rate_per_h, mmi.verdict),
        "k_h": range_cell(mmi.k_h),
        "k_a": safe_share(mmi.k_a, mmi.k_h),
        "k_am": range_cell(mmi.k_am, mmi.availability_verdict),
        "hazard_alone": range_cell(alone.hazard_rate_per_h, alone.verdict),
        "k_h_alone": range_cell(alone.k_h),
        "k_a_alone": safe_share(alone.k_a, alone.k_h),
    }
    if window.machine.lambda_per_h:
        cells["lambda"] = range_cell(window.machine.lambda_per_h)
    partial = "" if operator_counted(window) else w.say("equipment_only")
    return {
        name: replace(cell, trace=f"{trace}/{name}", note=partial if "alone" in name else "")
        for name, cell in cells.items()
    }


def operator_counted(window: Window) -> bool:
    rate = window.operator.lambda_per_h
    return window.operator.logged and rate is not None and rate.basis != "assumed"


def stations_table(w: Words, entries: Sequence[ListedStation]) -> Table:
    """Tabulate every station. A link to one that has no pages leads to its row here."""

    def row(entry: ListedStation) -> list[Cell]:
        station = entry.station
        cells = headline(w, station.history, f"{entry.key}-history")
        reasons = (w.say(f"flag.{reason}") for reason in station.attention)
        return [
            Label(entry.name, ", ".join(reasons), entry.key if entry.paged else ""),
            Number(station.quarter.machine.outages, trace=f"{entry.key}-period/outages"),
            *(cells[name] for name in ("hazard", "hazard_alone", "k_h", "k_a")),
            availability(w, station.history, cells["k_am"]),
        ]

    table = w.table("stations", _STATIONS, map(row, entries), reach="screen")
    return replace(table, anchors=["" if entry.paged else entry.key for entry in entries])


def availability(w: Words, window: Window, k_am: Range) -> Cell:
    """Show K_AM, unless no down time was logged: it would only repeat a borrowed μ."""
    if window.machine.has_lengths:
        return k_am
    return Label(w.say("not_known"), outcome=k_am.outcome)
