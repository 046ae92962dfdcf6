"""Local times as instants, across clock changes."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np

from faultbook.ingest.cells.times import DAY_S
from faultbook.ingest.tables.table import Ints

_EPOCH = datetime(1970, 1, 1)


def offsets_s(local_s: Ints, zone: ZoneInfo) -> tuple[Ints, Ints]:
    """The offset of each local time by the clock before a change, and by the clock after it.

    The two differ only in a repeated hour, where the first is larger, and in a skipped one.
    """

    def offset(seconds: int, fold: int) -> int:
        moment = (_EPOCH + timedelta(seconds=seconds)).replace(fold=fold)
        return int((zone.utcoffset(moment) or timedelta()).total_seconds())

    days, which = np.unique(local_s // DAY_S, return_inverse=True)
    starts = (days * DAY_S).tolist()
    before = np.array([offset(start, 0) for start in starts], dtype=np.int64)[which]
    after = np.array([offset(start + DAY_S - 1, 1) for start in starts], dtype=np.int64)[which]
    for index in np.flatnonzero(before != after):
        before[index], after[index] = (offset(int(local_s[index]), fold) for fold in (0, 1))
    return before, after
