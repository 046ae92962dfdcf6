"""Stage: results.json and the three files made from it, published as a whole."""

import json
from pathlib import Path

import msgspec
from msgspec.structs import asdict, replace

from faultbook import layout
from faultbook.audit.publishing import drafting, replace_folder
from faultbook.audit.software import Software
from faultbook.messages import notice
from faultbook.report.render import render
from faultbook.results.document import Results
from faultbook.results.provenance import InputFile, Provenance, SealedChange
from faultbook.results.storage import load, read_results, save
from faultbook.settings.loading import load_settings
from faultbook.settings.params import Settings
from faultbook.stages.receipts import changed_under_us, outdated
from faultbook.stages.results import gather_results, metrics


def run(root: Path) -> None:
    settings = load_settings(root)
    with drafting(root / layout.PROCESSED / "report.draft") as draft:
        results = write_report(root, settings, [], draft)
        text = json.dumps(metrics(results), indent=2, allow_nan=False)
        (root / layout.METRICS).write_text(text + "\n", encoding="utf-8", newline="\n")
        if outdated(root) != ["report"]:
            raise changed_under_us()
        replace_folder(draft, root / layout.REPORT)


def write_report(
    root: Path, settings: Settings, sealed_changes: list[SealedChange], folder: Path
) -> Results:
    results = gather_results(root, settings, _provenance(root, settings, sealed_changes))
    warnings = [notice("sealed_period_changed", **asdict(change)) for change in sealed_changes]
    save(replace(results, notices=[*warnings, *results.notices]), folder / layout.RESULTS.name)
    # Read back, so that the pages can hold nothing that the file does not.
    results = read_results(folder / layout.RESULTS.name)
    render(results, folder)
    return results


def _provenance(root: Path, settings: Settings, sealed_changes: list[SealedChange]) -> Provenance:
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
        sealed_changes=sealed_changes,
    )
