"""Works out what was observed: which stations, for how long, and what was left out.

In: the validated tables and the settings. Out: the `Evidence`, which `fit` and `devices` both
read. Nothing is estimated here. Start at `run.gather_evidence`.
"""
