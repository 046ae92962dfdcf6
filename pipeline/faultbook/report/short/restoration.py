"""How fast failures are answered and put right, and which ones took longest."""

from collections.abc import Iterator, Sequence
from functools import partial

from msgspec.structs import replace

from faultbook.report import figures
from faultbook.report.annex.maintenance import type_name
from faultbook.report.cells import hours, if_known, row_number
from faultbook.report.directory import Directory
from faultbook.report.document import Block, Cell, Column, Label, Number, Paragraph, Section, Table
from faultbook.report.showing import word_estimate
from faultbook.report.words import Words, columns, local
from faultbook.results.devices import Failure, Phase, RestorationFactors
from faultbook.results.document import Results

_PHASES = (
    columns("text", "phase")
    + columns("number", "failures", "median", "p90", "target")
    + columns("range", "within_target")
    + columns("number", "late")
)
_FAILURES = (
    columns("text", "station", "device", "start")
    + columns("number", "down_time")
    + (Column("file", "text", "screen", note="sheet"), Column("row", "number", "screen"))
)


def restoration_section(w: Words, results: Results, directory: Directory) -> Section | None:
    upkeep = results.maintenance
    if not upkeep:
        return None
    year = upkeep.scorecard.trailing_year
    phases = [phase for phase in year.phases if phase.failures]
    blocks: list[Block] = []
    if phases:
        sentences = [*_speed(w, phases), *_factors(w, upkeep.restoration_factors)]
        blocks += [
            Paragraph(" ".join(sentences)),
            w.figures(partial(figures.restoration, phases, w.say("restoration.subject"))),
            w.table("phases", _PHASES, (_phase(w, phase) for phase in phases)),
        ]
    else:
        blocks.append(
            w.paragraph("restoration.untimed" if year.totals.failures else "devices.no_failure")
        )
    ended = [failure for failure in upkeep.longest if not failure.open]
    blocks += [
        _failures(w, "open", upkeep.open, directory),
        _failures(w, "longest", ended, directory),
    ]
    if phases and not upkeep.open:
        blocks.append(w.paragraph("restoration.none_open"))
    return Section("restoration", w.say("section.restoration"), blocks)


def _speed(w: Words, phases: Sequence[Phase]) -> Iterator[str]:
    for phase in phases:
        if phase.phase not in ("response", "restoration"):
            continue
        if phase.median_h is not None:
            yield w.say(f"restoration.{phase.phase}", median=w.locale.duration(phase.median_h))
        if phase.within_target and phase.target_h:
            share = w.locale.percent(phase.within_target.value, 2)
            target = w.locale.duration(phase.target_h)
            yield w.say(f"restoration.{phase.phase}_target", share=share, target=target)
    if all(phase.phase != "response" for phase in phases):
        yield w.say("restoration.no_arrivals")


def _factors(w: Words, factors: RestorationFactors) -> Iterator[str]:
    if factors.status != "ok":
        return
    found = [ratio for ratio in factors.ratios if ratio.significant]
    for ratio in sorted(found, key=lambda ratio: ratio.q_value)[:3]:
        kind, reference = type_name(w, ratio.level), type_name(w, factors.reference_type)
        times = word_estimate(w, ratio.ratio)
        yield w.say(f"restoration.{ratio.factor}", ratio=times, type=kind, reference=reference)
    if not found:
        yield w.say("restoration.no_factor")


def _phase(w: Words, phase: Phase) -> list[Cell]:
    return [
        w.say(f"phase.{phase.phase}"),
        phase.failures,
        *map(hours, (phase.median_h, phase.p90_h, phase.target_h)),
        if_known(phase.within_target, "share"),
        phase.breaches,
    ]


def _failures(w: Words, key: str, failures: Sequence[Failure], directory: Directory) -> Table:
    rows = (
        (
            directory.station_label(failure.station),
            directory.device_label(failure.station, failure.device),
            local(failure.start),
            Number(failure.hours, unit="hours", at_least=failure.open, marked=bool(failure.breach)),
            Label(failure.file, failure.sheet or ""),
            row_number(failure.row),
        )
        for failure in failures
    )
    table = w.table(key, _FAILURES, rows, limit=1000, on_paper=10, dense=True)
    late = any(failure.breach for failure in failures)
    return replace(table, note=w.say("restoration.marked") if late else "")
