"""Tests whether events come at a steady rate, and predicts the next period's count.

In: the hours at risk before each event of one log. Out: the parts of `results.stability`.
Start at `trend.study_trend`. `watched.py` says which time may enter a trend.
"""
