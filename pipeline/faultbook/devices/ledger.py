"""The device log, joined with the stations and with the failure table's other columns."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from faultbook.evidence.equipment.device_log import DeviceLog
from faultbook.evidence.timelines.clock import Floats
from faultbook.evidence.timelines.stations import ObservedStation


@dataclass(frozen=True)
class Ledger(DeviceLog):
    """`table` is the failure table, whose rows Records.number gives."""

    stations: Sequence[ObservedStation]
    table: pd.DataFrame

    def logged(self, column: str) -> Floats:
        """A column of numbers or moments, for each record. Moments are in seconds."""
        values = self.table[column]
        if isinstance(values.dtype, pd.DatetimeTZDtype):
            values = (values - pd.Timestamp(0, tz="UTC")).dt.total_seconds().round()
        return values.to_numpy(dtype=float, na_value=np.nan)[self.records.number]
