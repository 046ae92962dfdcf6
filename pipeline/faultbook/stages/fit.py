"""Stage: validated tables to parameters and tests."""

from pathlib import Path

from faultbook.conventions import layout
from faultbook.evidence.timelines.logs import Tables
from faultbook.results.accounting import Accounting
from faultbook.results.storage import load, save
from faultbook.settings.loading import load_settings
from faultbook.stages.accounts import joined
from faultbook.stages.people import people_of
from faultbook.stages.station_sizes import station_sizes
from faultbook.stages.tables import read_table


def run(root: Path) -> None:
    # Not at the top: the devices stage reads these tables too, and needs none of the fitting.
    from faultbook.fit.run import fit_network

    paths = (layout.FAILURES_ACCOUNTING, layout.ERRORS_ACCOUNTING)
    accounting = joined([load(Accounting, root / path) for path in paths])
    questions = people_of(root).hidden_in_accounting(accounting).open_questions or []
    fitted = fit_network(read_tables(root), load_settings(root), questions, station_sizes(root))
    save(fitted, root / layout.FITTED)


def read_tables(root: Path) -> Tables:
    files = load(Accounting, root / layout.ERRORS_ACCOUNTING).files
    errors_logged = any(file.role == "errors" for file in files)
    return Tables(
        failures=read_table(root, layout.FAILURES),
        errors=read_table(root, layout.ERRORS) if errors_logged else None,
        stations=read_table(root, layout.STATIONS),
        returns=read_table(root, layout.RETURNS),
        devices=read_table(root, layout.DEVICES),
        shifts=read_table(root, layout.SHIFTS),
    )
