"""Which files of raw/ are side tables."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from faultbook.ingest.files.folders import (
    is_added,
    is_pattern,
    matches,
    named_table,
    raw_files,
    require_one_file,
    reserved_table,
)
from faultbook.ingest.side_tables.kinds import SIDE_TABLES, SideTable
from faultbook.ingest.tables.headers import LOG, START, Headers
from faultbook.ingest.tables.loading import Reader, load_table
from faultbook.ingest.tables.table import FileTable, where
from faultbook.ingest.vocabulary.lexicon import Lexicon
from faultbook.messages.notices import notice
from faultbook.messages.problems import FaultbookError, Problem, problem, refusal
from faultbook.results.common import Notice
from faultbook.settings.loading import PARAMS
from faultbook.settings.reading import Log, Reading, SideSource, Source

_TIME_OF_DAY = re.compile(r"(?<![\d:])(?!0?0:00)\d\d?:\d\d")


def side_files(workspace: Path, reading: Reading, logs: Sequence[Log] = ()) -> dict[str, str]:
    """Return each file that holds a side table or the corrections, with the table's name."""
    files = raw_files(workspace, reading)
    found = {file: "corrections" for file in files if named_table(file) == "corrections"}
    for name, kind in SIDE_TABLES.items():
        found |= dict.fromkeys(table_files(workspace, files, kind, reading, logs)[0], name)
    return found


def table_files(
    workspace: Path, files: Sequence[str], kind: SideTable, reading: Reading, logs: Sequence[Log]
) -> tuple[list[str], list[Notice]]:
    """Return the table's files, and a warning for each that only has its name."""
    named = [file for file in files if named_table(file) == kind.name]
    added = [file for file in named if is_added(file)]
    received = [file for file in named if not is_added(file)]
    notices = []
    source = reading.tables.get(kind.name)
    if source is not None:
        _require_own_fields(kind, source)
        if source.files:
            return _stated_files(files, kind, source.files) + added, []
    else:
        for file in [file for file in received if not reserved_table(file)]:
            sources = [s for log in logs for s in log.sources if s.files and matches(file, s.files)]
            outright = any(not is_pattern(s.files or "") for s in sources)
            if outright or not _reads_as(workspace / file, file, kind, reading, sources):
                received.remove(file)
                notices += (
                    [] if sources else [notice("not_a_side_table", file=file, name=kind.name)]
                )
    return require_one_file(received, kind.name) + added, notices


def lacking_columns(table: FileTable, kind: SideTable, source: SideSource) -> Iterator[Problem]:
    """Yield a problem for each needed field that has no column and no default."""
    given = {*source.defaults, *(["station"] if source.station or source.station_from else [])}
    for part in {(part.sheet, part.header_row): part for part in table.parts}.values():
        # A table of one station's returns must not speak for every station.
        elsewhere = part.unread or part.titles.station or part.sheet != table.parts[0].sheet
        placed = ["station"] if elsewhere and "station" in kind.form.fields else []
        for name in dict.fromkeys([*placed, *kind.required]):
            if name not in part.headers and name not in given and name not in table.cells:
                yield problem(
                    "no_column.side_table",
                    file=table.file,
                    sheet=part.sheet,
                    row=part.header_row,
                    field=name,
                    name=kind.name,
                )


def _stated_files(files: Sequence[str], kind: SideTable, pattern: str) -> list[str]:
    found = [file for file in files if matches(file, pattern) and not is_added(file)]
    if not found:
        raise refusal("unused_source.side_table", file=PARAMS, value=pattern, name=kind.name)
    if any(file.casefold().startswith(("raw/failures/", "raw/errors/")) for file in found):
        raise refusal("settings.side_table_among_logs", file=PARAMS, value=pattern, name=kind.name)
    return found


def _require_own_fields(kind: SideTable, source: SideSource) -> None:
    fields = kind.form.fields
    named = (*source.columns, *source.defaults, *source.codes, *source.fill_down)
    others = [name for name in named if name not in fields]
    if others:
        listed = ", ".join(fields)
        raise refusal(
            "settings.side_field", file=PARAMS, value=others[0], name=kind.name, fields=listed
        )


def _reads_as(
    path: Path, file: str, kind: SideTable, reading: Reading, sources: Sequence[Source]
) -> bool:
    """Tell whether a file with the table's name is that table: an older workspace may have a log
    there.

    A log lacks some of the table's columns, has a column for its start, and has times of day. Two
    of these signs decide, or one if the pattern of a log's source takes the file in.
    """
    reader = Reader(reading, Lexicon(reading.vocabulary))
    try:
        table = load_table(path, file, kind.form, SideSource(), reader)
    except FaultbookError as error:
        others = ("no_header",) if file.lower().endswith(".csv") else ("no_header", "wrong_kind")
        return not sources and error.problems[0].kind not in others
    given = {str(field): name for source in sources for field, name in source.columns.items()}
    unread = [[header] for part in table.parts for header in part.unread]
    days = [table[field.name] for field in kind.fields if field.kind == "day"]
    untyped = kind.name == "devices" and "type" not in table.cells  # allowed, but a log's way
    signs = (
        untyped or any(lacking_columns(table, kind, SideSource())),
        any(field in START for field in Headers(LOG, reader.lexicon, given).assign_columns(unread)),
        any(2 * where(c, _TIME_OF_DAY.search).sum() > len(table) for c in (*days, *table.others)),
    )
    return sum(signs) < (1 if sources else 2)
