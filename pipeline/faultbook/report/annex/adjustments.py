"""Every adjustment, with its source, its author and what it decides."""

from datetime import date

from faultbook.messages.places import place
from faultbook.report.directory import Directory
from faultbook.report.document import Cell, Label, Section
from faultbook.report.words import Words, columns, noted_column
from faultbook.results.adjustment_wording import is_notable, name_kind, tell_amount
from faultbook.results.adjustments import Adjustment
from faultbook.results.document import Results

_LAYOUT = (
    noted_column("adjustment", "log")
    + columns("text", "station")
    + columns("text", "adjusted_from", "adjusted_to", reach="screen")
    + columns("number", "records", "adjusted_dangerous", "adjusted_out", "adjusted_hours")
    + noted_column("adjusted_source", "adjusted_change")
    + noted_column("author", "reason")
    + columns("text", "decides")
)


def adjustments_section(w: Words, results: Results, directory: Directory) -> Section | None:
    """List them, the notable ones first. Those are never cut."""
    if not results.adjustments:
        return None
    ordered = sorted(results.adjustments, key=lambda one: not is_notable(one))
    notable = sum(map(is_notable, ordered))
    rows = (_list_cells(w, one, directory) for one in ordered)
    table = w.table("adjustments", _LAYOUT, rows, limit=notable + 1000, on_paper=notable + 40)
    return Section("adjustments", w.say("section.adjustments"), [table])


def _list_cells(w: Words, one: Adjustment, directory: Directory) -> list[Cell]:
    language = w.locale.language
    file = place(one.file, None, one.row) if one.file and one.row else one.file
    change = "" if one.records or one.hours else tell_amount([one], language)
    decides = (w.locale.text(f"adjustment.question.{question}") for question in one.decides)
    return [
        Label(name_kind(one.kind, language), w.say(f"log.{one.log}") if one.log else ""),
        directory.station_label(one.station) if one.station else w.say("open.all_stations"),
        *(date.fromisoformat(day) if day else None for day in (one.first_day, one.last_day)),
        *(round(x) or None for x in (one.records, one.dangerous, one.left_out, one.hours)),
        Label("; ".join(filter(None, (one.setting, file))), change),
        Label(one.author or w.say("adjusted.unsigned"), one.reason or "", marked=not one.author),
        ", ".join(decides) or None,
    ]
