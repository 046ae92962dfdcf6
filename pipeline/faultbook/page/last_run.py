"""The last run's report and its problems, for as long as they describe the workspace."""

from functools import lru_cache
from pathlib import Path

from faultbook.compute.hashing import hash_files
from faultbook.conventions import layout
from faultbook.conventions.periods import Period
from faultbook.messages.problems import FaultbookError, Problem
from faultbook.page.issued import issued_reports
from faultbook.page.saving import version_of
from faultbook.page.site import site, workspace
from faultbook.results.document import Results
from faultbook.results.storage import read_results
from faultbook.settings.loading import PARAMS
from faultbook.workspace.sealing import why_not_sealable


def inputs_version(root: Path) -> object:
    return version_of(root / PARAMS), hash_files(root, layout.RAW), hash_files(root, layout.GRAPHS)


def problems_of_last_run() -> tuple[Problem, ...]:
    job = site().run
    failure = job.result() if job and not job.running else None
    return failure.problems if failure and failure.inputs == inputs_version(workspace()) else ()


def last_results() -> Results | None:
    """Read the last run's results. Return None if they are absent or damaged."""
    path = workspace() / layout.RESULTS
    try:
        return _read_results(path, version_of(path)) if path.is_file() else None
    except FaultbookError:
        return None


def periods_to_restate() -> list[Period]:
    """List the issued periods whose records the last run found changed, unless restated since."""
    results = last_results()
    latest = {one.period: one.about.name for one in issued_reports()}
    changes = results.provenance.sealed_changes if results else []
    found = ((Period.parse(change.period), change.bundle) for change in changes)
    return sorted(period for period, name in found if latest.get(period) == name)


def is_stale() -> bool:
    hindrance = why_not_sealable(workspace())
    return hindrance is not None and hindrance.kind not in ("draft", "period")


@lru_cache(maxsize=1)
def _read_results(path: Path, _version: str) -> Results:
    return read_results(path)
