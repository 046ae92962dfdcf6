"""The safety models, as pure mathematics: rates and times come in, and probabilities go out.

Inputs are numbers or NumPy arrays that broadcast, so one call solves many draws. Each model's file
begins with its formulas and its paper. Start at `mmi.py`, which gives K_a and K_h. `markov.py`,
`repair.py` and `arrays.py` hold what the models share.
"""
