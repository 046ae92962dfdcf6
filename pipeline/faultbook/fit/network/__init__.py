"""Compares the stations with each other, and sums them up as a network.

In: each station's fit and timelines, and the table of shifts. Out: `results.network.Network`, and
each station's standing. Start at `comparison.study_network`.
"""
