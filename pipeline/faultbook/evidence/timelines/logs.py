"""The validated tables, and a log's records by station."""

from dataclasses import dataclass, field
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from faultbook.conventions.names import name_key
from faultbook.evidence.timelines.records import Records


@dataclass(frozen=True)
class Tables:
    """They follow faultbook_schemas. `errors` is None where no error log is kept."""

    failures: pd.DataFrame
    errors: pd.DataFrame | None = None
    stations: pd.DataFrame = field(default_factory=pd.DataFrame)
    returns: pd.DataFrame = field(default_factory=pd.DataFrame)
    devices: pd.DataFrame = field(default_factory=pd.DataFrame)
    shifts: pd.DataFrame = field(default_factory=pd.DataFrame)
    actions: pd.DataFrame = field(default_factory=pd.DataFrame)
    traffic: pd.DataFrame = field(default_factory=pd.DataFrame)


class LogByStation:
    """A table of records, split by station."""

    def __init__(self, table: pd.DataFrame | None, zone: ZoneInfo, cutoff: float) -> None:
        self.exists = table is not None
        whole = Records.from_times([], []) if table is None else Records.from_table(table, zone)
        codes, spellings = pd.factorize(pd.Series([]) if table is None else table["station"])
        order = np.argsort(whole.start, kind="stable")
        whole, codes = whole[order], codes[order]
        self._past = whole.seen_at(cutoff)
        self.after = len(whole) - len(self._past)
        self.first = float(self._past.start.min(initial=np.inf))

        keys = [name_key(spelling) for spelling in spellings]
        self.names: dict[str, str] = {}  # each station as its earliest record spells it
        for code in pd.unique(codes).tolist():
            self.names.setdefault(keys[code], spellings[code])
        past_keys = pd.Series(np.array(keys, dtype=object)[codes[: len(self._past)]])
        self._rows = past_keys.groupby(past_keys).indices

    def __contains__(self, key: str) -> bool:
        """Tell whether the station has a record before the period's end."""
        return key in self._rows

    def records_at(self, key: str) -> Records:
        return self._past[np.asarray(self._rows.get(key, []), dtype=np.int64)]
