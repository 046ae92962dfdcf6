"""The validated tables as the records that a bundle keeps."""

from datetime import UTC, datetime, timezone, tzinfo
from pathlib import Path

import msgspec
from pyarrow import parquet

from faultbook.audit.records import Record
from faultbook.audit.restating import midnight
from faultbook.conventions import layout
from faultbook.settings.params import Settings


def period_records(root: Path, settings: Settings) -> list[Record]:
    """Those of both logs that begin before the period's end."""
    end = midnight(settings.reporting_period.end, settings.zone)
    records = []
    for log, path in (("failures", layout.FAILURES), ("errors", layout.ERRORS)):
        for batch in parquet.read_table(root / path).to_batches(10_000):
            for row in batch.to_pylist():
                times = {
                    k: _local(v, settings.zone) for k, v in row.items() if isinstance(v, datetime)
                }
                if times["start"] < end:
                    records.append(msgspec.convert({**row, **times, "log": log}, Record))
    return records


def _local(moment: datetime, zone: tzinfo) -> datetime:
    # A fixed offset, since a zone's repeated hour never compares equal to a time read from JSON.
    local = datetime.fromtimestamp(moment.timestamp(), UTC).astimezone(zone)
    offset = local.utcoffset()
    return local.astimezone(timezone(offset) if offset and not offset.seconds % 60 else UTC)
