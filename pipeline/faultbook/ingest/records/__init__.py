"""Turns a table's rows into records of failures and errors.

In comes the table of one file. Out comes a `Book`: its records, and the table with its bad rows,
warnings and open questions.

Start at `book.read_book`. It calls one module for each part of a record: `sides.py` for the class,
`stations.py`, `spans.py` for the times, and `labels.py` for the device and the cause.
"""
