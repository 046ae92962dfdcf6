"""The tables between stages. pandera checks each as it is written, and again as it is read."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd
import pyarrow
from pandera.errors import SchemaErrors
from pyarrow import parquet

from faultbook.conventions import layout
from faultbook.evidence.timelines.logs import Tables
from faultbook.messages.catalogue import phrase
from faultbook.messages.problems import FaultbookError, Problem, problem, refusal
from faultbook.results.accounting import Accounting
from faultbook.results.storage import load
from faultbook.stages.accounts import read_people
from faultbook_schemas import declarations
from faultbook_schemas.tables import contract, dtype

DECLARED = {
    layout.FAILURES: declarations.RECORD,
    layout.ERRORS: declarations.RECORD,
    layout.STATIONS: declarations.STATION,
    layout.SHIFTS: declarations.SHIFT,
    layout.RETURNS: declarations.RETURN,
    layout.DEVICES: declarations.DEVICE,
    layout.ACTIONS: declarations.ACTION,
    layout.TRAFFIC: declarations.TRAFFIC_SPAN,
}
_MOST_PROBLEMS = 50


def write_table(root: Path, path: Path, table: pd.DataFrame) -> None:
    """Check a table against its schema and store it. A later release's columns may be absent."""
    unlogged = {
        field.name: pd.Series(index=table.index, dtype=dtype(field))
        for field in DECLARED[path].fields
        if field.added_later and field.name not in table
    }
    checked = _validate(table.assign(**unlogged) if unlogged else table, path)
    (root / path).parent.mkdir(parents=True, exist_ok=True)
    checked.to_parquet(root / path, index=False)


def read_tables(root: Path) -> Tables:
    files = load(Accounting, root / layout.ERRORS_ACCOUNTING).files
    errors_logged = any(file.role == "errors" for file in files)
    people = read_people(root)

    def read_for_print(path: Path, *, of_people: bool) -> pd.DataFrame:
        return people.hide_in_remarks(read_table(root, path), of_people=of_people)

    return Tables(
        failures=read_for_print(layout.FAILURES, of_people=False),
        errors=read_for_print(layout.ERRORS, of_people=True) if errors_logged else None,
        stations=read_table(root, layout.STATIONS),
        returns=read_table(root, layout.RETURNS),
        devices=read_table(root, layout.DEVICES),
        shifts=read_table(root, layout.SHIFTS),
        actions=read_for_print(layout.ACTIONS, of_people=True),
        traffic=read_table(root, layout.TRAFFIC),
    )


def read_table(root: Path, path: Path) -> pd.DataFrame:
    """Read and check a stored table, and hide people's names in a log.

    A log's texts are categories, since a string for each cell takes 700 MB a million rows.
    """
    try:
        texts = [f.name for f in parquet.read_schema(root / path) if "string" in str(f.type)]
        stored = parquet.read_table(root / path, read_dictionary=texts, use_threads=False)
    except (pyarrow.ArrowInvalid, FileNotFoundError):
        raise refusal("table_contract.unreadable", file=path.as_posix()) from None
    table = _validate(stored.to_pandas(ignore_metadata=True), path)
    # One log's text may name someone whom only the other log shows to be a person.
    is_log = DECLARED[path] is declarations.RECORD
    return read_people(root).hide_in_records(table) if is_log else table


def _validate(table: pd.DataFrame, path: Path) -> pd.DataFrame:
    declared = DECLARED[path]
    categories = declared is declarations.RECORD
    if table.empty and set(table) == set(declared.names()):
        # No row can break a rule, and pandera takes 45 ms to say so.
        return table.astype({field.name: dtype(field, categories) for field in declared.fields})
    try:
        return contract(declared, categories=categories).validate(table, lazy=True)
    except SchemaErrors as errors:
        raise FaultbookError(_schema_problems(errors.failure_cases, table, path)) from None


def _schema_problems(cases: pd.DataFrame, table: pd.DataFrame, path: Path) -> Iterator[Problem]:
    """Yield pandera's failures as problems, each at its row in the user's file if that is known."""
    of_a_row = (cases["schema_context"] == "DataFrameSchema") & cases["index"].notna()
    cases.loc[of_a_row, ["column", "failure_case"]] = None
    origins = table.reindex(columns=["file", "sheet", "row"])
    for case in cases.astype(object).drop_duplicates().head(_MOST_PROBLEMS).to_dict("records"):
        origin = origins[origins.index == case["index"]].dropna(subset=["file", "row"])
        file, sheet, row = origin.iloc[0] if len(origin) else (path.as_posix(), None, None)
        yield problem(
            "table_contract.broken",
            file=file,
            sheet=_cell_text(sheet),
            row=None if row is None else int(row),
            column=_cell_text(case["column"]),
            value=_cell_text(case["failure_case"]),
            remedy=None if len(origin) else phrase("problem.table_contract.unreadable.remedy"),
            table=path.as_posix(),
            rule=str(case["check"]),
        )


def _cell_text(cell: str | float | None) -> str | None:
    return None if pd.isna(cell) else str(cell)
