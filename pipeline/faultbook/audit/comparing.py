"""What changed from one report to another, and what that did to K_h."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import msgspec

from faultbook.audit.agreement import software_differences
from faultbook.audit.bundle import RESULTS
from faultbook.audit.records import (
    Record,
    RecordChanges,
    compare_records,
    present_name,
    read_records,
    under_aliases,
)
from faultbook.audit.setting_changes import comparable_settings, flatten
from faultbook.audit.side_changes import SideChange, side_changes
from faultbook.audit.verifying import check_bundle
from faultbook.audit.zips import open_bundle
from faultbook.conventions.periods import Period
from faultbook.messages.kinds import problem_kind
from faultbook.messages.problems import FaultbookError
from faultbook.results.adjustments import Adjustment
from faultbook.results.common import Parameter, Result
from faultbook.results.document import Results
from faultbook.results.safety import Station, Window
from faultbook.results.storage import read_results

KhModel = Callable[[Window, dict[str, Parameter]], float]

# Drawn or traced rather than read as figures.
_NO_FIGURES = {"rows", "inputs", "sensitivity", "by_diagnosis_h", "by_rest_h", "by_staff"}


class Change(Result, frozen=True, kw_only=True):
    """A named value in each bundle, or null where it has none. No station means the network."""

    station: str | None
    name: str
    old: Any
    new: Any


class KhMove(Result, frozen=True, kw_only=True):
    """A move in K_h by its causes: new - old = data + assumptions + software."""

    station: str
    window: Literal["history", "quarter"]
    old: float
    new: float
    data: float
    assumptions: float
    software: float


class Difference(Result, frozen=True, kw_only=True):
    """What differs between two reports.

    `reason` is the one that the new bundle gives, and `files` compares the inputs' hashes.

    `verdicts` are named by their question. `old_end` is the first day after the old report.
    """

    old: str
    new: str
    reason: str | None
    invented: bool
    files: list[Change]
    records: RecordChanges
    stations_added: list[str]
    stations_removed: list[str]
    side_tables: list[SideChange]
    assumptions: list[Change]
    settings: list[Change]
    software: list[str]
    figures: list[Change]
    k_h: list[KhMove]
    verdicts: list[Change] = []
    stations_renamed: dict[str, str] = {}
    old_end: str | None = None
    adjustments_added: list[Adjustment] = []  # or changed in what they touch or decide
    adjustments_removed: list[Adjustment] = []


@dataclass(frozen=True)
class Edition:
    """A report with the records behind it, under the name that a comparison gives it."""

    name: str
    reason: str | None
    results: Results
    records: list[Record]


def read_edition(bundle: Path) -> Edition:
    """Read a bundle, a folder or a zip, which must be intact."""
    with open_bundle(bundle) as folder:
        check = check_bundle(folder, given=bundle)
        faults = [
            msgspec.structs.replace(problem, file=str(bundle / (problem.file or "")))
            for problem in check.problems
            if not problem_kind(problem.kind).has("files_intact")
        ]
        if faults:
            raise FaultbookError(faults)
        results = read_results(folder / RESULTS)
        return Edition(str(check.name), check.reason, results, read_records(folder))


def compare_editions(old: Edition, new: Edition, k_h_at: KhModel) -> Difference:
    """Compare two reports. A station that was renamed in between is one station."""
    was, now = old.results, new.results
    after = {station.station: station for station in now.stations}
    renamed = _find_renamed(was, now)
    before = {renamed.get(station.station, station.station): station for station in was.stations}
    both = [name for name in after if name in before]
    hashes = [{f.file: f.sha256 for f in results.provenance.inputs} for results in (was, now)]
    adjusted = [
        msgspec.structs.replace(one, station=renamed.get(one.station or "", one.station))
        for one in was.adjustments or ()
    ]
    return Difference(
        old=old.name,
        new=new.name,
        reason=new.reason,
        invented=was.invented or now.invented,
        files=_changed_values(None, *hashes),
        records=compare_records(under_aliases(old.records, renamed), new.records),
        stations_added=[name for name in after if name not in before],
        stations_removed=[name for name in before if name not in after],
        side_tables=list(side_changes(was, now, renamed)),
        assumptions=_assumption_changes(was, now),
        settings=_changed_values(None, *comparable_settings(was.provenance, now.provenance)),
        software=software_differences(was.provenance, now.provenance),
        figures=[
            c
            for n in both
            for c in _changed_values(n, _flat_figures(before[n]), _flat_figures(after[n]))
        ],
        k_h=[s for n in both for s in _split_k_h_moves(before[n], after[n], was, now, k_h_at)],
        verdicts=_verdict_changes(was, now, renamed),
        stations_renamed=renamed,
        adjustments_added=_list_lacking(now.adjustments or [], adjusted, _describe_effect),
        adjustments_removed=_list_lacking(adjusted, now.adjustments or [], _describe_source),
        old_end=str(Period.parse(was.period).end),
    )


def _list_lacking(
    own: list[Adjustment], others: list[Adjustment], describe: Callable[[Adjustment], object]
) -> list[Adjustment]:
    """List the adjustments of one report that the other has not, as far as `describe` tells."""
    known = set(map(describe, others))
    return [one for one in own if describe(one) not in known]


def _describe_source(one: Adjustment) -> object:
    """Describe who set what. A source's number changes whenever a book is added."""
    name = (one.setting or "").rpartition(".")[2]
    return one.kind, one.station, one.log, name, one.author, one.reason


