"""The repair times or up times of one failure book, for `faultbook fit`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, Self
from zoneinfo import ZoneInfo

import numpy as np
from msgspec import structs

from faultbook.evidence.timelines.clock import Spans, moment_after
from faultbook.evidence.timelines.records import Records
from faultbook.evidence.timelines.timeline import Timeline
from faultbook.fit.distributions.durations import StudyRequest
from faultbook.fit.distributions.groups import study_and_compare
from faultbook.fit.distributions.sample import Sample
from faultbook.fit.samples import repair_times, up_times
from faultbook.ingest.checking.check import check_log, preview_log
from faultbook.ingest.checking.views import CheckedLog, CheckedRecord
from faultbook.messages.catalogue import Phrase, phrase
from faultbook.messages.problems import FaultbookError, refusal
from faultbook.results.laws import GroupStudies
from faultbook.settings.reading import Source

Times = Literal["repair", "up"]
_STARTS, _ENDS = ("start", "start_date", "start_time"), ("end", "end_date", "end_time")
# A book's columns of numbers that are no durations of the equipment.
_NOT_DURATIONS = ("delay_min", "trains", "cancelled", "cost", "asset", "device")


def refuse_a_failure_book(path: Path, unless_durations_in: str | None = None) -> None:
    """Offer a book's own times, if the file is one. A column that may hold durations is left be."""
    try:
        columns = [column for sheet in preview_log(path).log.sheets for column in sheet.all_columns]
    except FaultbookError:
        return
    dated = any(c.field in _STARTS and c.content in ("dates", "date_times") for c in columns)
    fields = {column.header: column.field for column in columns}
    if unless_durations_in is None:
        wanted = any(field in (*_ENDS, "duration", *_NOT_DURATIONS) for field in fields.values())
    else:
        wanted = fields.get(unless_durations_in) in _NOT_DURATIONS
    if dated and wanted:
        raise refusal("failure_book", file=str(path)) from None


@dataclass(frozen=True)
class BookTimes:
    """Each station's times in hours, worked out as a run does over the span of the records."""

    times: Times
    log: CheckedLog
    samples: dict[str, Sample]

    @classmethod
    def read(cls, path: Path, times: Times, timezone: str | None, step_h: float | None) -> Self:
        log = check_log(path, timezone)
        if [found.kind for found in log.problems] == ["no_station"]:  # so it is all one station
            preview = preview_log(path, source=Source(station=path.stem), timezone=timezone)
            log = structs.replace(preview.log, records=preview.all_records())
        if log.problems:
            raise FaultbookError(log.problems)
        if not log.records:
            raise refusal("no_numbers", file=str(path))
        zone, step_min = ZoneInfo(log.timezone), None if step_h is None else 60 * step_h
        as_durations = not any(end in sheet.columns for sheet in log.sheets for end in _ENDS)
        records = _to_arrays(log.records, zone, as_durations)
        cutoff = float(np.fmax(records.start_by, records.end).max()) + 1
        stations, samples = np.array([record.station for record in log.records]), {}
        for station in np.unique(stations).tolist():
            own = records[np.flatnonzero(stations == station)]
            own = own[np.argsort(own.start, kind="stable")]
            since = float(own.start[0])
            timeline = Timeline.from_records(own, since, cutoff, Spans.between(since, cutoff))
            if times == "repair":
                samples[station] = repair_times(timeline, zone, step_min)
            else:  # nothing is known of the time before the first failure
                gaps = up_times(timeline, zone, step_min)
                samples[station] = gaps.where(np.arange(len(gaps.time)) > 0)
        return cls(times, log, samples)

    def study_stations(self, request: StudyRequest) -> GroupStudies:
        """Study each station, and test whether they differ."""
        return study_and_compare(self.samples, request)

    def cautions(self) -> Iterator[Phrase]:
        """Tell how the times were found, and what `faultbook check` would say of the book."""
        yield phrase(f"fit_command.book.{self.times}", zone=self.log.timezone)
        no_end = sum(record.end is None and not record.open for record in self.log.records)
        if no_end:
            yield phrase("fit_command.book.no_end", count=no_end)
        doubts = len(self.log.warnings) + len(self.log.open_questions)
        if doubts:
            yield phrase("fit_command.book.doubts", count=doubts)


def _to_arrays(rows: Sequence[CheckedRecord], zone: ZoneInfo, as_durations: bool) -> Records:
    records = Records.from_times(
        [row.start.timestamp() for row in rows],
        [row.end.timestamp() if row.end else np.nan for row in rows],
    )
    start_by = [
        moment_after(row.start.date(), zone) if row.start_day_only else start
        for row, start in zip(rows, records.start.tolist(), strict=True)
    ]
    return replace(
        records,
        start_by=np.array(start_by, dtype=np.float64),
        open=np.array([row.open for row in rows]),
        end_day_only=np.array([row.end_day_only and not as_durations for row in rows]),
        from_duration=as_durations & ~np.isnan(records.end),
    )
