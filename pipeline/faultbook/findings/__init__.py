"""Turns figures into conclusions: verdicts, flags, and what stands in their way.

In: the fits, the models' bounds and the devices' tests. Out: the `Findings`, which the report only
words and draws. Start at `run.draw_findings`. Each "met", "fewer" and "flagged" passes `gate.Gate`.
"""
