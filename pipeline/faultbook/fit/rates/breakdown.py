"""Failure records by device type and by cause."""

from collections.abc import Iterable

import numpy as np

from faultbook.conventions.names import name_key
from faultbook.evidence.timelines.clock import HOUR_S
from faultbook.evidence.timelines.outages import each_alone
from faultbook.evidence.timelines.timeline import Timeline
from faultbook.results.network import Breakdown, Share


def breakdown(timeline: Timeline, start: float) -> Breakdown:
    """Group the records begun from `start`. Each has its own down time, so overlaps count twice."""
    records = timeline.records[timeline.used & (timeline.records.start >= start)]
    alone, elapsed = each_alone(records, timeline.cutoff), timeline.service.time_before
    down_s = elapsed(alone.down_to) - elapsed(alone.down_from)

    def shares(names: Iterable[str | None]) -> list[Share]:
        codes: dict[str | None, int] = {}
        which = np.array([codes.setdefault(name, len(codes)) for name in names], dtype=np.int64)
        counts, hours = np.bincount(which), np.bincount(which, down_s) / HOUR_S
        rows = zip(codes, counts.tolist(), hours.tolist(), strict=True)
        return _sum_shares(Share(name=name, records=n, down_h=h) for name, n, h in rows)

    return Breakdown(devices=shares(records.device_type), causes=shares(records.cause))


def combine_breakdowns(parts: list[Breakdown]) -> Breakdown:
    return Breakdown(
        devices=_sum_shares(share for part in parts for share in part.devices),
        causes=_sum_shares(share for part in parts for share in part.causes),
    )


def _sum_shares(shares: Iterable[Share]) -> list[Share]:
    """Give one share for each name, however it is spelt, the most frequent first."""
    alike: dict[str, list[Share]] = {}
    for share in shares:
        alike.setdefault(name_key(share.name or ""), []).append(share)
    totals = [
        Share(
            name=max(group, key=lambda share: share.records).name,
            records=sum(share.records for share in group),
            down_h=sum(share.down_h for share in group),
        )
        for _, group in sorted(alike.items())
    ]
    return sorted(totals, key=lambda share: -share.records)
