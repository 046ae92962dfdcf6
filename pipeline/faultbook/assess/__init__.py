"""Feeds each station's fitted parameters and the assumptions to the five models.

In: `Fitted` and the settings. Out: `Assessed`, which has the figures with their intervals, and
their bounds against the targets. It gives no verdict. Start at `station.assess_station`.
"""
