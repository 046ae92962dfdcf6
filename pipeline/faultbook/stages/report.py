"""Stage: results.json and the pages made from it, published as a whole."""

import json
from pathlib import Path

import msgspec
from msgspec.structs import asdict, replace

from faultbook.audit.publishing import drafting, replace_folder
from faultbook.compute.software import Software
from faultbook.conventions import layout
from faultbook.report.render import render
from faultbook.report.station_order import ordered
from faultbook.results.document import Results
from faultbook.results.findings import Findings
from faultbook.results.outline import Outline, whole_stations
from faultbook.results.provenance import Earlier, InputFile, Provenance
from faultbook.results.safety import Station
from faultbook.results.storage import load, save
from faultbook.settings.loading import load_settings
from faultbook.settings.params import Settings
from faultbook.stages.receipts import require_inputs_unchanged
from faultbook.stages.results import gather_results, metrics


def run(root: Path) -> None:
    settings = load_settings(root)
    with drafting(root / layout.PROCESSED / "report.draft") as draft:
        results = _written(root, assemble(root, settings, Outline), draft)
        render(results, draft)
        text = json.dumps(metrics(results), indent=2, allow_nan=False)
        (root / layout.METRICS).write_text(text + "\n", encoding="utf-8", newline="\n")
        require_inputs_unchanged(root, "report")
        replace_folder(draft, root / layout.REPORT)


def assemble(root: Path, settings: Settings, kind: type[Findings] = Findings) -> Results:
    findings = load(kind, root / layout.FINDINGS)
    return gather_results(root, settings, _provenance(root, settings), findings)


def _written(root: Path, outline: Results, folder: Path) -> Results:
    """Writes results.json, and gives the part of it that the pages need."""
    # The stations and the devices have just been read from JSON. The rest goes through it now.
    rest = msgspec.json.encode(replace(outline, stations=[], devices=[]))
    results = replace(msgspec.json.decode(rest, type=Results), devices=outline.devices)
    whole = whole_stations(root / layout.FINDINGS)
    save(replace(results, stations=whole), folder / layout.RESULTS.name)
    paged = {entry.name for entry in ordered(outline) if entry.paged}
    stations = [
        msgspec.json.decode(text, type=Station) if station.station in paged else station
        for station, text in zip(outline.stations, whole, strict=True)
    ]
    return replace(results, stations=stations)


def _provenance(root: Path, settings: Settings) -> Provenance:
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
        **asdict(load(Earlier, root / layout.EARLIER)),
    )
