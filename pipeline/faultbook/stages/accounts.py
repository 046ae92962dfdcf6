"""Joins the row accountings of several tables."""

from collections.abc import Sequence

from faultbook.results.accounting import Accounting


def joined(accounts: Sequence[Accounting]) -> Accounting:
    # A file that feeds both logs gives its corrections and warnings twice.
    notices = {n.text: n for account in accounts for n in account.notices}
    return Accounting(
        files=[file for account in accounts for file in account.files],
        corrections=list(dict.fromkeys(c for account in accounts for c in account.corrections)),
        set_aside=[problem for account in accounts for problem in account.set_aside],
        notices=list(notices.values()),
    )
