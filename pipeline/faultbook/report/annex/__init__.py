"""The sections of the annex, which holds the evidence.

In: `Results`. Out: the sections and tables that `compose.annex_of` orders. Start at
`station.station_section`, which has one station's pages.
"""
