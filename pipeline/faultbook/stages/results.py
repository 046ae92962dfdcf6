"""Puts results.json together from the stages' outputs and the settings."""

from pathlib import Path

from msgspec.structs import asdict

from faultbook.results.document import FORMAT, Presentation, Results, Signature
from faultbook.results.findings import Findings
from faultbook.results.provenance import Provenance
from faultbook.settings.params import Settings
from faultbook.settings.station_names import resolved
from faultbook.stages.accounts import read_accounting


def gather_results(
    root: Path, settings: Settings, provenance: Provenance, findings: Findings
) -> Results:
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
            stations=resolved(report.stations, names, "report.stations"),
            max_station_pages=report.max_station_pages,
        ),
        accounting=read_accounting(root),
        provenance=provenance,
        draft_until=draft_until.isoformat() if draft_until else None,
    )


def metrics(results: Results) -> dict[str, float]:
    """The network at a glance, in units that survive DVC's rounding to five decimals."""
    stations = results.stations
    history = [station.history.mmi for station in stations]
    return {
        "stations": len(stations),
        "outages": sum(station.quarter.machine.outages for station in stations),
        "down_h": sum(station.quarter.machine.down_h for station in stations),
        "dangerous_events": sum(event.in_period for event in results.dangerous_events),
        "worst_k_am_percent": 100 * min(mmi.k_am.value for mmi in history),
        "worst_k_h_per_billion": 1e9 * max(mmi.k_h.value for mmi in history),
        "worst_hazards_per_billion_h": 1e9 * max(mmi.hazard_rate_per_h.value for mmi in history),
    }
