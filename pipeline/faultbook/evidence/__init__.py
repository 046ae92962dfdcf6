"""Works out what was observed: which stations, for how long, with which records and doubts.

In: the validated tables and the settings. Out: the `Evidence`, which `fit` and `devices` both
read. Nothing is estimated here. Start at `run.gather_evidence`.
"""
