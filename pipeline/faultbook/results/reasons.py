"""Every reason to withhold a conclusion, and the kinds of conclusion that it leaves alone.

A reason withholds every kind that it does not spare, so whatever is forgotten here fails safe.
docs/verdicts.md gives the rule behind each.
"""

from collections.abc import Iterable
from typing import Literal, NamedTuple

# A station's figures against their targets. Those "alone" rest on no safe share.
HazardFigure = Literal["safety", "coupled", "logs_alone", "voted", "voted_alone"]
Figure = HazardFigure | Literal["availability", "rest"]
# The others: hours pooled over a type or make, or over a type of interlocking; an action that was
# followed by fewer failures; and a device, channel or station that stands out.
Conclusion = Figure | Literal["mtbf", "interlocking", "action", "flag"]

Reason = str  # a key of REASONS


class Withholding(NamedTuple):
    """`to_settle` is false for a reason that is itself the finding, and has no remedy."""

    spares: tuple[Conclusion, ...]
    to_settle: bool


# Failures that a book may lack cannot take away those that it has.
_FLAGS: tuple[Conclusion, ...] = ("flag",)
# These come of counted failures and hours, and of no model or assumption.
_COUNTS: tuple[Conclusion, ...] = ("mtbf", "interlocking", "action", "flag")
# These need no count of dangerous records: an assumed share stands in for it, or it does not enter.
_NOT_BY_CLASS: tuple[Conclusion, ...] = (
    *("safety", "coupled", "voted", "availability", "rest"),
    *("mtbf", "action", "flag"),
)

# Most serious first.
REASONS: dict[Reason, Withholding] = {
    "open_question": Withholding(_FLAGS, to_settle=True),
    "records_lost": Withholding(_FLAGS, to_settle=True),
    "unsigned_adjustment": Withholding(_FLAGS, to_settle=True),
    "book_missing": Withholding(_FLAGS, to_settle=True),
    "share_refuted": Withholding(("logs_alone", "voted_alone", *_COUNTS), to_settle=True),
    "recent": Withholding(_COUNTS, to_settle=False),
    "other_model": Withholding(_COUNTS, to_settle=False),
    "no_return": Withholding(_FLAGS, to_settle=True),
    "unknown_start": Withholding(_FLAGS, to_settle=True),
    "unconfirmed_time": Withholding(_FLAGS, to_settle=True),
    "unknown_down_time": Withholding(_COUNTS, to_settle=True),
    "no_error_log": Withholding(_COUNTS, to_settle=True),
    "unclassed": Withholding(_NOT_BY_CLASS, to_settle=True),
    "default_assumption": Withholding(_COUNTS, to_settle=True),
    "warning": Withholding((), to_settle=True),
    "unnamed_failures": Withholding((), to_settle=False),
    "units_differ": Withholding((), to_settle=False),
    "renumbered": Withholding((), to_settle=False),
    "put_down_to_others": Withholding((), to_settle=False),
    "other_action": Withholding((), to_settle=False),
    "mended": Withholding((), to_settle=False),
    "outside_cause": Withholding((), to_settle=False),
    "bad_units": Withholding((), to_settle=False),
    "what_if": Withholding((), to_settle=False),
}


def sort_reasons(reasons: Iterable[Reason]) -> list[Reason]:
    """Put the reasons in order, each once. One that is not declared raises a ValueError."""
    return sorted(set(reasons), key=list(REASONS).index)


def needs_settling(reason: Reason) -> bool:
    """Say whether the issuer has something to do about it. One of a later release may."""
    return reason not in REASONS or REASONS[reason].to_settle
