"""Turns counts and hours into rates with limits.

In: one log's timeline, and the windows to report. Out: a `Process` for each window, with λ and μ.
Start at `windows.py`. `poisson.py` has the limits, and `dispersion.py` says how far to widen them.
"""
