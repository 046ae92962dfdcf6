"""Reads the station register, raw/stations.csv."""

from pathlib import Path

import numpy as np
import pandas as pd

from faultbook.ingest.read_result import ReadTable, accounting_of
from faultbook.ingest.records.stations import one_spelling, station_name
from faultbook.ingest.side_tables import amounts, empty, finished, load_single
from faultbook.ingest.tables.headers import REGISTER
from faultbook.ingest.tables.moments import read_days
from faultbook.ingest.tables.table import Fate
from faultbook.settings.reading import Reading


def read_stations(workspace: Path, reading: Reading) -> ReadTable:
    loaded = load_single(workspace, "stations", REGISTER, reading)
    if loaded is None:
        return ReadTable(empty(REGISTER), accounting_of([], "stations"))
    table, lexicon = loaded
    names = table.meanings("station", lambda text: station_name(text, lexicon))
    named = names.astype(bool)
    table.refuse(~named & table.used, "no_value", "station")
    names[named] = one_spelling(names[named], reading.aliases)
    since, until = (read_days(table, n, lexicon, reading.date_order) for n in ("since", "until"))
    table.refuse(until < since, "ends_before_start", "until")
    staffed_h = amounts(table, "staffed_h_per_day", lexicon, in_hours=True)
    table.refuse((staffed_h <= 0) | (staffed_h > 24), "out_of_range", "staffed_h_per_day")
    interlocking = table.meanings(
        "interlocking", lambda text: None if lexicon.state(text) in ("blank", "unknown") else text
    )
    stations = pd.DataFrame(
        {
            "station": names,
            "since": since,
            "until": until,
            "interlocking": interlocking,
            "staffed_h_per_day": staffed_h,
        }
    )
    table.fate[np.flatnonzero(table.used)[stations[table.used].duplicated()]] = Fate.DUPLICATE
    repeated = stations["station"].where(table.used).duplicated().to_numpy() & table.used
    table.refuse(repeated, "repeated_station", "station")
    return finished(table, stations, "stations", reading)
