"""Accounts for every record and every hour that does not count, and says who decided that.

In: the observed network, the reader's ledgers and the last bundle. Out: the adjustments, the two
balances and the obstacles that follow. Start at `run.balance_evidence`; `putting_back` undoes it.
"""
