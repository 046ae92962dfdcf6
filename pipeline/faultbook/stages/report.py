"""Stage: results.json and the pages made from it, published as a whole."""

from pathlib import Path

import msgspec
from msgspec.structs import asdict, replace

from faultbook.audit.publishing import drafting, replace_folder
from faultbook.compute.software import Software
from faultbook.conventions import layout
from faultbook.report.render import render
from faultbook.report.station_order import find_exhibit, order_stations
from faultbook.results.document import FORMAT, Presentation, Results, Signature
from faultbook.results.findings import Findings
from faultbook.results.outline import Outline, whole_stations
from faultbook.results.provenance import Earlier, InputFile, Provenance
from faultbook.results.safety import Station
from faultbook.results.storage import load, save
from faultbook.settings.loading import load_settings
from faultbook.settings.params import Settings
from faultbook.settings.station_names import resolve_station_names
from faultbook.stages.accounts import read_accounting
from faultbook.stages.metrics import write_metrics
from faultbook.stages.plots import plotted_stations, write_plots
from faultbook.stages.receipts import require_inputs_unchanged


def run(root: Path) -> None:
    settings = load_settings(root)
    with drafting(root / layout.PROCESSED / "report.draft") as draft:
        results = _write_results(root, assemble(root, settings, Outline), draft)
        render(results, draft)
        write_metrics(results, root / layout.METRICS)
        write_plots(results, root)
        require_inputs_unchanged(root, "report")
        replace_folder(draft, root / layout.REPORT)


def assemble(root: Path, settings: Settings, kind: type[Findings] = Findings) -> Results:
    """Put the results together from the findings, the accounting and the settings."""
    findings = load(kind, root / layout.FINDINGS)
    provenance = _read_provenance(root, settings)
    names = [station.station for station in findings.stations]
    report, draft_until = settings.report, settings.reporting_period.draft_until
    return Results(
        **asdict(findings),
        format=FORMAT,
        invented=settings.invented,
        timezone=settings.timezone,
        confidence=settings.statistics.confidence,
        significance=settings.statistics.significance,
        thr_per_h=settings.targets.thr_per_h,
        availability_target=settings.targets.availability,
        presentation=Presentation(
            language=report.language,
            organisation=report.organisation,
            signatures=[Signature(role=s.role, name=s.name) for s in report.signatures],
            stations=resolve_station_names(report.stations, names, "report.stations"),
            max_station_pages=report.max_station_pages,
        ),
        accounting=read_accounting(root),
        provenance=provenance,
        draft_until=draft_until.isoformat() if draft_until else None,
    )


def _write_results(root: Path, outline: Results, folder: Path) -> Results:
    """Write results.json, and return the part of it that the pages and the plots need."""
    # The stations and the devices have just been read from JSON. The rest goes through it now.
    rest = msgspec.json.encode(replace(outline, stations=[], devices=[]))
    results = replace(msgspec.json.decode(rest, type=Results), devices=outline.devices)
    whole = whole_stations(root / layout.FINDINGS)
    save(replace(results, stations=whole), folder / layout.RESULTS.name)
    shown = {entry.name for entry in order_stations(outline) if entry.paged}
    shown |= {station.station for station in filter(None, [find_exhibit(outline)])}
    shown |= {station.station for station in plotted_stations(outline)}
    stations = [
        msgspec.json.decode(text, type=Station) if station.station in shown else station
        for station, text in zip(outline.stations, whole, strict=True)
    ]
    return replace(results, stations=stations)


def _read_provenance(root: Path, settings: Settings) -> Provenance:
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
