"""Reads a side table, from all of its files, as its declaration says."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from faultbook.ingest.corrections.reading import workspace_reader
from faultbook.ingest.files.folders import is_added, raw_files
from faultbook.ingest.records.people import People
from faultbook.ingest.records.read_result import ReadTable, accounting_of, stopping_problems
from faultbook.ingest.records.stations import one_spelling
from faultbook.ingest.side_tables.finding import lacking_columns, table_files
from faultbook.ingest.side_tables.kinds import SIDE_TABLES, SideTable
from faultbook.ingest.side_tables.values import complete_years, read_values
from faultbook.ingest.tables.loading import Reader, load_table
from faultbook.ingest.tables.table import Fate, FileTable
from faultbook.messages.notices import notice
from faultbook.messages.problems import FaultbookError
from faultbook.settings.reading import Log, Reading, SideSource
from faultbook_schemas.tables import DTYPES


def read_side_table(
    workspace: Path, name: str, zone: ZoneInfo, reading: Reading, logs: Sequence[Log] = ()
) -> ReadTable:
    """Read a side table from all of its files. It is empty if the workspace has none.

    A file that is one of `logs` is not taken for it.
    """
    kind, files = SIDE_TABLES[name], raw_files(workspace, reading)
    own, notices = table_files(workspace, files, kind, reading, logs)
    if not own:
        return ReadTable(_empty_table(kind), accounting_of([], kind.name, notices))
    reader = workspace_reader(workspace, files, reading)
    tables = [load_side_table(workspace / file, file, kind, reader) for file in own]
    rows = read_sound_rows(tables, kind, zone, reader)
    # Only the shifts are about people. An action's owner, or a return's author, is to be printed.
    signatures = [text for table in tables for text in table.signatures if name == "shifts"]
    people = People.from_signatures(signatures, reader.lexicon)
    return ReadTable(rows, accounting_of(tables, kind.name, notices), people)


def side_tables(
    workspace: Path, name: str, reading: Reading, logs: Sequence[Log] = ()
) -> list[FileTable]:
    """Return a table's files as laid out and corrected, with no cell read yet."""
    kind, files = SIDE_TABLES[name], raw_files(workspace, reading)
    reader = workspace_reader(workspace, files, reading)
    own, _ = table_files(workspace, files, kind, reading, logs)
    return [load_side_table(workspace / file, file, kind, reader) for file in own]


def load_side_table(path: Path, file: str, kind: SideTable, reader: Reader) -> FileTable:
    source = side_source(file, kind, reader.reading)
    table = load_table(path, file, kind.form, source, reader)
    problems = list(lacking_columns(table, kind, source))
    if problems:
        raise FaultbookError(problems)
    return table


def side_source(file: str, kind: SideTable, reading: Reading) -> SideSource:
    """Return the source by which a file of a table is read.

    The settings describe the received table, and not the lines that were added beside it.
    """
    return SideSource() if is_added(file) else reading.tables.get(kind.name, SideSource())


def read_sound_rows(
    tables: Sequence[FileTable], kind: SideTable, zone: ZoneInfo, reader: Reader
) -> pd.DataFrame:
    """Read and check the cells of a table's files, and return their sound rows as one."""
    if not tables:
        return _empty_table(kind)
    rows = pd.concat([_read_rows(table, kind, zone, reader) for table in tables], ignore_index=True)
    if "station" in rows:
        named = rows["station"].notna()
        spelt = one_spelling(rows["station"][named].to_numpy(dtype=object), reader.reading.aliases)
        rows.loc[named, "station"] = spelt

    def sound() -> pd.DataFrame:
        return rows[np.concatenate([table.used for table in tables])]

    def each(marked: "pd.Series[bool]") -> Iterator[tuple[FileTable, np.ndarray]]:
        flags = marked.reindex(rows.index, fill_value=False).to_numpy(dtype=bool)
        edges = np.cumsum([len(table) for table in tables])[:-1]
        return zip(tables, np.split(flags, edges), strict=True)

    if kind.named_by is not None:
        named_rows = sound().dropna(subset=list(kind.named_by))
        for table, flags in each(named_rows.duplicated(list(kind.form.fields))):
            table.fate[flags] = Fate.DUPLICATE
            if flags.any() and any(part.unread for part in table.parts):
                count = int(flags.sum())
                table.notices.append(notice("alike_as_read", file=table.file, count=count))
    for rule in kind.rules:
        for table, flags in each(rule.broken(sound())):
            table.refuse(flags, rule.kind, *rule.fields)

    reading = reader.reading
    if not kind.may_set_aside:
        reading = reading.model_copy(update={"bad_rows": "stop"})
    problems = [p for table in tables for p in stopping_problems(table, reading)]
    if problems:
        raise FaultbookError(problems)
    for table in tables:
        table.notices += table.unread_notices()
    return (
        sound().fillna(dict(kind.blanks)).astype(_empty_table(kind).dtypes).reset_index(drop=True)
    )


def _read_rows(table: FileTable, kind: SideTable, zone: ZoneInfo, reader: Reader) -> pd.DataFrame:
    source = side_source(table.file, kind, reader.reading)
    if kind.takes_years:
        complete_years(table)
    values = read_values(table, kind.fields, source, zone, reader)
    for name in kind.required:
        table.refuse(values[name].isna().to_numpy() & table.used, "no_value", name)
    return values.assign(file=table.file, sheet=table.sheets(), row=table.row)


def _empty_table(kind: SideTable) -> pd.DataFrame:
    return pd.DataFrame({f.name: pd.Series(dtype=DTYPES[f.kind]) for f in kind.declaration.fields})
