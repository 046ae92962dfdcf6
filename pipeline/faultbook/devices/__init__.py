"""Studies devices as units of their own: their rates, their restoration, and the actions on them.

In: the evidence and its device log, the registers and the settings. Out: `DeviceResults`, with
tests and no conclusions. Start at `run.study_devices`, then `episodes.py` and `comparison.py`.
"""
