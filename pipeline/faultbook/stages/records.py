"""The validated tables as the records that a bundle keeps."""

from collections.abc import Sequence
from datetime import UTC, datetime, time, timezone, tzinfo
from pathlib import Path
from typing import Any

import msgspec
import pandas as pd

from faultbook.audit.records import SEALED_FIELDS, Record, RecordChanges, known_fields
from faultbook.audit.restating import midnight
from faultbook.conventions import layout
from faultbook.settings.params import Settings
from faultbook.stages.tables import read_table, write_table
from faultbook_schemas.declarations import RECORD

_LOGS = {"failures": layout.FAILURES, "errors": layout.ERRORS}


def period_records(root: Path, settings: Settings) -> list[Record]:
    """Return the records of both logs that begin before the period's end."""
    end = midnight(settings.reporting_period.end, settings.zone)
    names = [field.name for field in SEALED_FIELDS]
    records = []
    for log, path in _LOGS.items():
        table = read_table(root, path)
        table = table[table["start"] < end]
        columns = [_column_values(table[f.name], f.kind, settings.zone) for f in SEALED_FIELDS]
        for row in zip(*columns, strict=True):
            records.append(msgspec.convert(dict(zip(names, row, strict=True), log=log), Record))
    return records


def put_back(root: Path, sealed: Sequence[Record], changes: RecordChanges) -> None:
    """Make the tables hold the sealed records, and no column that their release did not have."""
    known = known_fields(sealed)
    later = [field.name for field in RECORD.fields if field.added_later and field.name not in known]
    records = [*changes.removed, *(change.old for change in changes.changed)]
    in_place_of = [*changes.added, *(change.new for change in changes.changed)]
    for log, path in _LOGS.items():
        own = [record for record in records if record.log == log]
        rows = {(r.file, r.sheet, r.row) for r in in_place_of if r.log == log}
        read = read_table(root, path).drop(columns=later).astype(object)
        kept = [
            row
            for row in read.to_dict("records")
            if (row["file"], _none_if_missing(row["sheet"]), row["row"]) not in rows
        ]
        table = pd.DataFrame([*kept, *map(_table_row, own)], columns=read.columns)
        write_table(root, path, table.sort_values("start", kind="stable", ignore_index=True))


def _table_row(record: Record) -> dict[str, Any]:
    row: dict[str, Any] = msgspec.to_builtins(record, builtin_types=[datetime])
    times = {name: at.astimezone(UTC) for name, at in row.items() if isinstance(at, datetime)}
    # Bundles do not keep this flag. An end with no hour, yet not at midnight, came of a duration.
    from_duration = record.end_day_only and record.end is not None and record.end.time() != time()
    return row | times | {"from_duration": from_duration}


def _column_values(column: "pd.Series[Any]", kind: str, zone: tzinfo) -> list[Any]:
    if kind == "moment":
        moments = column.to_numpy(dtype="datetime64[us]").tolist()
        return [
            moment and _with_local_offset(moment.replace(tzinfo=UTC), zone) for moment in moments
        ]
    cells = column.to_numpy(dtype=object, copy=True)
    cells[column.isna().to_numpy()] = None
    return list(cells)


def _none_if_missing(cell: Any) -> Any:
    return None if pd.isna(cell) else cell


def _with_local_offset(moment: datetime, zone: tzinfo) -> datetime:
    # A fixed offset, since a zone's repeated hour never compares equal to a time read from JSON.
    offset = moment.astimezone(zone).utcoffset()
    return moment.astimezone(timezone(offset) if offset and not offset.seconds % 60 else UTC)
