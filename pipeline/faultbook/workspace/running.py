"""Runs a workspace from its logs to its report."""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path

from faultbook.compute.fanout import DASK_VARIABLE, WORKERS_VARIABLE
from faultbook.conventions import layout
from faultbook.conventions.periods import Period
from faultbook.messages.catalogue import languages
from faultbook.messages.problems import FaultbookError, refusal
from faultbook.messages.terminal import tell
from faultbook.results.document import Results
from faultbook.results.storage import read_results
from faultbook.settings.editing import record_settings
from faultbook.settings.loading import load_settings
from faultbook.settings.params import Settings
from faultbook.stages.locks import holding
from faultbook.workspace.dvc import reproduce
from faultbook.workspace.preparing import prepare_dvc


def run_workspace(
    folder: str | Path = ".",
    *,
    period: str | None = None,
    language: str | None = None,
    stations: Sequence[str] = (),
    workers: int | None = None,
    dask: str | None = None,
) -> Results:
    """Bring processed/report/ up to date, and return what its results.json holds.

    `period`, `language` and `stations` (which get pages of their own) are recorded in
    params.yaml. `workers` and `dask`, a scheduler's address, only say where the work runs.
    """
    root = Path(folder)
    settings = load_settings(root)
    changes: dict[str, object] = {}
    if period := period or settings.period:
        changes["period"] = str(finished_period(period, settings))
    if language:
        if language not in languages():
            remedy = f"Choose one of {', '.join(languages())}."
            raise refusal("language", f'There is no catalogue for "{language}".', remedy)
        changes["report.language"] = language
    if stations:
        changes["report.stations"] = list(stations)
    given = {WORKERS_VARIABLE: workers, DASK_VARIABLE: dask}
    variables = {name: str(value) for name, value in given.items() if value is not None}

    with sole_command(root):
        prepare_dvc(root)
        record_settings(root, changes)
        if not period:
            reproduce(root, "ingest_failures", variables=variables)
            latest = _latest_quarter(root, settings)
            tell(f"No period was set: recording {latest}, the last finished quarter in the logs.")
            record_settings(root, {"period": str(latest)})
        try:
            reproduce(root, variables=variables)
        except FaultbookError as error:
            # Left in params.yaml, a misspelt name would fail every later run.
            if any(p.kind == "unknown_station" and p.value in stations for p in error.problems):
                record_settings(root, {"report.stations": settings.report.stations})
            raise
        return read_results(root / layout.RESULTS)


@contextmanager
def sole_command(root: Path) -> Iterator[None]:
    """Wait for any other run or seal, and for what a killed one left running."""
    if (root.resolve().parent / "bagit.txt").exists():
        message = "This folder belongs to a sealed bundle, which is never changed or run."
        remedy = "To recompute it, use: faultbook verify --replay BUNDLE"
        raise refusal("in_bundle", message, remedy, file=str(root))
    with holding(root, "command"):
        with holding(root, "dvc"), holding(root, "stage"):
            shutil.rmtree(root / layout.BUNDLE_DRAFT, ignore_errors=True)
        yield


def finished_period(text: str, settings: Settings) -> Period:
    try:
        period = Period.parse(text)
    except ValueError as error:
        raise refusal("period", f'"{text}" is no period: {error}.') from None
    if period.end > (last := _last_finished(settings)).end:
        message = f"{period} is not over, so hours still to come would count as failure-free."
        raise refusal("period", message, f"Report on {last} or earlier, with --period.")
    return period


def _last_finished(settings: Settings) -> Period:
    return Period.quarter_of(datetime.now(settings.zone).date()).shifted(-1)


def _latest_quarter(root: Path, settings: Settings) -> Period:
    from pyarrow import compute, parquet

    latest = compute.max(parquet.read_table(root / layout.FAILURES)["start"]).as_py()
    if latest is None:
        message = "The failure books hold no record, so they suggest no period."
        raise refusal("period", message, "Name one, such as: faultbook run --period 2025Q4")
    return min(Period.quarter_of(latest.astimezone(settings.zone).date()), _last_finished(settings))
