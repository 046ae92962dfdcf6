"""Chooses what should be done first, from conclusions that have passed the gate.

In: the `Findings`. Out: their `tasks`, in order. A task needs a dangerous event, a missed target,
an overdue action, an open failure or a tested finding, so no task at all is a good answer.
Start at `choosing.choose_tasks`.
"""
