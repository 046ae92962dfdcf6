"""Reads and writes the lines of raw/corrections.csv.

In comes that file, or a user's answer about one row. Out come checked lines, or the file's new
content. tables/corrections.py applies the lines to a book.

Start at `reading.workspace_reader`.
"""
