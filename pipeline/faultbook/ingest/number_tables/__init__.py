"""Reads columns of numbers from any table file, for `faultbook fit`.

In comes a file and the names of some columns; out goes a `NumberTable`. Start at `read_columns` in
columns.py. layout.py finds the header and the rows, and marks.py reads marks of censoring.
"""
