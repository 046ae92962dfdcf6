"""Stage: validated tables to what was observed, and what was left out."""

import dataclasses
from pathlib import Path

from msgspec.structs import asdict, replace

from faultbook.conventions import layout
from faultbook.evidence.adjustments.events import LOGS
from faultbook.evidence.run import gather_evidence
from faultbook.evidence.storage import save_evidence
from faultbook.ingest.ledger.entries import Ledger
from faultbook.ingest.records.people import People
from faultbook.messages.notices import notice
from faultbook.results.observed import Observed
from faultbook.results.storage import load, save
from faultbook.settings.loading import load_settings
from faultbook.stages.accounts import read_accounting, read_people
from faultbook.stages.last_bundle import read_earlier
from faultbook.stages.tables import read_tables


def run(root: Path) -> None:
    settings, accounting = load_settings(root), read_accounting(root)
    earlier = read_earlier(root, settings, accounting)
    ledgers = {log: load(Ledger, root / layout.LEDGERS[log]) for log in LOGS}
    evidence, device_log = gather_evidence(
        read_tables(root), settings, accounting.open_questions or [], ledgers, earlier.last_bundle
    )
    changed = [notice("sealed_period_changed", **asdict(one)) for one in earlier.sealed_changes]
    observed = replace(evidence.observed, notices=[*changed, *evidence.observed.notices])
    evidence = dataclasses.replace(evidence, observed=_hide_people(observed, read_people(root)))
    save_evidence(evidence, root / layout.EVIDENCE)
    save_evidence(device_log, root / layout.DEVICE_LOG)
    save(earlier, root / layout.EARLIER)


def _hide_people(observed: Observed, people: People) -> Observed:
    """Hide the logs' people in the ledgers' texts. An author signs to be printed."""
    hide = people.hide_in_text
    return replace(
        observed,
        adjustments=[replace(one, reason=hide(one.reason)) for one in observed.adjustments],
        adjusted_events=[
            replace(event, reason=hide(event.reason), device=hide(event.device))
            for event in observed.adjusted_events
        ],
    )
