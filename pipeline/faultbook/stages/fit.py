"""Stage: validated tables to parameters and tests."""

from pathlib import Path

import pandas as pd
from pyarrow import parquet

from faultbook.conventions import layout
from faultbook.fit.run import fit_network
from faultbook.results.accounting import Accounting
from faultbook.results.storage import load, save
from faultbook.settings.loading import load_settings


def run(root: Path) -> None:
    settings = load_settings(root)
    files = load(Accounting, root / layout.ERRORS_ACCOUNTING).files
    errors_logged = any(file.role == "errors" for file in files)
    fitted = fit_network(
        _records(root / layout.FAILURES),
        _records(root / layout.ERRORS) if errors_logged else None,
        pd.read_parquet(root / layout.STATIONS),
        pd.read_parquet(root / layout.SHIFTS),
        zone=settings.zone,
        since=settings.since,
        period=settings.reporting_period,
        observation=settings.observation,
        statistics=settings.statistics,
    )
    save(fitted, root / layout.FITTED)


def _records(path: Path) -> pd.DataFrame:
    """With its texts as categories, since a string for each cell takes 700 MB a million rows."""
    texts = [field.name for field in parquet.read_schema(path) if "string" in str(field.type)]
    table = parquet.read_table(path, read_dictionary=texts, use_threads=False)
    records: pd.DataFrame = table.to_pandas(ignore_metadata=True)
    return records
