"""Blank workbooks for stations to fill in. They read back with no settings."""

import io
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime, time
from pathlib import Path

from xlsxwriter import Workbook

from faultbook.conventions import layout
from faultbook.ingest.cells.dates import FIRST_YEAR, LAST_YEAR
from faultbook.ingest.corrections.reading import CORRECTION_FIELDS
from faultbook.ingest.side_tables import SIDE_TABLES
from faultbook.ingest.tables.loading import LISTS_SHEET
from faultbook.ingest.vocabulary.lexicon import built_in
from faultbook.messages.catalogue import catalogue
from faultbook.messages.problems import refusal
from faultbook.settings.loading import PARAMS
from faultbook_schemas.declarations import RECORD
from faultbook_schemas.fields import Field


def _text_fields(*names: str) -> Iterator[Field]:
    return (Field(name, "text", "") for name in names)


# A book keeps each date apart from its time, as the paper one does.
_WHEN = (
    RECORD["station"],
    Field("start_date", "day", ""),
    *_text_fields("start_time"),
    Field("end_date", "day", ""),
    *_text_fields("end_time"),
)
_SIDE = {name: table.fields for name, table in SIDE_TABLES.items()}
TEMPLATES: Mapping[str, tuple[Field, ...]] = {
    "failures": (
        *_WHEN,
        Field("status", "text", "", choices=("repaired", "open")),
        *_text_fields("device", "cause"),
        Field("class", "text", "", choices=(*RECORD["class"].choices, "planned")),
        *_text_fields("description", "notified_time", "arrived_time"),
        *(field for field in RECORD.fields if field.added_later and field.read_from is None),
    ),
    "errors": (*_WHEN, RECORD["class"], *_text_fields("description", "operator", "shift")),
    **_SIDE,
    "corrections": CORRECTION_FIELDS,
}
_WIDE = ("station", "device", "cause", "description", "remedy", "file", "reason", "action", "has")
_FORMATS = {"day": "dd.mm.yyyy", "moment": "dd.mm.yyyy hh:mm", "text": "@"}
_GROUPS = {
    ("failures", "device"): "devices",
    ("failures", "cause"): "causes",
    ("devices", "type"): "devices",
}
_HEADER_ROW, _LAST_ROW = 2, 9_999


def write_templates(folder: Path, language: str, stations: Sequence[str]) -> list[Path]:
    """Write a blank workbook of each kind. None replaces a file: it may be filled in."""
    whole = folder.resolve()
    for above in (whole, *whole.parents):
        if above.name == layout.RAW.name and (above.parent / PARAMS).is_file():
            raise refusal("inside_raw", file=str(folder))
    paths = [folder / f"{name}.xlsx" for name in TEMPLATES]
    existing = next((path for path in paths if path.exists()), None)
    if existing:
        raise refusal("file_exists.template", file=str(existing))
    folder.mkdir(parents=True, exist_ok=True)
    for path in paths:
        path.write_bytes(template_bytes(path.stem, language, stations))
    return paths


def header_of(name: str, field: str, language: str) -> str:
    words = catalogue(language)
    own = words.get(f"template.header.{name}_{field}") or words.get(f"template.header.{field}")
    return own or words[f"field.{field}"].capitalize()


def template_bytes(name: str, language: str, stations: Sequence[str] = ()) -> bytes:
    """Return one blank workbook, with drop-down lists and checks on its cells."""
    words, buffer = catalogue(language), io.BytesIO()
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
        for column, field in enumerate(TEMPLATES[name]):
            shown = "hh:mm" if field.name.endswith("_time") else _FORMATS.get(field.kind, "General")
            cells = book.add_format({"num_format": shown})
            sheet.set_column(column, column, 26 if field.name in _WIDE else 16, cells)
            sheet.write_string(_HEADER_ROW, column, header_of(name, field.name, language), heading)
            rule = _validation_rule(field, words)
            choices = _drop_down_choices(name, field, words, stations)
            if choices:
                for row, choice in enumerate(choices):
                    lists.write_string(row, column, choice)
                letter = chr(ord("A") + column)
                source = f"='{LISTS_SHEET}'!${letter}$1:${letter}${len(choices)}"
                # A device needs its number, so that list only suggests.
                strict = (name, field.name) not in _GROUPS
                rule = {"validate": "list", "source": source, "show_error": strict}
            if rule:
                sheet.data_validation(_HEADER_ROW + 1, column, _LAST_ROW, column, rule)
        sheet.set_row(_HEADER_ROW, 32)
        sheet.freeze_panes(_HEADER_ROW + 1, 0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
    return buffer.getvalue()


def _drop_down_choices(
    name: str, field: Field, words: Mapping[str, str], stations: Sequence[str]
) -> Sequence[str]:
    if field.name == "station":
        return stations
    groups = _GROUPS.get((name, field.name))
    if groups:
        return [words[f"group.{key}"] for key in built_in("groups")[groups]]
    return [words[f"template.choice.{key}"] for key in field.choices]


def _validation_rule(field: Field, words: Mapping[str, str]) -> dict[str, object]:
    least: object = field.least if field.above is None else field.above + 0.01
    most: object = field.most
    if field.kind in ("day", "moment"):
        kind, least, most = "date", date(FIRST_YEAR, 1, 1), date(LAST_YEAR, 12, 31)
        key = "date" if field.kind == "day" else "datetime"
    elif field.name.endswith("_time"):
        key, kind, least, most = "time", "time", time(0, 0), time(23, 59, 59)
    elif least is None:
        return {}
    else:
        kind = "integer" if field.kind == "count" else "decimal"
        key = f"{kind}_from" if most is None else kind
    rule = {"criteria": "between", "minimum": least, "maximum": most}
    if most is None:
        rule = {"criteria": ">=", "value": least}
    message = words[f"template.refuse.{key}"].format(least=least, most=most)
    return {"validate": kind, "error_message": message, **rule}
