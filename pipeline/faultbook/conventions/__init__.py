"""What every step agrees on. Nothing here reads a log or works out a figure.

`layout.py` has the paths of a workspace, and is the place to start. `periods.py` has the reporting
periods, and `distributions.py` the list of distributions. `names.py` and `device_names.py` turn a
name into a key that is equal for all its spellings. `writing.py` writes a file safely.
"""
