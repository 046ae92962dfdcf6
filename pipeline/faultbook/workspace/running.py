"""Runs a workspace from its logs to its report."""

import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from functools import partial
from pathlib import Path
from threading import Event

from faultbook.audit.system_errors import explaining_file_errors
from faultbook.compute.fanout import DASK_VARIABLE, WORKERS_VARIABLE
from faultbook.conventions import layout
from faultbook.conventions.periods import Period
from faultbook.messages.catalogue import languages
from faultbook.messages.problems import FaultbookError, refusal
from faultbook.messages.terminal import tell, words
from faultbook.results.document import Results
from faultbook.results.storage import read_results
from faultbook.settings.editing import record_settings
from faultbook.settings.loading import load_settings
from faultbook.settings.params import Settings
from faultbook.stages.locks import hold_lock
from faultbook.workspace.dvc import StageStart, run_dvc
from faultbook.workspace.period_choice import chosen_period, last_covered_quarter
from faultbook.workspace.pipeline_file import find_added_stages, update_pipeline
from faultbook.workspace.preparing import prepare_dvc


@explaining_file_errors()
def run_workspace(
    folder: str | Path = ".",
    *,
    period: str | None = None,
    draft: bool = False,
    until: date | str | None = None,
    language: str | None = None,
    stations: Sequence[str] = (),
    workers: int | None = None,
    dask: str | None = None,
    added_stages: bool = True,
    progress: Callable[[StageStart], None] | None = None,
    cancel: Event | None = None,
) -> Results:
    """Bring processed/report/ up to date, and return what its results.json holds.

    `period`, `language` and `stations` (which get pages of their own) are recorded in
    params.yaml. So is the last day of a `draft`, which is `until` or yesterday. Naming a period
    without either ends a draft. `workers` and `dask`, a scheduler's address, only say where the
    work runs. `progress` is told of each stage, and setting `cancel` stops the run.
    Stages that someone added to dvc.yaml are named and run, unless `added_stages` is false.
    """
    root = Path(folder)
    settings = load_settings(root)
    changes: dict[str, object] = {}
    chosen = chosen_period(settings, period, draft, until)
    if chosen:
        changes["period"] = str(chosen)
        changes["draft_until"] = chosen.draft_until and chosen.draft_until.isoformat()
    if language:
        if language not in languages():
            raise refusal("language.unknown", value=language, languages=", ".join(languages()))
        changes["report.language"] = language
    if stations:
        stations = [stations] if isinstance(stations, str) else list(stations)
        changes["report.stations"] = stations
    given = {WORKERS_VARIABLE: workers, DASK_VARIABLE: dask}
    variables = {name: str(value) for name, value in given.items() if value is not None}
    run = partial(
        run_dvc,
        root,
        variables=variables,
        added_stages=added_stages,
        progress=progress,
        cancel=cancel,
    )

    with lock_workspace(root, cancel):
        prepare_dvc(root)
        update_pipeline(root)
        for name, command in find_added_stages(root).items() if added_stages else ():
            tell(words("run.added_stage", stage=" ".join(name.split()), command=command))
        record_settings(root, changes)
        if not chosen:
            run("ingest_failures")
            latest = find_latest_quarter(root, settings)
            tell(words("run.period_recorded", period=str(latest)))
            record_settings(root, {"period": str(latest), "draft_until": None})
        try:
            run()
        except FaultbookError as error:
            # Left in params.yaml, a misspelt name would fail every later run.
            if any(p.kind == "unknown_station" and p.value in stations for p in error.problems):
                record_settings(root, {"report.stations": settings.report.stations})
            raise
        if chosen and chosen.draft_until:
            tell(words("run.draft", period=str(chosen), day=str(chosen.draft_until)))
        return read_results(root / layout.RESULTS)


@contextmanager
def lock_workspace(root: Path, cancel: Event | None = None) -> Iterator[None]:
    """Take the lock, after any other run or seal, and whatever a killed one left running."""
    if (root.resolve().parent / "bagit.txt").exists():
        raise refusal("in_bundle", file=str(root))
    with hold_lock(root, "command", cancel):
        with hold_lock(root, "dvc", cancel), hold_lock(root, "stage", cancel):
            shutil.rmtree(root / layout.BUNDLE_DRAFT, ignore_errors=True)
        yield


def find_latest_quarter(root: Path, settings: Settings) -> Period:
    """Return the last quarter that the failure books cover, once they have been read."""
    import pandas as pd

    failures = pd.read_parquet(root / layout.FAILURES, columns=["start"])
    if failures.empty:
        raise refusal("period.no_records")
    return last_covered_quarter(failures, pd.read_parquet(root / layout.RETURNS), settings)
