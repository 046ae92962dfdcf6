"""Holds the records of earlier bundles against today's books: what was sealed stays."""

from collections.abc import Sequence
from datetime import datetime
from zoneinfo import ZoneInfo

from msgspec.structs import replace

from faultbook.conventions.names import name_key
from faultbook.evidence.timelines.clock import moment, moment_after
from faultbook.ingest.ledger.entries import Entry, ReceivedRow
from faultbook.messages.problems import problem
from faultbook.results.accounting import OpenQuestion
from faultbook.results.adjustments import Adjustment
from faultbook.results.provenance import SealedRecord
from faultbook.settings.observation import Withdrawal
from faultbook.settings.params import Settings

_MINUTE_S = 60


def account_for_sealed(
    sealed: Sequence[SealedRecord], entries: Sequence[Entry], settings: Settings
) -> tuple[list[Entry], list[tuple[SealedRecord, Adjustment]]]:
    """Return entries for the sealed records that the ledgers do not explain, and the lost records.

    A record is lost if it is gone and nobody has signed for that. It comes with what took it out.
    """
    zone, lost = settings.zone, []
    own: dict[object, Entry] = {}
    explained: dict[tuple[object, ...], list[Adjustment]] = {}
    for entry in entries if sealed else ():
        for row in entry.rows if "alias" not in entry.adjustment.kind else ():
            explained.setdefault(_event(entry.adjustment.log, row), []).append(entry.adjustment)
    for record in (one for one in sealed if not one.in_doubt):
        row = _as_row(record, zone)
        causes = explained.get(_event(record.log, row), [])
        withdrawal = _find_withdrawal(row, settings)
        adjustment = causes[0] if causes else _begin_adjustment(record, withdrawal)
        if not causes:
            key = adjustment.kind, adjustment.log, withdrawal
            own.setdefault(key, Entry(adjustment=adjustment)).rows.append(row)
        if not (record.now or withdrawal or any(cause.is_signed for cause in causes)):
            lost.append((record, adjustment))
    answered = {(q.file, q.sheet, q.row) for entry in entries for q in entry.questions}
    for record in (one for one in sealed if one.in_doubt and one.now not in answered):
        row = _as_row(record, zone)
        withdrawal = _find_withdrawal(row, settings)
        adjustment = _begin_adjustment(record, withdrawal)
        key = adjustment.kind, adjustment.log, withdrawal
        entry = own.setdefault(key, Entry(adjustment=adjustment))
        entry.questions.append(_ask_again(record, row))
        if all(one.place != row.place for one in entry.rows):
            entry.rows.append(row)
    return list(own.values()), lost


def _ask_again(record: SealedRecord, row: ReceivedRow) -> OpenQuestion:
    found = problem("wrong_side_wording", file=row.file, sheet=row.sheet, row=row.row)
    return replace(OpenQuestion.from_problem(found, [record.station], record.start), log=record.log)


def _event(log: str | None, row: ReceivedRow) -> tuple[object, ...]:
    return log, name_key(row.station or ""), row.start, row.dangerous


def _begin_adjustment(record: SealedRecord, withdrawal: Withdrawal | None) -> Adjustment:
    return Adjustment(
        kind="edited" if record.now else "withdrawn",
        log=record.log,
        setting="observation.withdrawn" if withdrawal else None,
        author=withdrawal.author if withdrawal else None,
        reason=withdrawal.reason if withdrawal else None,
    )


def _find_withdrawal(row: ReceivedRow, settings: Settings) -> Withdrawal | None:
    zone, key = settings.zone, name_key(row.station or "")
    for line in settings.observation.withdrawn:
        last = line.end or line.start
        end = moment_after(last, zone) + _MINUTE_S * isinstance(last, datetime)
        if name_key(line.station) == key and moment(line.start, zone) <= (row.start or 0) < end:
            return line
    return None


def _as_row(record: SealedRecord, zone: ZoneInfo) -> ReceivedRow:
    """Convert a sealed record to a row: at its present place, or in its bundle if it is gone."""
    place = record.now or (f"{record.bundle}: {record.file}", record.sheet, record.row)
    return ReceivedRow(
        *place,
        dangerous=record.dangerous,
        taken_out=record.now is None,
        readable=True,
        station=record.station,
        start=moment(datetime.fromisoformat(record.start), zone),
        end=moment(datetime.fromisoformat(record.end), zone) if record.end else None,
        open=record.open,
        start_day_only=record.start_day_only,
        end_day_only=record.end_day_only,
        device=record.device,
        passed_signal=record.passed_signal,
    )
