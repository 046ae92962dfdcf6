"""The device log, joined with the stations and with the failure table's other columns."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from faultbook.devices.episodes import MarkedFailures, mark_episodes
from faultbook.evidence.equipment.device_log import DeviceLog
from faultbook.evidence.timelines.clock import Floats
from faultbook.evidence.timelines.stations import ObservedStation


@dataclass(frozen=True)
class DeviceBooks(DeviceLog):
    """What the devices step reads. `table` is the failure table, which Records.number indexes."""

    stations: Sequence[ObservedStation]
    table: pd.DataFrame
    repeat_within_h: float

    @cached_property
    def own_failures(self) -> MarkedFailures:
        """Give the failures that count against their devices."""
        return mark_episodes(self, self.failures.own, self.repeat_within_h)

    @cached_property
    def sure_failures(self) -> MarkedFailures:
        """Give those that would still count if theft, weather and power cuts were marked."""
        if not self.failures.maybe_outside.any():
            return self.own_failures
        sure = self.failures.own & ~self.failures.maybe_outside
        return mark_episodes(self, sure, self.repeat_within_h)

    def read_column(self, column: str) -> Floats:
        """Read a column of numbers or moments, for each record. Moments are in seconds."""
        values = self.table[column]
        if isinstance(values.dtype, pd.DatetimeTZDtype):
            values = (values - pd.Timestamp(0, tz="UTC")).dt.total_seconds().round()
        return values.to_numpy(dtype=float, na_value=np.nan)[self.records.number]
