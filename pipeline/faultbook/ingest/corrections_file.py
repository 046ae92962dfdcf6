"""Reads raw/corrections.csv."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from msgspec import structs

from faultbook.ingest.folders import path_key, single_file
from faultbook.ingest.lexicon import Lexicon
from faultbook.ingest.tables.corrections import Line
from faultbook.ingest.tables.headers import CORRECTIONS
from faultbook.ingest.tables.loading import Reader, load_table
from faultbook.ingest.tables.moments import read_days
from faultbook.ingest.tables.table import Table
from faultbook.messages.problems import FaultbookError, Problem
from faultbook.results.accounting import Correction
from faultbook.settings.reading import Reading, Source

_REMEDY = "Mend this line; docs/input-formats.md describes the columns."


def workspace_reader(workspace: Path, files: Sequence[str], reading: Reading) -> Reader:
    """With the workspace's corrections, of which none may be set aside."""
    reader = Reader(reading, Lexicon(reading.vocabulary))
    if (file := single_file(files, "corrections")) is None:
        return reader
    table = load_table(workspace / file, file, CORRECTIONS, Source(), reader)
    days = read_days(table, "date", reader.lexicon, reading.date_order)
    problems = [structs.replace(problem, remedy=_REMEDY) for _, problem in table.problems]
    lines = []
    for index in np.flatnonzero(table.used).tolist():
        sheet, row = table.parts[table.part[index]].sheet, int(table.row[index])
        try:
            correction = _correction(table, index, str(days[index]), files, reader.lexicon)
        except ValueError as why:
            problems.append(
                Problem(
                    kind="bad_correction",
                    message=f"{why}.",
                    remedy=_REMEDY,
                    file=file,
                    sheet=sheet,
                    row=row,
                )
            )
        else:
            lines.append(Line(correction, table["start"][index], file, sheet, row))
    if problems:
        raise FaultbookError(problems)
    return replace(reader, corrections=lines)


def _correction(
    table: Table, index: int, day: str, files: Sequence[str], lexicon: Lexicon
) -> Correction:
    cell = {
        name: table.cells[name][index] if name in table.cells else "" for name in CORRECTIONS.fields
    }
    if blank := [name for name in ("file", "row", "action", "reason", "author") if not cell[name]]:
        raise ValueError(f"It gives no {' and no '.join(blank)}")
    if day == "NaT":
        raise ValueError("It gives no date")
    action = lexicon.actions.whole(cell["action"])
    if action is None:
        raise ValueError(f'The action "{cell["action"]}" is neither amend nor exclude')
    row = re.fullmatch(r"(\d{1,9})([.,]0+)?", cell["row"])
    if row is None:
        raise ValueError(f'"{cell["row"]}" is not the number of a row')
    if action == "amend" and (not cell["column"] or cell["old"] == cell["new"]):
        raise ValueError("An amendment needs a column, and a new value that differs from the old")
    if action == "exclude" and (cell["new"] or not (cell["start"] or cell["column"])):
        raise ValueError(
            "An exclusion needs the record's start, or a column and its old value, and no new value"
        )
    return Correction(
        file=_file(cell["file"], files),
        sheet=cell["sheet"] or None,
        row=int(row[1]),
        action="amend" if action == "amend" else "exclude",
        column=cell["column"] or None,
        old=cell["old"] or None,
        new=cell["new"] or None,
        reason=cell["reason"],
        author=cell["author"],
        date=day,
    )


def _file(written: str, files: Sequence[str]) -> str:
    """By its path, or by as much of the path's end as tells it from the others."""
    key = path_key(written.replace("\\", "/"))
    found = [file for file in files if path_key(file) in (key, f"raw/{key}")]
    found = found or [file for file in files if path_key(file).endswith(f"/{key}")]
    if len(found) != 1:
        raise ValueError(f'raw/ has {"several files" if found else "no file"} called "{written}"')
    return found[0]
