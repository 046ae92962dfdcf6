"""Every device, type, make and action, and the network month by month."""

from collections.abc import Iterator, Sequence
from datetime import date

from msgspec.structs import replace

from faultbook.conventions.periods import YEAR_H
from faultbook.report.cells import down_hours, if_known, known_down_time, range_cell
from faultbook.report.directory import DEVICES_ON_SCREEN, Directory
from faultbook.report.document import (
    Block,
    Cell,
    Label,
    Number,
    Outcome,
    Reach,
    Section,
    Table,
    Tested,
)
from faultbook.report.words import Words, columns, noted_column
from faultbook.results.devices import Action, Claim, Device, DeviceType, FailureWindow, Maintenance
from faultbook.results.document import Results

_LOSSES = columns("number", "down_time", "delay_min") + columns(
    "number", "trains", "cancelled", "cost", reach="workbook"
)
_RATES = columns("range", "per_unit_year", "mtbf", "mttr")
_DEVICES = (
    noted_column("device", "type")
    + columns("text", "station")
    + columns("text", "make", reach="workbook")
    + columns("number", "failures", "not_own", "expected_of_like")
    + columns("number", "episodes", "q_value", reach="screen")
    + _RATES
    + _LOSSES
    + columns("number", "repeats", "failures_in_period", "failures_in_history", reach="workbook")
    + columns("text", "rows", reach="screen")
)
_TYPES = (
    columns("text", "type", "window") + columns("number", "failures", "not_own") + _RATES + _LOSSES
)
_AGAINST_EQUIPMENT = (
    columns("text", "station")
    + columns("number", "units", "observed_count", "expected_count")
    + columns("range", "ratio")
    + _LOSSES
)
_PERIODS = (
    columns("text", "period")
    + columns("number", "failures", "wrong_side", "spad", "train_km")
    + _LOSSES
)
_CLAIMS = (
    noted_column("pooled", "grouping")
    + columns("number", "units", "failures", "not_counted", "unit_years")
    + columns("range", "mtbf", "dangerous_rate")
    + columns("number", "target")
    + noted_column("verdict", "reason")
)
_CHANNELS = columns("text", "station", "device") + columns(
    "number", "failures", "expected_count", "q_value"
)
_FACTORS = (
    columns("text", "level")
    + columns("number", "failures")
    + columns("range", "time_ratio")
    + columns("number", "q_value")
)
_ACTIONS = (
    columns("text", "id")
    + noted_column("station", "device")
    + noted_column("action", "owner")
    + columns("text", "due")
    + noted_column("status", "detail")
    + noted_column("effect", "evidence")
    + columns("text", "file", reach="workbook")
    + columns("number", "row", reach="workbook")
)
_ACTION_ORDER = ("overdue", "more", "open", "not_shown", "too_early", "fewer", "done")


def maintenance_section(w: Words, results: Results, directory: Directory) -> Section | None:
    upkeep = results.maintenance
    if not upkeep:
        return None
    devices = devices_table(w, "devices", results.devices, directory)
    blocks: list[Block] = [
        replace(devices, anchors=directory.device_anchors),
        _types(w, results.device_types),
        _stations(w, upkeep, directory),
        replace(claims_table(w, upkeep.claims), reach=_unless_in_report(upkeep.claims, 8)),
        *_small_tables(w, upkeep, directory),
        *_periods(w, upkeep),
        replace(
            actions_table(w, results.actions, directory, on_paper=300),
            reach=_unless_in_report(results.actions, 8),
        ),
    ]
    return Section("maintenance", w.say("section.maintenance"), blocks)


def type_name(w: Words, kind: str | None) -> str:
    return w.locale.group(kind) if kind else w.say("not_given")


def devices_table(w: Words, key: str, devices: Sequence[Device], directory: Directory) -> Table:
    def row(device: Device) -> list[Cell]:
        year, expected = device.trailing_year, device.expected
        places = (f"{r.file} [{r.sheet}]" if r.sheet else r.file for r in device.rows)
        rows = (
            f"{p}: {r.rows.replace(',', ', ')}" for p, r in zip(places, device.rows, strict=True)
        )
        return [
            Label(directory.name_of(device), type_name(w, device.type), marked=device.flagged),
            directory.station_label(device.station),
            device.make,
            year.failures,
            year.not_own or None,
            None if expected is None else Number(expected, 2),
            device.episodes,
            None if device.q_value is None else Tested(device.q_value),
            *_rates(year),
            *_losses(w, year),
            *(device.repeats, device.quarter.failures, device.history.failures),
            "; ".join(rows) or None,
        ]

    return w.table(key, _DEVICES, map(row, devices), limit=DEVICES_ON_SCREEN, on_paper=15)


def claims_table(w: Words, claims: Sequence[Claim]) -> Table:
    def row(claim: Claim) -> list[Cell]:
        by_mtbf = claim.group != "interlocking"
        name = w.locale.group(claim.name) if claim.group == "type" else claim.name
        target = claim.target and Number(claim.target, 12, unit="hours" if by_mtbf else "")
        return [
            Label(name, w.say(f"claim.{claim.group}")),
            claim.units,
            claim.failures,
            claim.not_own or None,
            claim.exposure_h / YEAR_H,
            range_cell(claim.mtbf_h, unit="hours") if by_mtbf else None,
            None if by_mtbf else range_cell(claim.lambda_per_h),
            target,
            _claim_verdict(w, claim),
        ]

    return w.table("claims", _CLAIMS, map(row, claims), limit=300, on_paper=100)


