"""Reads one file as a side table, and works out the settings that would read it better."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from msgspec import structs

from faultbook.conventions.names import NO_STATION
from faultbook.ingest.checking.checked_file import CheckedFile
from faultbook.ingest.checking.column_views import describe_sheets
from faultbook.ingest.checking.preview import Preview
from faultbook.ingest.checking.views import CheckedLog, CheckedSheet
from faultbook.ingest.corrections.reading import workspace_reader
from faultbook.ingest.files.folders import is_added, named_table, raw_files
from faultbook.ingest.files.opening import Opened
from faultbook.ingest.proposals.register_columns import propose_for_register
from faultbook.ingest.proposals.source_block import (
    ProposedBlock,
    choices_left,
    guess_lines,
    reading_section,
    with_proposals,
)
from faultbook.ingest.records.read_result import accounting_of
from faultbook.ingest.side_tables.finding import lacking_columns
from faultbook.ingest.side_tables.kinds import SIDE_TABLES, SideTable
from faultbook.ingest.side_tables.reading import load_side_table, read_sound_rows, side_source
from faultbook.ingest.tables.headers import START
from faultbook.ingest.tables.loading import Reader, table_of
from faultbook.ingest.tables.trial import trial_grids
from faultbook.ingest.vocabulary.lexicon import Lexicon, fold
from faultbook.messages.problems import FaultbookError
from faultbook.messages.terminal import words
from faultbook.settings.reading import SideSource

_MOSTLY_DISTINCT = 0.9


def read_as_side_table(file: CheckedFile, name: str, candidate: SideSource | None) -> Preview:
    """Read a file as far as it can be read, with `candidate` in place of the table's source."""
    kind, reading = SIDE_TABLES[name], file.settings.reading
    if candidate is not None:
        reading = reading.model_copy(update={"tables": {**reading.tables, name: candidate}})
    source = side_source(file.name, kind, reading)
    reader = Reader(reading, Lexicon(reading.vocabulary))
    checked = CheckedLog(file=file.name, timezone=file.zone.key)
    preview, opened = Preview(checked, source, source, file.zone), None
    try:
        opened = reader.open(file.path, file.name, kind.form, source)
        preview = replace(preview, sheets=opened.sheets)
        if file.workspace:
            reader = workspace_reader(file.workspace, raw_files(file.workspace, reading), reading)
        received = reader.lay_out(opened, file.name, kind.form, source)
        preview = replace(preview, grids=received.grids)
        table = table_of(received, kind.form, source, reader)
        problems = list(lacking_columns(table, kind, source))
        if problems:
            raise FaultbookError(problems)
        preview = replace(preview, table=table)
        tables = [
            table if other == file.name else load_side_table(path, other, kind, reader)
            for other, path in _files_of_table(file, name)
        ]
        read_sound_rows(tables, kind, file.zone, reader)
        read = accounting_of(tables, kind.name)
        checked = structs.replace(
            checked, rows=table.account(kind.name), problems=read.set_aside, warnings=read.notices
        )
    except FaultbookError as error:
        checked = structs.replace(checked, problems=list(error.problems))
    preview = replace(preview, log=checked)
    if opened is None:
        return preview
    return _add_proposals(preview, opened, file, kind, source, reader.lexicon)


def holds_device_list(register: Preview, log: Preview) -> bool:
    """Tell whether a file, read both ways, lists devices and not events."""
    columns = [column for sheet in log.log.sheets for column in sheet.all_columns]
    if any(c.proposal in START or c.content in ("times", "date_times") for c in columns):
        return False
    fields = _fields_with_columns(register.log.sheets)
    dated = any(column.content == "dates" for column in columns)
    if "device" not in fields or (dated and "type" not in fields):
        return False
    naming = [fields[name] - 1 for name in ("station", "device") if name in fields]
    rows = [row for sheet in register.sheets for row in sheet.rows if len(row) > max(naming)]
    rows = [row for row in rows if any(fold(row[index]) for index in naming)]
    distinct = {tuple(row[index] for index in naming) for row in rows}
    return len(distinct) >= _MOSTLY_DISTINCT * len(rows)


def _files_of_table(file: CheckedFile, name: str) -> list[tuple[str, Path]]:
    """Return the file with the table's other files, against whose lines its own are checked."""
    own = [other for other, table in file.side_files().items() if table == name]
    if file.workspace is None or file.name not in own:
        return [(file.name, file.path)]
    return [(other, file.workspace / other) for other in own]


def _add_proposals(
    preview: Preview,
    opened: Opened,
    file: CheckedFile,
    kind: SideTable,
    source: SideSource,
    lexicon: Lexicon,
) -> Preview:
    """Add what each column holds, and what could be set to read the file better."""
    grids = preview.grids or trial_grids(opened, kind.form, source, lexicon)
    known = file.known_names()
    sheets = describe_sheets(
        grids,
        source,
        lexicon,
        lambda group, columns: propose_for_register(
            group[0], columns, kind.form, source, lexicon, known
        ),
    )
    preview = replace(preview, log=structs.replace(preview.log, form=opened.form, sheets=sheets))
    if is_added(file.name):  # no source describes it
        return preview
    proposed, comments = with_proposals(source, sheets), list(choices_left(sheets, None))
    if not source.files and named_table(file.name) != kind.name:
        proposed = proposed.model_copy(update={"files": file.pattern()})
    if kind.name == "devices":
        fields = {*_fields_with_columns(sheets), *source.defaults}
        # One name for all would merge the like-named devices of a column that may give stations.
        fields |= {c.guess for sheet in sheets for c in sheet.all_columns if c.guess}
        if "station" not in fields and not (source.station or source.station_from):
            proposed = proposed.model_copy(update={"station": NO_STATION})
            comments.append(words("check.comment.register_station"))
    guesses = guess_lines(sheets)
    if proposed == source and not guesses and not comments:
        return preview
    block = ProposedBlock(proposed, guesses, comments)
    text = reading_section(file.settings.reading, kind.name, block)
    checked = structs.replace(preview.log, proposed_source=text)
    return replace(preview, log=checked, proposed=proposed)


def _fields_with_columns(sheets: Sequence[CheckedSheet]) -> dict[str, int]:
    """Return the position of each field that is read or proposed."""
    return {
        field: column.position
        for sheet in sheets
        for column in sheet.all_columns
        if (field := column.proposal or column.field)
    }
