"""Signed lines that give up sealed records. Without one, a run withholds the station's verdicts."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from faultbook.audit.bundle import issued_periods
from faultbook.conventions import layout
from faultbook.deliveries.books import BookRow
from faultbook.deliveries.trial import Trial
from faultbook.settings.editing import REMOVE
from faultbook.settings.observation import Withdrawal

UNSIGNED = "unsigned"  # stands in a trial's lines until the user has signed, and is never saved
_KEY = ("observation", "withdrawn")


@dataclass(frozen=True)
class Signer:
    """Who takes rows out, and on which day. A `reason` is needed only where rows are lost."""

    day: date
    author: str = ""
    reason: str = ""


def withdraw_rows(
    trial: Trial, rows: Iterable[BookRow], names: Mapping[str, str], signer: Signer
) -> list[dict[str, str]]:
    """Withdraw the records that an issued report counts, and return the new lines.

    `names` has each station's name by its key.
    """
    issued = issued_periods(trial.workspace / layout.ISSUED)
    sealed_until = max((period.end for period in issued), default=date.min)
    signed = {"author": signer.author or UNSIGNED, "reason": signer.reason or UNSIGNED}
    events = sorted({(row.counted.station, row.counted.start) for row in rows if row.counted})
    lines = [
        {"station": names[station], "start": start.isoformat(), **signed}
        for station, start in events
        if start.date() < sealed_until
    ]
    if lines:
        trial.change_settings({_KEY: [*_as_settings(trial.settings.observation.withdrawn), *lines]})
    return lines


def remove_withdrawals(trial: Trial, lines: Sequence[Mapping[str, str]]) -> None:
    if lines:
        unwanted = [Withdrawal.model_validate(line) for line in lines]
        rest = [one for one in trial.settings.observation.withdrawn if one not in unwanted]
        trial.change_settings({_KEY: _as_settings(rest) or REMOVE})


def _as_settings(withdrawals: Iterable[Withdrawal]) -> list[dict[str, object]]:
    return [one.model_dump(mode="json", exclude_none=True) for one in withdrawals]
