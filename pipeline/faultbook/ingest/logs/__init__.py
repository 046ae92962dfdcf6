"""Joins all the files of a log into one table of records.

In come a workspace and its settings. Out comes a `ReadTable`, or every problem at once.

Start at `reading.read_log`.
"""
