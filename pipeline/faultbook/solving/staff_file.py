"""Reads a staff structure from YAML, in the form that `assumptions.staff` has in params.yaml."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from faultbook.models.arrays import Array
from faultbook.models.ergatic import Member
from faultbook.solving.yaml_entry import Entry

_MOST_ENTRIES = 1000
_DEEPEST = 30
_MOST_ALIKE = 1_000_000
_KINDS = ("rate_per_h", "series", "parallel")


def read_staff(path: Path, logged_rate_per_h: Array | None) -> Member:
    """Members with no rate of their own take `logged_rate_per_h`."""
    top = Entry.read(path, str(path), "structure")
    staff = _member(top, logged_rate_per_h, _DEEPEST, iter(range(_MOST_ENTRIES, 0, -1)))
    if not staff.head_count:
        raise top.fault("has no member that is switched on", "Set enabled: true on at least one.")
    return staff


def _member(entry: Entry, logged: Array | None, depth: int, budget: Iterator[int]) -> Member:
    # YAML aliases can make a short file endless.
    if not depth or not next(budget, 0):
        raise entry.fault(f"is past the limit of {_MOST_ENTRIES} entries or {_DEEPEST} levels")
    parts = entry.fields([], ["name", "count", "enabled", *_KINDS])
    if sum(kind in parts for kind in _KINDS) > 1:
        raise entry.fault("must have only one of rate_per_h, series and parallel")
    count = parts["count"].number(_MOST_ALIKE) if "count" in parts else 1
    if count < 1 or count % 1:
        raise parts["count"].fault("must be a whole number, 1 or more")
    member = Member(count=int(count), enabled="enabled" not in parts or parts["enabled"].switch())
    for kind in ("series", "parallel"):
        if kind in entry.value:
            if not entry.value[kind]:
                raise entry.fault(f"has an empty {kind} group")
            group = [_member(e, logged, depth - 1, budget) for e in parts[kind].items("member")]
            return (
                replace(member, series=group)
                if kind == "series"
                else replace(member, parallel=group)
            )
    rate = parts.get("rate_per_h")
    if rate and isinstance(rate.value, dict):
        rate = rate.fields(["value"], ["low", "high", "source"])["value"]
    if rate and rate.value != "logged":
        return replace(member, rate_per_h=rate.number())
    if logged is None:
        raise entry.fault("has no rate", "Give it a rate_per_h, or give --error-rate.")
    return replace(member, rate_per_h=logged)
