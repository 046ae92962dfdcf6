"""Joins the row accountings of several tables."""

from collections.abc import Sequence
from pathlib import Path

from faultbook.conventions import layout
from faultbook.results.accounting import Accounting
from faultbook.results.storage import load
from faultbook.stages.people import people_of


def read_accounting(root: Path) -> Accounting:
    """Return the accounting of both logs, with people's names hidden."""
    paths = (layout.FAILURES_ACCOUNTING, layout.ERRORS_ACCOUNTING)
    accounting = joined([load(Accounting, root / path) for path in paths])
    return people_of(root).hide_in_accounting(accounting)


def joined(accounts: Sequence[Accounting]) -> Accounting:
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
