"""The proposals for a file's columns as a source, and as text to paste into params.yaml."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from faultbook.ingest.checking.views import CheckedColumn, CheckedSheet
from faultbook.ingest.tables.headers import IGNORED, START, same_header
from faultbook.ingest.tables.table import FileTable
from faultbook.ingest.vocabulary.lexicon import fold
from faultbook.messages.terminal import words
from faultbook.settings.reading import Reading, Source

AnySource = TypeVar("AnySource", bound=Source)

_LONGEST_CATEGORY = 40
_MOST_DROPPED = 20
_PLAIN_KEY = re.compile(r"(?!(?:true|false|null|yes|no|on|off)$)[a-z_]{2,}")


@dataclass(frozen=True)
class ProposedBlock:
    """A proposed source, with what only the user can decide.

    `guesses` are lines for its `columns`. They and the `comments` are written behind a #.
    """

    source: Source
    guesses: Sequence[str]
    comments: Sequence[str]

    def lines(self) -> list[str]:
        settings = self.source.model_dump(exclude_defaults=True)
        columns = settings.pop("columns", {}) if self.guesses else {}
        # Comments alone are no source.
        lines = _setting_lines(settings if settings or columns else {"files": None})
        if self.guesses:
            lines.append(f"# {words('check.comment.guesses')}")
            lines.append("columns:" if columns else "# columns:")
            lines += [f"  {line}" for line in _setting_lines(columns)]
            lines += [f"  # {guess}" for guess in self.guesses]
        return lines + [f"# {comment}" for comment in self.comments]


def with_proposals(source: AnySource, sheets: Sequence[CheckedSheet]) -> AnySource:
    """Return the source with the proposals. A field is named only if every sheet has its column."""
    first, *others = [_proposed_columns(sheet) for sheet in sheets] or [{}]
    columns = {
        field: name
        for field, name in first.items()
        if all(other.get(field) == name for other in others)
    }
    ignored = [
        _name_of(column, sheet)
        for sheet in sheets
        for column in sheet.all_columns
        if column.proposal == IGNORED
    ]
    changes: dict[str, object] = {
        "columns": {**source.columns, **columns},
        "ignore_columns": list(dict.fromkeys([*source.ignore_columns, *ignored])),
    }
    # Columns that are named by position do not tell the reader which row is the header.
    by_position = any(
        column.proposal in START or column.guess in START
        for sheet in sheets
        for column in sheet.all_columns
        if isinstance(_name_of(column, sheet), int)
    )
    found = all(sheet.columns.keys() & set(START) for sheet in sheets)
    if by_position and not found and len({sheet.header_row for sheet in sheets}) == 1:
        changes["header_row"] = sheets[0].header_row or 0
    return source.model_copy(update=changes)


def guess_lines(sheets: Sequence[CheckedSheet]) -> list[str]:
    """Return each guess as a line of `columns`. No cell is quoted: params.yaml is sealed."""
    lines = [
        f"{column.field}: null"
        if column.guess == IGNORED
        else f"{column.guess}: {_flow(_name_of(column, sheet))}"
        for sheet in sheets
        for column in sheet.all_columns
        if column.guess
    ]
    return list(dict.fromkeys(lines))


def choices_left(sheets: Sequence[CheckedSheet], table: FileTable | None) -> Iterator[str]:
    """Yield comments on the columns that stay unread, and on rows that may be no failures."""
    unread = [
        _name_of(column, sheet)
        for sheet in sheets
        for column in sheet.all_columns
        if column.why == "unread" and column.content != "blank"
        if not (column.proposal or column.guess)
    ]
    if unread:
        yield words("check.comment.unread", columns=_flow(list(dict.fromkeys(unread))))
    drop: dict[str, dict[str, None]] = {}
    for name, value in _doubtful_cells(table) if table else ():
        if name and value and len(value) <= _LONGEST_CATEGORY:
            drop.setdefault(name, {})[value] = None
    if drop:
        yield words("check.comment.drop")
        yield f"drop: {_flow({name: list(own)[:_MOST_DROPPED] for name, own in drop.items()})}"


def log_section(role: str, sources: Sequence[Source], block: ProposedBlock) -> str:
    """Return a log's whole section, so that it can replace the one in params.yaml."""
    lines = [f"{role}:", "  sources:"]
    for source in sources:
        own = (block if source is block.source else ProposedBlock(source, (), ())).lines()
        lines += [f"    - {own[0]}", *(f"      {line}" for line in own[1:])]
    return "\n".join(lines) + "\n"


def reading_section(reading: Reading, name: str, block: ProposedBlock) -> str:
    """Return the whole section `reading`, with the block as the source of one side table."""
    settings = reading.model_dump(exclude_defaults=True)
    others = {table: own for table, own in settings.pop("tables", {}).items() if table != name}
    lines = ["reading:", *(f"  {line}" for line in _setting_lines(settings)), "  tables:"]
    lines += [f"    {line}" for line in _setting_lines(others)]
    lines += [f"    {name}:", *(f"      {line}" for line in block.lines())]
    return "\n".join(lines) + "\n"


def _doubtful_cells(table: FileTable) -> Iterator[tuple[str | None, str | None]]:
    for doubt in (own for own in table.doubts if own.code == "maybe_other_entry"):
        yield from (table.cell(index, doubt.fields) for index in doubt.indexes.tolist())


def _proposed_columns(sheet: CheckedSheet) -> dict[str, int | str]:
    """Return the columns to name. Once a part of an event is named, its other parts must be."""
    columns = sheet.all_columns
    events = {(column.proposal or "").partition("_")[0] for column in columns}
    if any(column.why == "position" for column in columns):
        events.add("start")
    named = {
        column.field: _name_of(column, sheet)
        for column in columns
        if column.field and column.why == "header" and column.field.partition("_")[0] in events
    }
    for column in columns:
        if column.proposal and column.proposal != IGNORED:
            named[column.proposal] = _name_of(column, sheet)
    return named


def _name_of(column: CheckedColumn, sheet: CheckedSheet) -> int | str:
    """Return a column's header, or its position if the header is blank or doubled."""
    alike = sum(same_header(other.header, column.header) for other in sheet.all_columns)
    return column.header if fold(column.header) and alike == 1 else column.position


def _setting_lines(settings: dict[str, object]) -> list[str]:
    return [f"{key}: {_flow(value)}" for key, value in settings.items()]


def _flow(value: object) -> str:
    """Write a value as YAML on one line. Text is quoted, so that "No" or "1:2" stays text."""
    if isinstance(value, dict):
        items = (
            f"{key if _PLAIN_KEY.fullmatch(key) else _flow(key)}: {_flow(own)}"
            for key, own in value.items()
        )
        return f"{{{', '.join(items)}}}"
    if isinstance(value, list):
        return f"[{', '.join(map(_flow, value))}]"
    return json.dumps(value, ensure_ascii=False)
