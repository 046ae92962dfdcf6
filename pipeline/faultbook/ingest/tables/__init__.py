"""Turns sheets into a table with named fields, in which each row is accounted for.

In come the sheets of one file and its source. Out comes a table of texts, corrected and filtered.

Start at `loading.load_table`. It finds the header and the records (`received.py`, `blocks.py`),
gives each column its field (`headers.py`, `positions.py`), and applies the corrections and filters.
`moments.py` then reads dates and times, a column at a time.
"""
