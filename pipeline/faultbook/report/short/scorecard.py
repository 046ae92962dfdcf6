"""The network's totals for the period, the same period a year earlier, and twelve months."""

from collections.abc import Callable, Mapping
from functools import partial

from msgspec.structs import replace

from faultbook.report.cells import down_hours, if_known, known_down_time
from faultbook.report.directory import Directory
from faultbook.report.document import Cell, Label, Number, Section, Table
from faultbook.report.words import Words, columns
from faultbook.results.devices import PhaseName, Scorecard, Scores
from faultbook.results.document import Results

Reader = Callable[[Scores], Cell]
_WINDOWS = ("quarter", "year_before", "trailing_year", "previous_year")
_LAYOUT = columns("text", "figure") + columns("range", *(f"window_{name}" for name in _WINDOWS))


def scorecard_section(w: Words, results: Results, directory: Directory) -> Section | None:
    upkeep = results.maintenance
    if not upkeep:
        return None
    rows: dict[str, Reader] = {
        "failures": lambda s: s.totals.failures,
        "down_time": lambda s: down_hours(w, *known_down_time(s.totals)),
        "availability": partial(_availability, results.availability_target),
        "mttr": lambda s: if_known(s.totals.mttr_h, "hours"),
        "response": partial(_within_target, w, "response"),
        "restoration": partial(_within_target, w, "restoration"),
        "delay_min": lambda s: s.totals.delay_min,
        "trains": lambda s: s.totals.trains,
        "cancelled": lambda s: s.totals.cancelled,
        "cost": lambda s: s.totals.cost,
    }
    target = results.availability_target
    targets = {
        "availability": target and w.locale.percent(target, 12),
        "response": upkeep.response_h and w.locale.duration(upkeep.response_h),
        "restoration": upkeep.restoration_h and w.locale.duration(upkeep.restoration_h),
    }

    def title(name: str) -> str:
        stated = targets.get(name)
        text = w.say(f"score.{name}")
        return w.say("score.with_target", figure=text, target=stated) if stated else text

    totals = upkeep.scorecard.trailing_year.totals
    remarks = [w.say("score.no_delay")] if totals.delay_min is None else []
    if target:
        remarks.insert(0, w.say("score.each_station"))
    if totals.unknown_length:
        remarks.append(w.say("score.unknown_length", count=totals.unknown_length))
    named = {title(name): read for name, read in rows.items()}
    table = windows_table(w, "scorecard", upkeep.scorecard, named, " ".join(remarks))
    return Section("scorecard", w.say("section.scorecard"), [table])


def windows_table(
    w: Words, key: str, card: Scorecard, readers: Mapping[str, Reader], remarks: str
) -> Table:
    """Make a table with a row for each figure that some window knows."""
    windows: list[Scores | None] = [getattr(card, name) for name in _WINDOWS]
    rows: list[list[Cell]] = []
    for title, read in readers.items():
        cells = [read(scores) if scores else None for scores in windows]
        if any(cell is not None for cell in cells):
            unknown = w.say("not_known")
            filled = (
                unknown if c is None and s else c for c, s in zip(cells, windows, strict=True)
            )
            rows.append([title, *filled])
    if any(scores and scores.observed_share < 0.999 for scores in windows):
        shares = (Number(s.observed_share, unit="share") if s else None for s in windows)
        rows.append([Label(w.say("score.observed"), marked=True), *shares])
    table = w.table(key, _LAYOUT, rows)
    return replace(table, note=f"{table.note} {remarks}".strip())


def _availability(target: float | None, scores: Scores) -> Cell:
    share = scores.availability
    return None if share is None else Number(share, 4, unit="share", marked=share < (target or 0))


def _within_target(w: Words, name: PhaseName, scores: Scores) -> Cell:
    phase = next((phase for phase in scores.phases if phase.phase == name), None)
    if not phase or not phase.within_target:
        return None
    late = w.say("score.late", count=phase.breaches) if phase.breaches else ""
    return Number(phase.within_target.value, 2, unit="share", note=late)
