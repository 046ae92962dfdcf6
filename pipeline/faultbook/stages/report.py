"""Stage: results.json and the pages made from it, published as a whole."""

import json
from pathlib import Path

import msgspec
from msgspec.structs import asdict, replace

from faultbook.audit.bundle import period_and_revision
from faultbook.audit.publishing import drafting, replace_folder
from faultbook.audit.restating import sealed_changes
from faultbook.compute.software import Software
from faultbook.conventions import layout
from faultbook.conventions.periods import Period
from faultbook.ingest.folders import unread_notices
from faultbook.messages.notices import notice
from faultbook.report.render import render
from faultbook.results.document import Results
from faultbook.results.provenance import InputFile, Provenance, SealedChange
from faultbook.results.storage import load, save
from faultbook.settings.loading import load_settings
from faultbook.settings.params import Settings
from faultbook.stages.receipts import require_inputs_unchanged
from faultbook.stages.results import gather_results, metrics


def run(root: Path) -> None:
    settings = load_settings(root)
    with drafting(root / layout.PROCESSED / "report.draft") as draft:
        results = _as_stored(assemble(root, settings, _sealed_changes(root, settings)))
        save(results, draft / layout.RESULTS.name)
        render(results, draft)
        text = json.dumps(metrics(results), indent=2, allow_nan=False)
        (root / layout.METRICS).write_text(text + "\n", encoding="utf-8", newline="\n")
        require_inputs_unchanged(root, "report")
        replace_folder(draft, root / layout.REPORT)


def assemble(root: Path, settings: Settings, changes: list[SealedChange]) -> Results:
    results = gather_results(root, settings, _provenance(root, settings, changes))
    warnings = [notice("sealed_period_changed", **asdict(change)) for change in changes]
    present = [file.file for file in results.provenance.inputs]
    warnings += unread_notices(present, results.accounting, settings.reading)
    return replace(results, notices=[*warnings, *results.notices])


def _as_stored(results: Results) -> Results:
    """Through JSON and back, so that the pages can hold nothing that the file does not.

    The stations and the devices are nearly all of it, and have just been read from JSON.
    """
    rest = msgspec.json.encode(replace(results, stations=[], devices=[]))
    checked = msgspec.json.decode(rest, type=Results)
    return replace(checked, stations=results.stations, devices=results.devices)


def _sealed_changes(root: Path, settings: Settings) -> list[SealedChange]:
    """A period that ends after this one has no bearing on this report."""
    end = settings.reporting_period.end
    names = json.loads((root / layout.FINGERPRINTS / "issued.json").read_bytes())
    bundles = [
        root / layout.ISSUED / name
        for name in names
        if Period.parse(period_and_revision(name)[0]).end <= end
    ]
    if not bundles:
        return []
    from faultbook.stages.records import period_records

    records = period_records(root, settings)
    return sealed_changes(bundles, records, settings.zone, settings.observation.open_within_h)


def _provenance(root: Path, settings: Settings, changes: list[SealedChange]) -> Provenance:
    noted = root / layout.FINGERPRINTS
    inputs = [
        file
        for name in ("raw.json", "graphs.json")
        for file in msgspec.json.decode((noted / name).read_bytes(), type=list[InputFile])
    ]
    return Provenance(
        **asdict(load(Software, noted / "code.json")),
        inputs=inputs,
        seed=settings.statistics.seed,
        settings=settings.model_dump(mode="json"),
        sealed_changes=changes,
    )
