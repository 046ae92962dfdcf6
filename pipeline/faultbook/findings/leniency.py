"""Adjustments of judgement: lenient levels and stations, and changes since the last bundle."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from msgspec.structs import replace
from pydantic import BaseModel, ValidationError

from faultbook.conventions.names import name_key
from faultbook.ingest.ledger.entries import setting_adjustment
from faultbook.results.adjustments import Adjustment, AdjustmentKind
from faultbook.results.provenance import LastBundle
from faultbook.settings.assumptions import Assumption, Assumptions, Targets
from faultbook.settings.base import Signatures, find_signature
from faultbook.settings.params import Settings

# Below its default, each of these lets more be met.
_LEVELS: tuple[tuple[AdjustmentKind, str, str], ...] = (
    ("confidence", "targets", "confidence"),
    ("confidence", "statistics", "confidence"),
    ("significance", "statistics", "significance"),
    ("open_within", "observation", "open_within_h"),
)
# Of every other assumption, a higher value is the more lenient.
_LENIENT_IF_LOWER = (
    *("protective_error_rate_per_h", "stress_factor", "diagnosis_h"),
    *("beta", "mission_h", "shift_h"),
)


class Leniency(NamedTuple):
    """An adjustment, with the setting's place and the value that would undo it."""

    adjustment: Adjustment
    section: str
    name: str
    former: object


def list_leniencies(settings: Settings, last_bundle: LastBundle | None) -> Iterator[Leniency]:
    """Yield what is more lenient than the default or the network, and what has been changed."""
    for kind, section, name in _LEVELS:
        own = getattr(settings, section)
        default, value = type(own).model_fields[name].default, getattr(own, name)
        # A higher significance refutes a share sooner, but calls more actions effective.
        if value < default or (kind == "significance" and value != default):
            yield _note(kind, section, name, own.signed, default, value)
    if last_bundle:
        with suppress(ValidationError):  # the bundle's release allowed what this one does not
            yield from _list_changes(settings, last_bundle.settings)
    yield from _list_lenient_stations(settings)


def undo_leniencies(settings: Settings, leniencies: list[Leniency]) -> Settings:
    for one in leniencies:
        station = one.adjustment.station
        if station:
            by_key = {name_key(name): own for name, own in settings.station_assumptions.items()}
            own = by_key.get(name_key(station), Assumptions())
            by_key[name_key(station)] = own.model_copy(update={one.name: one.former})
            settings = settings.model_copy(update={"station_assumptions": by_key})
        else:
            section = getattr(settings, one.section).model_copy(update={one.name: one.former})
            settings = settings.model_copy(update={one.section: section})
    return settings


def _list_changes(settings: Settings, sealed: Mapping[str, Any]) -> Iterator[Leniency]:
    """Yield the targets and assumptions that differ from the sealed ones, except new targets."""
    targets, assumptions = Targets(**sealed["targets"]), Assumptions(**sealed["assumptions"])
    for name, former, value in _list_differences(targets, settings.targets):
        if former not in (None, {}):
            yield _note("target", "targets", name, settings.targets.signed, former, value)
    if "shift_risk" in targets.model_fields_set - settings.targets.model_fields_set:
        risk, signed = targets.shift_risk, settings.targets.signed
        if risk == settings.targets.shift_risk:
            yield _note("target", "targets", "shift_risk", signed, risk, None)
    for name, former, value in _list_differences(assumptions, settings.assumptions):
        yield _note("assumption", "assumptions", name, settings.assumptions.signed, former, value)

    own = {name: Assumptions(**stated) for name, stated in sealed["station_assumptions"].items()}
    before = settings.model_copy(update={"assumptions": assumptions, "station_assumptions": own})
    stations = {name_key(name): name for name in (*own, *settings.station_assumptions)}
    for station in stations.values():
        was, now = before.assumptions_at(station), settings.assumptions_at(station)
        for name, former, value in _list_differences(was, now):
            shared = getattr(assumptions, name), getattr(settings.assumptions, name)
            if (former, value) != shared:
                section = f"station_assumptions.{station}"
                found = _note("assumption", section, name, now.signed, former, value)
                yield found._replace(adjustment=replace(found.adjustment, station=station))


def _list_lenient_stations(settings: Settings) -> Iterator[Leniency]:
    for station, stated in settings.station_assumptions.items():
        own, section = settings.assumptions_at(station), f"station_assumptions.{station}"
        for name, shared, value in _list_differences(settings.assumptions, own):
            if _may_be_more_lenient(name, value, shared):
                found = _note("station_assumption", section, name, stated.signed, shared, value)
                yield found._replace(adjustment=replace(found.adjustment, station=station))


def _may_be_more_lenient(name: str, value: object, than: object) -> bool:
    """Compare two values, and the worse ends of their ranges. Two staffs have no order."""
    if not (isinstance(value, Assumption) and isinstance(than, Assumption)):
        return True
    if name in _LENIENT_IF_LOWER:
        return value.value < than.value or value.ends[1] < than.ends[1]
    return value.value > than.value or value.ends[0] > than.ends[0]


def _list_differences(old: BaseModel, new: BaseModel) -> Iterator[tuple[str, object, object]]:
    def figures(value: object) -> object:
        return (value.value, value.ends) if isinstance(value, Assumption) else value

    for name, value in new:
        if name != "signed" and figures(getattr(old, name)) != figures(value):
            yield name, getattr(old, name), value


def _note(
    kind: AdjustmentKind, section: str, name: str, signed: Signatures, former: object, value: object
) -> Leniency:
    def number(given: object) -> float | None:
        given = given.value if isinstance(given, Assumption) else given
        return float(given) if isinstance(given, int | float) else None

    adjustment = setting_adjustment(kind, f"{section}.{name}", find_signature(signed, name))
    adjustment = replace(adjustment, old=number(former), new=number(value))
    return Leniency(adjustment, section, name, former)
