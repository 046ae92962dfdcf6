"""Works out each station's outages and hours in service.

In: the logs' records, the registers and the returns. Out: a `Timeline` for each log of each
station. Start at `stations.observe`; clock.py has the arithmetic of spans of time.
"""