def _describe_effect(one: Adjustment) -> object:
    """Describe what is at stake. A filter's rows grow with every period, which is no change."""
    return _describe_source(one), one.dangerous, one.new, *one.decides


def _find_renamed(was: Results, now: Results) -> dict[str, str]:
    """Find the stations with a new name. Two that were merged are no rename."""
    aliases = now.provenance.settings.get("reading", {}).get("aliases", {})
    names = {one.station: present_name(one.station, aliases) for one in was.stations}
    taken = list(names.values())
    return {old: new for old, new in names.items() if old != new and taken.count(new) == 1}


def _verdict_changes(was: Results, now: Results, renamed: Mapping[str, str]) -> list[Change]:
    """List each answer that differs: the network's first, and then each station's."""

    def statuses(results: Results) -> dict[tuple[str | None, str], str]:
        answers = results.answers or []
        found: dict[tuple[str | None, str], str] = {(None, a.question): a.status for a in answers}
        for answer in answers:
            for one in answer.stations:
                found[renamed.get(one.station, one.station), answer.question] = one.status
        return found

    if was.answers is None:  # its release gave none
        return []
    old, new = statuses(was), statuses(now)
    return [
        Change(station=key[0], name=key[1], old=old.get(key), new=new.get(key))
        for key in {**new, **old}
        if old.get(key) != new.get(key)
    ]


def _split_k_h_moves(
    before: Station, after: Station, was: Results, now: Results, k_h_at: KhModel
) -> Iterator[KhMove]:
    """Split each move in K_h into the parts of the data, the assumptions and the software.

    K_h is near a product, so each cause gets its mean effect over both orders of change.
    """
    name = after.station
    assumed = [r.assumptions | r.station_assumptions.get(name, {}) for r in (was, now)]
    for window in ("history", "quarter"):
        logged: list[Window] = [getattr(station, window) for station in (before, after)]
        figures = [data.mmi.k_h.value for data in logged if data.mmi]
        if len(figures) < 2:  # a period with no up time has no K_h
            continue
        old, new = figures
        (neither, assumptions_only), (data_only, both) = (
            [k_h_at(data, assumptions) for assumptions in assumed] for data in logged
        )
        if old != new or assumptions_only != neither or data_only != neither:
            # What today's model does not reproduce of the sealed figures, beyond rounding.
            software = (new - both) - (old - neither)
            yield KhMove(
                station=name,
                window=window,
                old=old,
                new=new,
                data=((data_only - neither) + (both - assumptions_only)) / 2,
                assumptions=((assumptions_only - neither) + (both - data_only)) / 2,
                software=software if abs(software) > 1e-12 * max(old, new) else 0.0,
            )


def _assumption_changes(was: Results, now: Results) -> list[Change]:
    def assumptions_at(results: Results, station: str | None) -> dict[str, Any]:
        settings = results.provenance.settings
        own = results.station_assumptions.get(station or "", {})
        values: dict[str, Any] = {
            name: {"value": p.value, "low": p.lower, "high": p.upper, "source": p.source}
            for name, p in (results.assumptions | own).items()
        }
        staff = settings.get("station_assumptions", {}).get(station, {}).get("staff")
        return values | {"staff": staff or settings.get("assumptions", {}).get("staff")}

    changes = _changed_values(None, assumptions_at(was, None), assumptions_at(now, None))
    everywhere = [(change.name, change.old, change.new) for change in changes]
    for station in sorted({*was.station_assumptions, *now.station_assumptions}):
        own = _changed_values(station, assumptions_at(was, station), assumptions_at(now, station))
        changes += [c for c in own if (c.name, c.old, c.new) not in everywhere]
    return changes


def _flat_figures(station: Station) -> dict[str, Any]:
    windows = msgspec.to_builtins({"history": station.history, "quarter": station.quarter})
    return dict(flatten(windows, _NO_FIGURES))


def _changed_values(
    station: str | None, old: Mapping[str, Any], new: Mapping[str, Any]
) -> list[Change]:
    return [
        Change(station=station, name=name, old=old.get(name), new=new.get(name))
        for name in {**new, **old}
        if old.get(name) != new.get(name)
    ]
