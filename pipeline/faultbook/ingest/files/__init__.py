"""Finds the files of raw/, and turns their bytes into sheets of text.

In comes a path. Out come `Sheet`s, in which every cell is tidy text and a date is ISO 8601.

Start at `opening.open_file`, which chooses a reader by the file's content. `folders.py` says which
files each log or table takes.
"""
