"""A station's 2-out-of-3 equipment, or what voting would gain it."""

from collections.abc import Iterator, Sequence
from functools import partial

from msgspec.structs import replace

from faultbook.report import figures
from faultbook.report.annex.lines import hazard_lines, line, lines_table, own_inputs
from faultbook.report.annex.parameters import count_rows, rows_table
from faultbook.report.annex.verdicts import word_hazard
from faultbook.report.cells import range_cell, safe_share
from faultbook.report.document import Block, Bullets, Cell, Label, Paragraph, Table
from faultbook.report.markup import shorten
from faultbook.report.showing import word_lower_limit
from faultbook.report.station_order import ListedStation
from faultbook.report.words import Words, columns, noted_column
from faultbook.results.safety import Hazard, Station, Tmr

_DECLARED = (
    noted_column("station_verdict", "verdict")
    + columns("range", "hazard", "k_h", "k_a")
    + columns("judged", "hazard_alone")
)
_CHANNELS = columns("text", "count") + columns("number", "history")


def _hazard(tmr: Tmr) -> Hazard:
    safety = tmr.safety
    rate = safety.hazard_rate_per_h
    return Hazard(k_a=safety.k_a, k_h=safety.k_h, hazard_rate_per_h=rate, verdict=safety.verdict)


def blocks(w: Words, station: Station) -> Iterator[Block]:
    """Yield a station's voting. A what-if has only its figures, for the workbook."""
    tmr = station.history.tmr
    voted = tmr.equipment
    if not voted:
        yield figures_table(w, tmr)
        yield own_inputs(w, station, "tmr", tmr.inputs, "workbook")
        return
    sentences = [
        _design(w, tmr),
        *word_hazard(w, "assumed", _hazard(tmr)),
        *word_hazard(w, "alone", tmr.logs_alone),
        w.say("repair_law", law=w.family(tmr.repair_law)),
    ]
    yield w.heading("tmr")
    yield Paragraph(" ".join(sentences))
    yield w.figures(partial(figures.tmr_limits, station))
    yield figures_table(w, tmr)
    yield own_inputs(w, station, "tmr", tmr.inputs, "paper")
    counts = count_rows(w, [voted.channel])
    yield w.table("channels", _CHANNELS, counts, about=voted.name, reach="screen")
    yield rows_table(w, {"channels": voted.channel}, voted.name, "screen")


def in_brief(w: Words, entries: Sequence[ListedStation]) -> list[Block]:
    """Make the short report's blocks for the stations that declare voted equipment."""

    def row(entry: ListedStation) -> list[Cell]:
        safety, alone = entry.station.history.tmr.safety, entry.station.history.tmr.logs_alone
        rate, verdict = range_cell(safety.hazard_rate_per_h, safety.verdict), safety.verdict
        band = w.say("tmr.sil", sil=verdict.sil) if verdict and verdict.sil else ""
        return [
            Label(entry.name, anchor=entry.key, verdict=rate.outcome),
            replace(rate, outcome=None, note=band),
            *(range_cell(safety.k_h), safe_share(safety.k_a, safety.k_h)),
            range_cell(alone.hazard_rate_per_h, alone.verdict),
        ]

    limits = [
        Paragraph(_design(w, e.station.history.tmr), f"{shorten(e.name, 60)}.") for e in entries
    ]
    table = w.table("declared", _DECLARED, map(row, entries), limit=300, on_paper=6)
    return [table, Bullets(limits[:300], on_paper=3)]


def _design(w: Words, tmr: Tmr) -> str:
    voted = tmr.equipment
    assert voted
    name = shorten(voted.name, 100)
    sentences = [w.say("tmr.declared", name=name, units=voted.units, unmasked=voted.unmasked)]
    sentences.append(_limits(w, tmr))
    if tmr.inputs["beta"].value == 0:
        sentences.append(w.say("tmr.no_common_cause"))
    return " ".join(sentences)


def _limits(w: Words, tmr: Tmr) -> str:
    longest, highest = tmr.safety.max_diagnosis_h, tmr.safety.max_channel_rate_per_h
    if longest is None or highest is None:
        return w.say("tmr.no_limits")
    if longest.value is not None and longest.value < 0:
        return w.say("tmr.no_period")
    if longest.lower is None:
        return w.say("tmr.any_period")
    if longest.lower < 0:
        return w.say("tmr.maybe_no_period")
    return w.say(
        "tmr.limits", period=word_lower_limit(w, longest), rate=word_lower_limit(w, highest)
    )


def figures_table(w: Words, tmr: Tmr) -> Table:
    safety, available = tmr.safety, tmr.availability
    lines = hazard_lines(_hazard(tmr), "") | hazard_lines(tmr.logs_alone, "_alone")
    estimates = {
        "mttf_h": safety.mttf_h,
        "q_mission": safety.q_mission,
        "channel_dangerous": safety.channel_rate_per_h,
        "max_channel_rate": safety.max_channel_rate_per_h,
        "max_diagnosis_h": safety.max_diagnosis_h,
        "two_of_two_hazard": safety.two_of_two_hazard_rate_per_h,
        "channel_rate": available.channel_rate_per_h,
        "voted_outage_rate": available.outage_rate_per_h,
        "voted_unavailability": available.unavailability,
        "two_of_two_unavailability": available.two_of_two_unavailability,
    }
    lines |= {name: line(estimate) for name, estimate in estimates.items() if estimate}
    if tmr.equipment:
        return lines_table(w, "tmr", lines, tmr.equipment.name, "paper")
    studied = {
        name: (replace(cell, outcome=None), driver) for name, (cell, driver) in lines.items()
    }
    return lines_table(w, "tmr", studied, w.say("tmr.label"), "workbook")
