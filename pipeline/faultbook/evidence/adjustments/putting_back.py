"""The tables and the settings as they would be without some adjustments."""

from collections.abc import Container, Sequence
from dataclasses import replace
from datetime import date

import pandas as pd

from faultbook.conventions.names import name_key
from faultbook.evidence.adjustments.events import LOGS
from faultbook.evidence.adjustments.rows import list_places
from faultbook.evidence.timelines.clock import local
from faultbook.evidence.timelines.logs import Tables
from faultbook.evidence.timelines.stations import ObservedStation
from faultbook.ingest.ledger.entries import Entry, Place, ReceivedRow
from faultbook.results.adjustments import Adjustment
from faultbook.settings.observation import StationObservation
from faultbook.settings.params import Settings

_UNDONE: dict[str, dict[str, object]] = {
    "no_error_log": {"error_log": True},
    "out_of_service": {"out_of_service": []},
    "voted": {"voted": None},
}


def put_rows_back(tables: Tables, entries: Sequence[Entry], kinds: Container[str]) -> Tables:
    """Give each row the content that it had before the first adjustment of these kinds.

    A row that another kind takes out stays out.
    """
    for log in LOGS:
        own = [
            (e.adjustment.kind, row) for e in entries if e.adjustment.log == log for row in e.rows
        ]
        still_out = {row.place for kind, row in own if row.taken_out and kind not in kinds}
        rows: dict[Place, ReceivedRow] = {}
        for kind, row in own:
            if kind in kinds and row.readable and row.place not in still_out:
                rows.setdefault(row.place, row)
        if rows:
            table, received = getattr(tables, log), _as_table(list(rows.values()))
            if table is not None and len(table):
                others = table[[place not in rows for place in list_places(table)]]
                others = others.reindex(columns=received.columns).astype(received.dtypes)
                received = pd.concat([others, received], ignore_index=True)
            tables = replace(tables, **{log: received})
    return tables


def put_time_back(
    settings: Settings, adjustments: Sequence[Adjustment], stations: Sequence[ObservedStation]
) -> Settings:
    """Undo the stations' dates, closures and votes.

    A first or last day is undone only as far as records lie beyond it: the station may be new.
    """
    observation = settings.observation
    given = {name_key(name): entry for name, entry in observation.stations.items()}
    errors_since = {station.name: station.errors.since for station in stations}
    changes: dict[str, dict[str, object]] = {}
    for one in adjustments:
        if not one.station:
            continue
        own = changes.get(one.station, {}) | _UNDONE.get(one.kind, {})
        if one.kind == "until" and one.records:
            own["until"] = date.max
        elif one.kind.endswith("since") and one.records and one.first_day:
            own.setdefault("errors_since", local(errors_since[one.station], settings.zone).date())
            own["since" if one.log == "failures" else "errors_since"] = date.fromisoformat(
                one.first_day
            )
        if own:
            changes[one.station] = own
    if not changes:
        return settings
    for name, own in changes.items():
        entry = given.get(name_key(name), StationObservation())
        given[name_key(name)] = entry.model_copy(update=own)
    return settings.model_copy(
        update={"observation": observation.model_copy(update={"stations": given})}
    )


def _as_table(rows: Sequence[ReceivedRow]) -> pd.DataFrame:
    """Return the rows with the columns that a timeline reads."""
    names = ReceivedRow.__struct_fields__
    table = pd.DataFrame({name: [getattr(row, name) for row in rows] for name in names})
    for name in ("start", "end"):
        table[name] = pd.to_datetime(table[name].astype(float), unit="s", utc=True)
    table["class"] = table["dangerous"].map({True: "dangerous", False: "protective"})
    table["arrived"] = pd.Series(pd.NaT, index=table.index, dtype=table["start"].dtype)
    table = table.drop(columns=["dangerous", "taken_out", "readable", "passed_signal"])
    return table.assign(device_type=None, cause=None, missing_end=None)
