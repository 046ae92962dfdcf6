"""Accounts for every row that a setting or a correction takes out of a log, or changes.

No setting is trusted to say what it does. Each file is read as it was received, and again with one
more kind of setting each time; what differs between two readings is put down to that setting.

In: a log's books, as they were finally read. Out: its `Ledger`. Start at `run.keep_ledger`.
"""
