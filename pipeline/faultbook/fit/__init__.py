"""Estimates the rates and distributions from what was observed, and tests them.

In: the `Evidence` and the shift table. Out: `Fitted`, with λ, μ and their tests, and no verdict.
Start at `run.fit_network`, which calls station.py for each station, and then network/.
"""
