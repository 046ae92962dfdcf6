"""Words and draws the results. It decides nothing, and computes no statistic.

In: `Results`. Out: report.pdf, annex.pdf, report.html and report.xlsx. `short/` and `annex/` make
the blocks of document.py, `figures/` draws, and `writers/` makes the files. Start at `render`.
"""
