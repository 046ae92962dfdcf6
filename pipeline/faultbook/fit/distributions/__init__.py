"""Fits five distributions to a sample of durations, tests each, and chooses one.

In comes a `Sample` (sample.py): durations that may be censored, rounded, counted, inspected or
first seen late. Out goes a `LawStudy` (results/laws.py). Start at `study_laws` in study.py, or at
`fit_durations` in durations.py, which checks a user's lists first.

| Step | Modules |
|---|---|
| How were the times written? | resolution, heaps |
| The families | family, location_scale, gamma, gamma_tails |
| The estimates | prepared, likelihood, cuts, existence, newton, estimate |
| Their limits | region, limits |
| The tests | bootstrap, goodness_*, cells, censoring, lattice, pearson |
| Groups, and points to draw | groups, plot, turnbull |

The fitting works on hundreds of simulated samples at once, which is why it is not SciPy's.
"""
