"""The proposals for a log's columns as a source, and as text to paste into params.yaml."""

import json
import re
from collections.abc import Iterator, Sequence

from faultbook.ingest.checking.views import CheckedColumn, CheckedSheet
from faultbook.ingest.tables.headers import IGNORED, START, same_header
from faultbook.ingest.tables.table import Table
from faultbook.ingest.vocabulary.lexicon import fold
from faultbook.messages.terminal import words
from faultbook.settings.reading import Source

_LONGEST_CATEGORY = 40
_MOST_DROPPED = 20
_PLAIN_KEY = re.compile(r"(?!(?:true|false|null|yes|no|on|off)$)[a-z_]{2,}")


def with_proposals(source: Source, sheets: Sequence[CheckedSheet]) -> Source:
    """A field is named only if every sheet has its column."""
    each = [_named(sheet) for sheet in sheets]
    columns = (
        {f: n for f, n in each[0].items() if all(own.get(f) == n for own in each)} if each else {}
    )
    ignored = [
        _name(column, sheet)
        for sheet in sheets
        for column in sheet.all_columns
        if column.proposal == IGNORED and column.field is None
    ]
    changes: dict[str, object] = {
        "columns": {**source.columns, **columns},
        "ignore_columns": list(dict.fromkeys([*source.ignore_columns, *ignored])),
    }
    by_position = any(isinstance(columns.get(name), int) for name in START)
    if (
        by_position
        and len({sheet.header_row for sheet in sheets}) == 1
        and not all(s.columns.keys() & set(START) for s in sheets)
    ):
        changes["header_row"] = sheets[0].header_row or 0
    return source.model_copy(update=changes)


def section_text(
    role: str, sources: Sequence[Source], proposed: Source, comments: Sequence[str]
) -> str:
    """The whole section, so that it can replace the one in the file."""
    lines = [f"{role}:", "  sources:"]
    for source in sources:
        settings = source.model_dump(exclude_defaults=True).items()
        own = [f"{key}: {_flow(value)}" for key, value in settings] or ["{}"]
        own += [f"# {comment}" for comment in comments if source is proposed]
        lines += [f"    {' ' if number else '-'} {line}" for number, line in enumerate(own)]
    return "\n".join(lines) + "\n"


def choices_left(sheets: Sequence[CheckedSheet], table: Table | None) -> Iterator[str]:
    """As comments: what only the user can decide."""
    undecided = {
        column.position: column.header
        for sheet in sheets
        for column in sheet.all_columns
        if column.why == "unread" and column.content != "blank" and column.proposal is None
    }
    for position, header in undecided.items():
        yield words("check.comment.undecided", position=position, header=_flow(header))
    drop: dict[str, dict[str, None]] = {}
    for name, value in _doubtful_cells(table) if table else ():
        if name and value and len(value) <= _LONGEST_CATEGORY:
            drop.setdefault(name, {})[value] = None
    if drop:
        yield words("check.comment.drop")
        yield f"drop: {_flow({name: list(own)[:_MOST_DROPPED] for name, own in drop.items()})}"


def _doubtful_cells(table: Table) -> Iterator[tuple[str | None, str | None]]:
    for doubt in (own for own in table.doubts if own.code == "maybe_other_entry"):
        yield from (table.cell(index, doubt.fields) for index in doubt.indexes.tolist())


def _named(sheet: CheckedSheet) -> dict[str, int | str | None]:
    """A field that its header gave wrongly is set to null."""
    named: dict[str, int | str | None] = {}
    events = {(column.proposal or "").partition("_")[0] for column in sheet.all_columns}
    # Once a later date or time is named by its position, the first must be too.
    events |= {"start"} if any(column.why == "position" for column in sheet.all_columns) else set()
    for column in sheet.all_columns:
        if column.proposal == IGNORED and column.field:
            named[column.field] = None
        elif column.proposal and column.proposal != IGNORED:
            named[column.proposal] = _name(column, sheet)
        elif column.field and column.why == "header" and column.field.partition("_")[0] in events:
            named[column.field] = _name(column, sheet)
    return named


def _name(column: CheckedColumn, sheet: CheckedSheet) -> int | str:
    alike = sum(same_header(other.header, column.header) for other in sheet.all_columns)
    return column.header if fold(column.header) and alike == 1 else column.position


def _flow(value: object) -> str:
    """Text is always quoted, so that a header such as No or 1:2 stays text."""
    if isinstance(value, dict):
        items = (
            f"{k if _PLAIN_KEY.fullmatch(k) else _flow(k)}: {_flow(v)}" for k, v in value.items()
        )
        return f"{{{', '.join(items)}}}"
    if isinstance(value, list):
        return f"[{', '.join(map(_flow, value))}]"
    return json.dumps(value, ensure_ascii=False)
