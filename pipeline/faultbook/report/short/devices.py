"""The worst devices, the repeats, the rates by type, and the trend."""

from collections.abc import Iterator
from functools import partial

from msgspec.structs import replace

from faultbook.conventions.periods import Period
from faultbook.report import figures
from faultbook.report.annex.maintenance import claims_table, type_name
from faultbook.report.cells import down_hours, if_known, known_down_time
from faultbook.report.directory import LONGEST_NAME, Directory
from faultbook.report.document import (
    Block,
    Cell,
    Column,
    Label,
    Number,
    Paragraph,
    Section,
    Shaded,
    Table,
)
from faultbook.report.markup import shorten
from faultbook.report.showing import word_p_value
from faultbook.report.words import Words, columns, noted_column
from faultbook.results.common import LogName
from faultbook.results.devices import Device, DeviceType, Maintenance
from faultbook.results.document import Results
from faultbook.results.network import NetworkTrend
from faultbook.results.trend_wording import list_trend_phrases

_ON_THE_MAP, _FLAGGED_ON_THE_MAP = 10, 15
_TOTALS = columns("number", "failures", "not_own", "expected_of_like", "down_time", "delay_min")
_TYPES = (
    columns("text", "type")
    + columns("number", "units", "failures", "not_own")
    + columns("range", "per_unit_year", "mtbf", "mttr")
    + columns("number", "down_time", "delay_min")
)


def devices_section(w: Words, results: Results, directory: Directory) -> Section:
    blocks: list[Block] = []
    upkeep = results.maintenance
    if upkeep:
        types = (_type_row(w, kind) for kind in results.device_types if _worth_a_row(kind))
        typed = any(kind.type for kind in results.device_types)
        blocks += [
            *_worst(w, results, upkeep, directory),
            w.heading("types"),
            *([] if upkeep.has_register or not typed else [w.paragraph("devices.no_register")]),
            w.table("types", _TYPES, types if typed else (), limit=100, on_paper=10),
            replace(claims_table(w, [c for c in upkeep.claims if c.status]), on_paper=8),
        ]
    network = results.network
    sentences = [trend_sentence(w, network.trend)] if network.trend else []
    high = [e.name for e in directory.entries if "high_rate" in e.station.attention]
    if high:
        key = "high_for_equipment" if upkeep and upkeep.has_register else "high_rate"
        sentences.append(w.say(f"devices.{key}", names=directory.stations(high, 6)))
    causes = partial(
        figures.pareto, network.quarter_breakdown, "causes", "records", w.period_name(w.period)
    )
    blocks += [
        w.heading("trend"),
        Paragraph(" ".join(sentences) or w.say("compared.no_trend_test")),
        w.figures(partial(figures.network_course, network.course), causes),
    ]
    return Section("devices", w.say("section.devices"), blocks)


def trend_sentence(w: Words, trend: NetworkTrend, log: LogName = "failures") -> str:
    """Give the logged counts, and then the test with its p-value."""
    left_out = w.join_items([shorten(name, LONGEST_NAME) for name in trend.left_out], 3)
    phrases = list_trend_phrases(trend, log, w.day, word_p_value(w, trend.p_value), left_out)
    return " ".join(one.in_language(w.locale.language) for one in phrases)


def _worst(
    w: Words, results: Results, upkeep: Maintenance, directory: Directory
) -> Iterator[Block]:
    failed = [device for device in results.devices if device.rank and device.device]
    if not failed:
        yield w.paragraph("devices.none_named" if upkeep.unnamed else "devices.no_failure")
        return
    flagged = [directory.device(d.station, d.device) for d in failed if d.flagged]
    if flagged:
        sentences = [w.say("compared.flagged", count=len(flagged), names=w.join_items(flagged, 4))]
    else:
        compared = any(device.q_value is not None for device in failed)
        key = "compared.none_flagged" if compared else "devices.not_compared"
        sentences = [] if any(device.withheld for device in failed) else [w.say(key)]
    shown = failed[: max(_ON_THE_MAP, min(len(flagged), _FLAGGED_ON_THE_MAP))]
    sentences += _tell_what_is_past(w, shown, directory)
    sentences += _qualify_comparison(w, failed, upkeep, directory)
    yield Paragraph(" ".join(sentences))
    yield _map(w, shown, upkeep, directory)
    yield Paragraph(" ".join(_repeats(w, failed, upkeep, directory)), w.say("devices.repeats_lead"))
    for rank in ("down_rank", "delay_rank"):
        top = sorted((d for d in failed if getattr(d, rank)), key=lambda d: getattr(d, rank))[:3]
        told = [f"{directory.device(d.station, d.device)} ({_loss(w, d, rank)})" for d in top]
        if told:
            yield Paragraph(f"{w.join_items(told)}.", w.say(f"devices.{rank}"))