def actions_table(
    w: Words, actions: Sequence[Action], directory: Directory, on_paper: int
) -> Table:
    def row(action: Action) -> list[Cell]:
        late = w.say("actions.days_late", count=action.days_late) if action.days_late else ""
        detail = ", ".join(filter(None, (action.done and w.day(action.done), late)))
        status = w.say(f"action_status.{action.status}")
        device = directory.device_label(action.station, action.device)
        station = directory.station_label(action.station, action.device or "")
        return [
            action.id,
            replace(station, anchor=device.anchor) if device and device.anchor else station,
            Label(action.action, action.owner or ""),
            date.fromisoformat(action.due) if action.due else None,
            Label(status, detail, marked=action.status == "overdue"),
            _effect(w, action),
            *(action.file, action.row),
        ]

    ordered = sorted(actions, key=lambda a: a.done or "", reverse=True)
    ordered.sort(key=lambda a: _ACTION_ORDER.index(a.effect or a.status))
    return w.table("actions", _ACTIONS, map(row, ordered), limit=1000, on_paper=on_paper)


def _unless_in_report(rows: Sequence[object], few: int) -> Reach:
    return "paper" if len(rows) > few else "screen"


def _claim_verdict(w: Words, claim: Claim) -> Label | None:
    if not claim.status:
        return None
    reasons = [w.reason(reason) for reason in claim.withheld]
    if "bad_units" in claim.withheld:
        reasons.append(
            w.join_items([f"{unit.station}, {unit.device}" for unit in claim.bad_units], 3)
        )
    if claim.unit_hours_needed and claim.status == "not_shown" and not reasons:
        reasons = [
            w.say("claim.needed", count=w.locale.number(claim.unit_hours_needed / YEAR_H, 2))
        ]
    return Label(w.say(f"status.{claim.status}"), "; ".join(reasons), outcome=Outcome(claim.status))


def _effect(w: Words, action: Action) -> Label | None:
    if not action.effect:
        return None
    evidence = [w.reason(reason) for reason in action.withheld]
    test = action.test
    if test:
        predicted = w.locale.number(test.predicted.value, 2)
        evidence.insert(0, w.say("compared.since_action", count=test.after, predicted=predicted))
    text = w.say(f"effect.{action.effect}")
    good = Outcome("met") if action.effect == "fewer" else None
    return Label(text, "; ".join(evidence), marked=action.effect == "more", outcome=good)


def _rates(window: FailureWindow) -> list[Cell]:
    mtbf, mttr = if_known(window.mtbf_h, "hours"), if_known(window.mttr_h, "hours")
    return [if_known(window.failures_per_year), mtbf, mttr]


def _losses(w: Words, window: FailureWindow) -> list[Cell]:
    down = down_hours(w, *known_down_time(window))
    return [down, window.delay_min, window.trains, window.cancelled, window.cost]


def _types(w: Words, types: Sequence[DeviceType]) -> Table:
    rows = (
        (
            type_name(w, it.type),
            w.say(f"column.{title}"),
            window.failures,
            window.not_own or None,
            *_rates(window),
            *_losses(w, window),
        )
        for it in types
        for title, window in (
            ("window_quarter", it.quarter),
            ("window_trailing_year", it.trailing_year),
            ("history", it.history),
        )
    )
    return w.table("type_windows", _TYPES, rows, reach="screen", limit=300)


def _stations(w: Words, upkeep: Maintenance, directory: Directory) -> Table:
    ranked = sorted(upkeep.stations, key=lambda s: -(s.ratio.value if s.ratio else 0))
    rows = (
        (
            directory.station_label(s.station),
            *(s.units, s.observed, s.expected, if_known(s.ratio)),
            *_losses(w, s.history),
        )
        for s in ranked
    )
    return w.table("equipment", _AGAINST_EQUIPMENT, rows, limit=1000, on_paper=20, dense=True)


def _small_tables(w: Words, upkeep: Maintenance, directory: Directory) -> Iterator[Table]:
    channels = (
        (
            directory.station_label(c.station),
            Label(c.device, marked=c.flagged),
            *(c.failures, c.expected, Tested(c.q_value)),
        )
        for c in sorted(upkeep.channels, key=lambda channel: channel.q_value)
    )
    yield w.table("channel_comparison", _CHANNELS, channels, limit=300, on_paper=12, dense=True)
    factors = upkeep.restoration_factors
    reference = type_name(w, factors.reference_type)
    ratios = (
        (
            w.say(f"slower.{r.factor}", type=type_name(w, r.level), reference=reference),
            *(r.failures, range_cell(r.ratio), Tested(r.q_value)),
        )
        for r in factors.ratios
    )
    yield w.table("time_ratios", _FACTORS, ratios, limit=100, on_paper=12, dense=True)


def _periods(w: Words, upkeep: Maintenance) -> Iterator[Table]:
    tables: tuple[tuple[str, Reach], ...] = (("months", "paper"), ("course", "screen"))
    for name, reach in tables:
        rows = (
            (
                it.period,
                it.totals.failures,
                *(it.indicators.wrong_side, it.indicators.spad, it.indicators.train_km),
                *_losses(w, it.totals),
            )
            for it in reversed(getattr(upkeep, name))
        )
        yield w.table(f"totals_{name}", _PERIODS, rows, reach=reach, dense=True)
