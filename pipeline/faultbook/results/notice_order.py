"""Warnings by what they can change."""

from collections.abc import Iterable
from typing import get_args

from faultbook.messages.kinds import Weight, warning_kind
from faultbook.results.common import Notice


def weight(warning: Notice) -> Weight:
    """Say what acting on the warning can change. A "verdict" warning is never cut from a list."""
    return warning_kind(warning.code).weight


def by_weight(warnings: Iterable[Notice]) -> list[Notice]:
    """Sort the heaviest first. Those that can change a verdict take the order of their table."""

    def rank(warning: Notice) -> tuple[int, int]:
        kind = warning_kind(warning.code)
        return get_args(Weight).index(kind.weight), kind.rank if kind.weight == "verdict" else 0

    return sorted(warnings, key=rank)
