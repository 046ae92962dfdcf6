"""Tells how one file was understood, for `faultbook check` and the local page.

In comes a path. Out comes a `CheckedLog`, or a `Preview` that also has the rows as received.
Faults are returned and not raised, and nothing is written.

Start at `check.check_log`. `views.py` has the types that come out.
"""
