"""Builds the validated tables from a few words each."""

from dataclasses import replace
from functools import cache

import pandas as pd
from msgspec.structs import replace as replace_fields

from faultbook.assess.run import assess_network
from faultbook.devices.run import study_devices
from faultbook.evidence.equipment.sizes import StationSize
from faultbook.evidence.run import gather_evidence
from faultbook.evidence.timelines.logs import Tables
from faultbook.findings.attention import judge_standing
from faultbook.findings.gate import Gate
from faultbook.findings.run import draw_findings
from faultbook.fit.run import fit_network
from faultbook.results.notice_groups import condense_notices
from faultbook.settings.params import Settings
from faultbook_schemas import RECORDS, SHIFTS, STATIONS, declarations
from faultbook_schemas.tables import contract


def record(start, end=None, station="A", **more):
    """Local times. A date with no time is known only to the day."""
    given = {"station": station, "start": start, "end": end}
    days = {"start_day_only": len(start) == 10, "end_day_only": end is not None and len(end) == 10}
    return given | days | more


def dangerous(start, end=None, **more):
    return record(start, end, **more) | {"class": "dangerous"}


def records(rows, zone="UTC"):
    plain = {"open": False, "from_duration": False, "class": "protective", "file": "log.csv"}
    filled = [plain | {"row": number} | row for number, row in enumerate(rows, 2)]
    table = pd.DataFrame(filled, columns=list(RECORDS.columns))
    for column in ("start", "end", "notified", "arrived"):
        local = pd.to_datetime(table[column], format="ISO8601")
        table[column] = local.dt.tz_localize(zone).dt.tz_convert("UTC")
    return table.astype({name: str(column.dtype) for name, column in RECORDS.columns.items()})


def _table(schema, rows):
    filled = [{"file": "table.csv", "row": number} | row for number, row in enumerate(rows, 2)]
    table = pd.DataFrame(filled, columns=list(schema.columns))
    return table.astype({name: str(column.dtype) for name, column in schema.columns.items()})


def shift_table(rows):
    return _table(SHIFTS, rows)


def declared(first, last, book="complete", station=None, **more):
    """A line of the returns."""
    line = {"station": station, "from": first, "to": last, "book": book}
    return line | {"author": "Safety office", "date": "2026-01-08"} | more


def fitted(
    failures,
    errors=None,
    *,
    register=(),
    shifts=(),
    returns=(),
    questions=(),
    sizes=None,
    zone="UTC",
    since="2025-01-01",
    period="2025Q1",
    draft_until=None,
    samples=39,
    **observation,
):
    tables = Tables(
        failures=records(failures, zone),
        errors=None if errors is None else records(errors, zone),
        stations=_table(STATIONS, register),
        returns=_table(contract(declarations.RETURN), returns),
        shifts=shift_table(shifts),
    )
    settings = Settings(
        timezone=zone,
        since=since,
        period=period,
        draft_until=draft_until,
        observation=observation,
        statistics={"bootstrap_samples": samples},
        assumptions={"diagnosis_h": 0},
    )
    evidence, _ = gather_evidence(tables, settings, questions)
    if sizes:
        given = [StationSize(0, None, sizes.get(station.name)) for station in evidence.stations]
        evidence = replace(evidence, sizes=given)
    return fit_network(evidence, tables.shifts, settings)


@cache
def _no_devices():
    tables = Tables(records(at_hours([1])), traffic=_table(contract(declarations.TRAFFIC_SPAN), []))
    settings = Settings(timezone="UTC", period="2025Q1")
    return replace_fields(
        study_devices(*gather_evidence(tables, settings), tables, settings), devices=[], notices=[]
    )


def concluded(fits, settings, graphs=None):
    """The findings on stations alone."""
    assessed = assess_network(fits, settings, graphs or {})
    return draw_findings(fits, assessed, _no_devices(), settings)


def machine(failures, **settings):
    """The first station's equipment, over its history."""
    return fitted(failures, **settings).stations[0].history.machine


def at_hours(hours, length_h=1.0, station="A", origin="2025-01-01", **more):
    """Records that begin these many hours after the origin."""

    def text(hour):
        return str((pd.Timestamp(origin) + pd.Timedelta(hours=hour)).round("s"))

    return [record(text(hour), text(hour + length_h), station, **more) for hour in hours]


def codes(result):
    return [notice.code for notice in condense_notices(result.notices)]


def flags(fit):
    return judge_standing(fit, Gate(), 0.05).flags
