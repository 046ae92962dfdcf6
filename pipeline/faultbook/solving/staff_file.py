"""A staff structure for the ergatic model, from a file of its own or from `assumptions.staff`."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike
from ruamel.yaml import YAML

from faultbook.messages.problems import refusal
from faultbook.models import ergatic
from faultbook.settings.assumptions import Assumption, Member, Staff
from faultbook.settings.loading import load_section
from faultbook.settings.yaml_file import read_yaml


def read_staff(path: Path, logged_rate_per_h: ArrayLike | None) -> ergatic.Participant:
    """Read a staff structure. Members with no rate of their own take `logged_rate_per_h`."""
    staff = load_section(Staff, path, str(path), "structure")

    def rate(member: Member) -> ArrayLike:
        if isinstance(member.rate_per_h, Assumption):
            return member.rate_per_h.value
        if logged_rate_per_h is None:
            lines = _members_with_lines(staff, read_yaml(path, str(path), YAML()))
            row = next(line for other, line in lines if other is member)
            raise refusal("structure.no_rate", file=str(path), row=row)
        return logged_rate_per_h

    return to_participant(staff, rate)


def to_participant(member: Member, rate: Callable[[Member], ArrayLike]) -> ergatic.Participant:
    """Turn the settings' staff into the model's.

    `rate` is asked of each member that is no group, in the order in which they are written.
    """
    return ergatic.Participant(
        rate_per_h=0.0 if member.series or member.parallel else rate(member),
        count=member.count,
        enabled=member.enabled,
        series=[to_participant(inner, rate) for inner in member.series],
        parallel=[to_participant(inner, rate) for inner in member.parallel],
    )


def _members_with_lines(member: Member, written: Any) -> Iterator[tuple[Member, int | None]]:
    yield member, written.lc.line + 1 if written else None
    for kind in ("series", "parallel"):
        for place, inner in enumerate(getattr(member, kind)):
            yield from _members_with_lines(inner, written[kind][place])
