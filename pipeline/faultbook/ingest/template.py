"""Blank workbooks for stations to fill in. They read back with no settings."""

import io
from collections.abc import Mapping, Sequence
from datetime import date, datetime, time
from pathlib import Path

from xlsxwriter import Workbook

from faultbook.conventions import layout
from faultbook.ingest.cells.dates import FIRST_YEAR, LAST_YEAR
from faultbook.ingest.lexicon import built_in
from faultbook.ingest.tables.loading import LISTS_SHEET
from faultbook.messages.catalogue import catalogue
from faultbook.messages.problems import refusal
from faultbook.settings.loading import PARAMS

_TIMES = ("station", "start_date", "start_time", "end_date", "end_time")
_BOOKS = {
    "failures": (
        *_TIMES,
        *("status", "device", "cause", "class", "description"),
        *("notified_time", "arrived_time"),
    ),
    "errors": (*_TIMES, "class", "description", "operator", "shift"),
    "stations": ("station", "since", "until", "interlocking", "staffed_h_per_day"),
    "shifts": ("date", "rest_h", "worked_h", "errors"),
    "corrections": (
        *("file", "sheet", "row", "start", "action", "column", "old", "new"),
        *("reason", "author", "date"),
    ),
}
_DATES = ("start_date", "end_date", "since", "until", "date")
_WIDE = ("station", "device", "cause", "description", "file", "reason")
_NUMBERS = {
    "staffed_h_per_day": ("decimal", 0.1, 24),
    "rest_h": ("decimal", 0, 10_000),
    "worked_h": ("decimal", 0.01, 1000),
    "errors": ("integer", 0, 10_000),
    "row": ("integer", 1, 2_000_000),
}
_CHOICES = {
    "status": ("repaired", "open"),
    "class": ("protective", "dangerous", "planned"),
    "action": ("amend", "exclude"),
}
_HEADER_ROW, _LAST_ROW = 2, 9_999


def write_templates(folder: Path, language: str, stations: Sequence[str]) -> list[Path]:
    """Never replaces a file, since one may have been filled in."""
    whole = folder.resolve()
    for above in (whole, *whole.parents):
        if above.name == layout.RAW.name and (above.parent / PARAMS).is_file():
            message = "raw/ is only for logs as they were received."
            raise refusal("inside_raw", message, "Name another folder.", file=str(folder))
    paths = [folder / f"{name}.xlsx" for name in _BOOKS]
    if existing := next((path for path in paths if path.exists()), None):
        remedy = "Name another folder, or move the file."
        raise refusal("file_exists", "This file already exists.", remedy, file=str(existing))
    folder.mkdir(parents=True, exist_ok=True)
    for path in paths:
        path.write_bytes(_workbook(path.stem, catalogue(language), stations))
    return paths


def _workbook(name: str, words: Mapping[str, str], stations: Sequence[str]) -> bytes:
    buffer = io.BytesIO()
    with Workbook(buffer, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})
        sheet = book.add_worksheet(words[f"template.title.{name}"][:31])
        lists = book.add_worksheet(LISTS_SHEET)
        lists.hide()
        sheet.write_string(
            0, 0, words[f"template.title.{name}"], book.add_format({"bold": True, "font_size": 14})
        )
        sheet.write_string(1, 0, words[f"template.hint.{name}"], book.add_format({"italic": True}))
        heading = book.add_format(
            {"bold": True, "text_wrap": True, "valign": "top", "bg_color": "#DDE6F0", "border": 1}
        )
        for column, field in enumerate(_BOOKS[name]):
            shown = "dd.mm.yyyy" if field in _DATES else "hh:mm" if field.endswith("_time") else "@"
            cells = book.add_format({"num_format": "General" if field in _NUMBERS else shown})
            sheet.set_column(column, column, 26 if field in _WIDE else 15, cells)
            sheet.write_string(_HEADER_ROW, column, words[f"template.header.{field}"], heading)
            rule = _rule(field, words)
            if choices := _choices(name, field, words, stations):
                for row, choice in enumerate(choices):
                    lists.write_string(row, column, choice)
                letter = chr(ord("A") + column)
                source = f"='{LISTS_SHEET}'!${letter}$1:${letter}${len(choices)}"
                # A device needs its number, so that list only suggests.
                strict = field not in ("device", "cause")
                rule = {"validate": "list", "source": source, "show_error": strict}
            if rule:
                sheet.data_validation(_HEADER_ROW + 1, column, _LAST_ROW, column, rule)
        sheet.set_row(_HEADER_ROW, 32)
        sheet.freeze_panes(_HEADER_ROW + 1, 0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
    return buffer.getvalue()


def _choices(
    name: str, field: str, words: Mapping[str, str], stations: Sequence[str]
) -> Sequence[str]:
    if field == "station":
        return stations
    if field in ("device", "cause"):
        return [words[f"group.{key}"] for key in built_in("groups")[f"{field}s"]]
    keys = [key for key in _CHOICES.get(field, ()) if (name, key) != ("errors", "planned")]
    return [words[f"template.choice.{key}"] for key in keys]


def _rule(field: str, words: Mapping[str, str]) -> dict[str, object]:
    limits: tuple[str, object, object]
    if field in _DATES:
        limits = ("date", date(FIRST_YEAR, 1, 1), date(LAST_YEAR, 12, 31))
    elif field.endswith("_time"):
        limits = ("time", time(0, 0), time(23, 59, 59))
    elif field in _NUMBERS:
        limits = _NUMBERS[field]
    else:
        return {}
    kind, least, most = limits
    message = words[f"template.refuse.{kind}"].format(least=least, most=most)
    return {
        "validate": kind,
        "criteria": "between",
        "minimum": least,
        "maximum": most,
        "error_message": message,
    }
