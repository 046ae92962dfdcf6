"""`analyse`: a run's results, from DataFrames or files, with no workspace to keep."""

import json
import tempfile
import warnings
from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date, datetime, time, tzinfo
from pathlib import Path
from typing import Any

import msgspec
import numpy as np
import pandas as pd

from faultbook.audit.system_errors import explaining_file_errors
from faultbook.dataframes.inputs import GivenLog, GivenTable, InputFiles
from faultbook.evidence.timelines.logs import Tables
from faultbook.ingest.side_tables.finding import side_files
from faultbook.messages.problems import FaultbookError, Problem
from faultbook.messages.terminal import words
from faultbook.results.document import Results
from faultbook.settings.editing import record_settings
from faultbook.settings.loading import load_settings
from faultbook.stages import STAGES, run_stage_quietly
from faultbook.stages.report import assemble
from faultbook.stages.tables import read_tables
from faultbook.workspace.creating import init_workspace
from faultbook.workspace.period_choice import chosen_period
from faultbook.workspace.running import find_latest_quarter

Sources = Mapping[str, Any] | Sequence[Mapping[str, Any]]


def analyse(
    failures: GivenLog,
    errors: GivenLog | None = None,
    *,
    timezone: str | tzinfo,
    since: date | str | None = None,
    period: str | pd.Period | None = None,
    stations: GivenTable | None = None,
    returns: GivenTable | None = None,
    devices: GivenTable | None = None,
    actions: GivenTable | None = None,
    traffic: GivenTable | None = None,
    shifts: GivenTable | None = None,
    corrections: GivenTable | None = None,
    failure_sources: Sources = (),
    error_sources: Sources = (),
    **settings: Any,
) -> Results:
    """Return the results that a run would give for these logs, and leave no file behind.

    A log is a DataFrame, a file, a folder or a list of them. Each other table is a DataFrame or a
    file. A DataFrame is read like a spreadsheet with the same cells: its header is row 1, and a
    named index counts as a column. Times without a zone are in `timezone`.

    `since` is the first day that the logs cover, by default that of the first record. `period` is
    such as "2025Q4", by default the last quarter that they cover. Any other keyword is a section of
    params.yaml, such as `targets={"thr_per_h": 1e-7}`. `failure_sources` and `error_sources` stand
    for `failures.sources` and `errors.sources`, and `flow_graphs` takes paths.

    Raises FaultbookError with every fault, each with its row and column. Warns if some rows of a
    DataFrame do not count as records, or lie outside the time from `since` to the period's end.
    """
    tables = {
        "stations": stations,
        "returns": returns,
        "devices": devices,
        "actions": actions,
        "traffic": traffic,
        "shifts": shifts,
        "corrections": corrections,
    }
    changes = _plain_settings(
        settings
        | {
            "period": period,
            "failures": {"sources": _as_list(failure_sources)},
            "errors": {"sources": _as_list(error_sources)},
        }
    )
    with tempfile.TemporaryDirectory(prefix="faultbook-") as folder:
        root = Path(folder)
        files = InputFiles(root)
        try:
            with explaining_file_errors():
                # No default zone: a wrong one would move records across days and periods.
                init_workspace(root, timezone=str(timezone or None), since=since)
                files.add_log("failures", failures)
                if errors is not None:
                    files.add_log("errors", errors)
                for name, table in tables.items():
                    if table is not None:
                        files.add_table(name, table)
                graphs = [_add_graph(files, use) for use in _as_list(changes.get("flow_graphs"))]
                record_settings(root, changes | {"flow_graphs": graphs})
                _declare_registers(root, [name for name in tables if tables[name] is not None])
                results = _run_without_report(root)
                outside = _count_rows_outside(read_tables(root), results)
        except FaultbookError as error:
            traced = FaultbookError(map(files.trace_problem, error.problems))
            if " source" in str(traced):
                traced.add_note(words("dataframes.remedies"))
            raise traced from None
    _warn_of_uncounted_rows(results, outside, files)
    return results


def _run_without_report(root: Path) -> Results:
    """Run the stages as `faultbook run` does, but in this process, and stop before the pages."""
    settings = load_settings(root)
    if not chosen_period(settings, None, False, None):
        run_stage_quietly("fingerprint", root)
        run_stage_quietly("ingest_failures", root)
        record_settings(root, {"period": str(find_latest_quarter(root, settings))})
    problems: list[Problem] = []
    for stage in STAGES:
        is_reading = stage.startswith("ingest")
        if stage == "report" or (problems and not is_reading):
            break
        try:
            run_stage_quietly(stage, root)
        except FaultbookError as error:
            problems += error.problems  # the other log is still read, so that its faults show too
    if problems:
        raise FaultbookError(dict.fromkeys(problems))
    results = assemble(root, load_settings(root))
    # A run's results have been through JSON, which turns a tuple into a list.
    return msgspec.json.decode(msgspec.json.encode(results), type=Results)


def _declare_registers(root: Path, names: Sequence[str]) -> None:
    """Say that each given register is one, where a run would take it for a stray log.

    Its faults are then listed, and it cannot be passed over with a mere warning.
    """
    settings = load_settings(root)
    known = side_files(root, settings.reading, (settings.failures, settings.errors)).values()
    record_settings(root, {f"reading.tables.{name}": {} for name in names if name not in known})


def _add_graph(files: InputFiles, use: object) -> dict[str, object]:
    entry = use if isinstance(use, dict) else {"file": use}
    return entry | {"file": files.add_graph(entry.get("file"))}


def _as_list(given: object) -> list[Any]:
    if given is None:
        return []
    return list(given) if isinstance(given, list | tuple) else [given]


def _plain_settings(settings: Mapping[str, object]) -> dict[str, Any]:
    """Turn NumPy's and pandas' values into those that params.yaml can hold."""

    def plain(value: object) -> object:
        if isinstance(value, datetime) and value.time() == time() and not value.tzinfo:
            return str(value.date())
        if isinstance(value, np.generic | np.ndarray | pd.Index):
            return value.tolist()
        return dict(value.items()) if isinstance(value, Mapping | pd.Series) else str(value)

    return dict(json.loads(json.dumps(settings, default=plain)))


def _count_rows_outside(tables: Tables, results: Results) -> Counter[str]:
    """Count each file's records that began before `since` or after the period."""
    end = pd.Timestamp(results.stations[0].history.end)
    since = pd.Timestamp(results.since).tz_localize(
        results.timezone, ambiguous=True, nonexistent="shift_forward"
    )
    outside: Counter[str] = Counter()
    for log in (tables.failures, tables.errors):
        if log is not None:
            outside.update(log["file"][(log["start"] < since) | (log["start"] >= end)])
    return outside


def _warn_of_uncounted_rows(results: Results, outside: Counter[str], files: InputFiles) -> None:
    """Warn at once, since nobody reads a report's accounting in a notebook."""
    for account in results.accounting.files:
        origin = files.origins.get(account.file)
        if origin is None or origin.index is None:
            continue
        name, rows = origin.name, len(origin.index)
        if account.used < rows:
            text = words("dataframes.uncounted", name=name, used=account.used, rows=rows)
            warnings.warn(text, stacklevel=3)
        if outside[account.file]:
            span = {"since": results.since, "period": results.period}
            text = words("dataframes.outside", name=name, count=outside[account.file], **span)
            warnings.warn(text, stacklevel=3)
