"""What the reading of both logs found besides records: the rows' accounting, and people's names."""

from collections.abc import Sequence
from pathlib import Path

from faultbook.conventions import layout
from faultbook.ingest.records.people import People
from faultbook.results.accounting import Accounting
from faultbook.results.storage import load


def read_accounting(root: Path) -> Accounting:
    """Return the accounting of both logs, with people's names hidden."""
    paths = (layout.FAILURES_ACCOUNTING, layout.ERRORS_ACCOUNTING)
    accounting = join_accountings([load(Accounting, root / path) for path in paths])
    return read_people(root).hide_in_accounting(accounting)


def join_accountings(accounts: Sequence[Accounting]) -> Accounting:
    """Join the accountings of several tables into one."""
    # A file that feeds both logs gives its corrections and warnings twice.
    notices = {n.text: n for account in accounts for n in account.notices}
    questions = [one for account in accounts for one in account.open_questions or ()]
    return Accounting(
        files=[file for account in accounts for file in account.files],
        corrections=list(dict.fromkeys(c for account in accounts for c in account.corrections)),
        set_aside=[problem for account in accounts for problem in account.set_aside],
        notices=list(notices.values()),
        other_entries=[entries for account in accounts for entries in account.other_entries],
        open_questions=None if any(a.open_questions is None for a in accounts) else questions,
    )


def read_people(root: Path) -> People:
    """Return the people whom either log names, and whom no later stage may pass on.

    Each log hides its own names. Only a stage that has both logs can hide one's in the other.
    """
    paths = (root / layout.FAILURES_PEOPLE, root / layout.ERRORS_PEOPLE)
    return People.all_of(load(People, path) for path in paths if path.is_file())
