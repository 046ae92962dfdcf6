"""Reads raw/corrections.csv."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal

import numpy as np
from msgspec import structs

from faultbook.ingest.files.folders import correction_files, is_pattern, matches, path_key
from faultbook.ingest.tables.corrections import CLASS, Line
from faultbook.ingest.tables.headers import Form
from faultbook.ingest.tables.loading import Reader, load_table
from faultbook.ingest.tables.moments import read_days
from faultbook.ingest.tables.table import FileTable
from faultbook.ingest.vocabulary.lexicon import Lexicon, built_in, built_in_phrases, fold
from faultbook.messages.catalogue import phrase
from faultbook.messages.problems import FaultbookError, problem
from faultbook.results.accounting import Correction
from faultbook.settings.reading import Reading, Source
from faultbook_schemas.fields import Field

CORRECTION_FIELDS = (
    Field("file", "text", "The file to correct", nullable=False),
    Field("sheet", "text", "Its sheet"),
    Field("row", "text", "The record's row when the line was written, or all for a rule"),
    Field("start", "text", "The record's start, as written"),
    Field(
        "action",
        "text",
        "What to do",
        nullable=False,
        choices=tuple(built_in("side_tables")["action"]),
    ),
    Field("column", "text", "A header, a field or a position"),
    Field("old", "text", "The cell as it is"),
    Field("new", "text", "The cell as it should be"),
    Field("reason", "text", "Why", nullable=False),
    Field("author", "text", "Who decided it", nullable=False),
    Field("date", "day", "When", nullable=False),
    Field("has", "text", "Other cells of the record, with | between them"),
)
CORRECTIONS = Form(
    "corrections",
    tuple(field.name for field in CORRECTION_FIELDS),
    (("file",), ("action",)),
    "side_tables",
    optional=("old",),  # it may be the ditto mark that the line mends
)


class _BadLine(Exception):
    def __init__(self, why: str, text: str = "") -> None:
        self.code, self.text = f"bad_correction.{why}", text


def workspace_reader(workspace: Path, files: Sequence[str], reading: Reading) -> Reader:
    """Return a reader with the workspace's corrections, of which none may be set aside."""
    reader = Reader(reading, Lexicon(reading.vocabulary))
    each = (read_lines(workspace / file, file, files, reader) for file in correction_files(files))
    return replace(reader, corrections=[line for lines in each for line in lines])


def read_lines(path: Path, file: str, files: Sequence[str], reader: Reader) -> list[Line]:
    table = load_table(path, file, CORRECTIONS, Source(), replace(reader, corrections=()))
    days = read_days(table, "date", reader.lexicon, reader.reading.date_order)
    mend = phrase("problem.bad_correction.remedy")
    problems = [
        structs.replace(found, remedy=mend.in_language(), remedy_phrase=mend)
        for _, found in table.problems
    ]
    lines: list[Line] = []
    for index in np.flatnonzero(table.used).tolist():
        try:
            lines += _parse_line(table, index, str(days[index]), files)
        except _BadLine as why:
            sheet, row = table.parts[table.part[index]].sheet, int(table.row[index])
            problems.append(
                problem(why.code, file=file, sheet=sheet, row=row, remedy=mend, text=why.text)
            )
    if problems:
        raise FaultbookError(problems)
    return lines


def _parse_line(table: FileTable, index: int, day: str, files: Sequence[str]) -> Iterator[Line]:
    """Yield a row of the corrections as one line for each file that it concerns."""
    cell = {
        name: table.cells[name][index] if name in table.cells else "" for name in CORRECTIONS.fields
    }
    cell["date"] = "" if day == "NaT" else day
    blank = [f.name for f in CORRECTION_FIELDS if not f.nullable and not cell[f.name]]
    if blank:
        raise _BadLine("blank", ", ".join(blank))
    action = built_in_phrases("side_tables", "action").whole(cell["action"])
    if action is None:
        raise _BadLine("action", cell["action"])
    row = re.fullmatch(r"(\d{1,9})([.,]0+)?", cell["row"])
    is_rule = _is_every(cell["row"])
    if cell["row"] and not row and not is_rule:
        raise _BadLine("row", cell["row"])
    has = tuple(part.strip() for part in cell["has"].split("|") if fold(part))
    column = CLASS if action == CLASS else cell["column"]
    told = bool(cell["start"] or has or cell["old"])
    recorded: Literal["amend", "exclude", "confirm"] = "amend"
    if action in ("exclude", "confirm"):
        recorded = "exclude" if action == "exclude" else "confirm"
        if cell["new"] or not (cell["start"] or has or column):
            raise _BadLine("whole_row")
    elif action == CLASS:
        if not cell["new"]:
            raise _BadLine("no_class")
    elif not column or cell["old"] == cell["new"] or (action == "replace" and not cell["old"]):
        raise _BadLine("amendment")
    if not row and not told:
        raise _BadLine("which_record")

    named, by_pattern = _find_files(cell["file"], files, is_rule)
    for file in named:
        correction = Correction(
            file=file,
            sheet=cell["sheet"] or None,
            row=int(row[1]) if row else 0,
            action=recorded,
            column=column or None,
            old=cell["old"] or None,
            new=cell["new"] or None,
            reason=cell["reason"],
            author=cell["author"],
            date=day,
            line=int(table.row[index]),
            written_in=table.file,
        )
        yield Line(
            correction,
            action,
            cell["start"],
            has,
            "rule_for_several_files" if by_pattern else "rule" if is_rule else "record",
            table.parts[table.part[index]].sheet,
        )


def _is_every(text: str) -> bool:
    return text == "*" or bool(built_in_phrases("side_tables", "every").whole(text))


def _find_files(written: str, files: Sequence[str], is_rule: bool) -> tuple[list[str], bool]:
    """Find the file by its path, by enough of the path's end, or by a pattern."""
    key = path_key(written.replace("\\", "/"))
    found = [file for file in files if path_key(file) in (key, f"raw/{key}")]
    found = found or [file for file in files if path_key(file).endswith(f"/{key}")]
    if len(found) > 1:
        raise _BadLine("several_files", written)
    if not found and is_rule and is_pattern(key):
        found = [file for file in files if matches(file, f"**/{key.removeprefix('raw/')}")]
    if not found:
        raise _BadLine("no_file", written)
    return found, len(found) > 1