def _tell_what_is_past(w: Words, shown: list[Device], directory: Directory) -> Iterator[str]:
    """Say why devices with many failures need no task: a closed station, or a cure."""
    closed = dict.fromkeys(d.station for d in shown if d.station in directory.closed)
    if closed:
        yield w.say("compared.closed", count=len(closed), names=directory.stations(closed, 3))
    # An action is in doubt if the failures may only be filed another way, as under a new number.
    doubted = {(a.station, a.device) for a in directory.actions.values() if a.withheld}
    cured = [
        directory.device(d.station, d.device)
        for d in shown
        if d.cured and not d.withheld and (d.station, d.device) not in doubted
    ]
    if cured:
        yield w.say("compared.cured", count=len(cured), names=w.join_items(cured, 3))


def _qualify_comparison(
    w: Words, failed: list[Device], upkeep: Maintenance, directory: Directory
) -> Iterator[str]:
    """Say which devices stand out and are not blamed, and what the comparison leaves out."""
    for reason in dict.fromkeys(d.withheld[0] for d in failed if d.withheld):
        names = [
            directory.device(d.station, d.device) for d in failed if d.withheld[:1] == [reason]
        ]
        yield w.say(
            "compared.withheld",
            count=len(names),
            names=w.join_items(names, 3),
            why=w.reason(reason),
        )
    untyped = sum(device.compared_with == "station" for device in failed)
    if untyped:
        yield w.say("compared.within_station", count=untyped)
    not_own = upkeep.scorecard.trailing_year.totals.not_own
    if not_own:
        yield w.say("compared.not_own", count=not_own)
    if upkeep.unnamed:
        yield w.say("devices.unnamed", count=upkeep.unnamed)


def _loss(w: Words, device: Device, rank: str) -> str:
    year = device.trailing_year
    if rank == "down_rank":
        return w.locale.duration(year.down_h or 0)
    return w.say("time.min", min=year.delay_min or 0.0)


def _map(w: Words, devices: list[Device], upkeep: Maintenance, directory: Directory) -> Table:
    most = max(max(device.by_month, default=0) for device in devices)

    def row(device: Device) -> list[Cell]:
        year = device.trailing_year
        name = directory.device_label(device.station, device.device, device.station)
        return [
            replace(name, text=f"●\u00a0{name.text}") if name and device.flagged else name,
            *(Shaded(count, most) for count in device.by_month or [0] * len(upkeep.months)),
            Number(year.failures, marked=device.flagged),
            year.not_own or None,
            None if device.expected is None else Number(device.expected, 2),
            down_hours(w, *known_down_time(year)),
            year.delay_min,
        ]

    table = w.table(
        "map", noted_column("device", "station") + _TOTALS, map(row, devices), on_paper=20
    )
    months = (Period.parse(month.period).month for month in upkeep.months)
    heads = [Column(w.say(f"month.short{month}"), "shaded") for month in months]
    return replace(table, columns=[table.columns[0], *heads, *table.columns[1:]])


def _repeats(
    w: Words, failed: list[Device], upkeep: Maintenance, directory: Directory
) -> Iterator[str]:
    repeats = upkeep.scorecard.trailing_year.repeats
    chance = w.locale.number(repeats.by_chance, 2)
    days = w.exact(upkeep.repeat_within_days)
    yield w.say(
        "devices.repeats", count=repeats.seen, total=repeats.failures, days=days, chance=chance
    )
    flagged = [device for device in failed if device.repeats_flagged]
    if repeats.above_chance or flagged:
        yield w.say("devices.above_chance" if repeats.above_chance else "compared.some_repeat")
        top = sorted(
            flagged or failed, key=lambda device: device.repeats_by_chance - device.repeats
        )[:3]
        told = [
            w.say(
                "devices.repeater",
                where=directory.device(d.station, d.device),
                count=d.repeats,
                chance=w.locale.number(d.repeats_by_chance, 2),
            )
            for d in top
            if d.repeats > max(d.repeats_by_chance, 1)
        ]
        if told:
            yield w.say("devices.repeaters", names=w.join_items(told))
    elif repeats.seen:
        yield w.say("compared.repeats_not_shown")


def _worth_a_row(kind: DeviceType) -> bool:
    return bool(kind.trailing_year.failures or kind.units)


def _type_row(w: Words, kind: DeviceType) -> list[Cell]:
    year = kind.trailing_year
    return [
        Label(type_name(w, kind.type)),
        kind.units,
        year.failures,
        year.not_own or None,
        if_known(year.failures_per_year),
        if_known(year.mtbf_h, "hours"),
        if_known(year.mttr_h, "hours"),
        down_hours(w, *known_down_time(year)),
        year.delay_min,
    ]
