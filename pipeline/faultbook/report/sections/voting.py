"""A station's 2-out-of-3 equipment, or what voting would gain it."""

from collections.abc import Iterator
from functools import partial

from faultbook.report import figures
from faultbook.report.cells import spoken, spoken_lower
from faultbook.report.document import Block, Paragraph, Table
from faultbook.report.sections.lines import hazard_lines, line, lines_table, own_inputs
from faultbook.report.sections.parameters import count_rows, rows_table
from faultbook.report.sections.verdicts import judged
from faultbook.report.words import Words, columns
from faultbook.results.safety import Hazard, Station, Tmr

_CHANNELS = columns("text", "count") + columns("number", "history")


def _hazard(tmr: Tmr) -> Hazard:
    safety = tmr.safety
    rate = safety.hazard_rate_per_h
    return Hazard(k_a=safety.k_a, k_h=safety.k_h, hazard_rate_per_h=rate, verdict=safety.verdict)


def blocks(w: Words, station: Station) -> Iterator[Block]:
    tmr = station.history.tmr
    voted, longest = tmr.equipment, tmr.safety.max_diagnosis_h
    yield w.heading("tmr_what_if" if tmr.what_if else "tmr")
    if voted:
        sentences = [
            w.say("tmr.declared", name=voted.name, units=voted.units, unmasked=voted.unmasked),
            *judged(w, "assumed", _hazard(tmr)),
            *judged(w, "alone", tmr.logs_alone),
        ]
    else:
        sentences = [w.say("tmr.what_if", rate=spoken(w, tmr.safety.hazard_rate_per_h))]
    if longest is None:
        sentences.append(w.say("tmr.no_limits"))
    elif longest.value is not None and longest.value < 0:
        sentences.append(w.say("tmr.no_period"))
    elif longest.lower is None:
        sentences.append(w.say("tmr.any_period"))
    elif longest.lower < 0:
        sentences.append(w.say("tmr.maybe_no_period"))
    elif highest := tmr.safety.max_channel_rate_per_h:
        period, rate = spoken_lower(w, longest), spoken_lower(w, highest)
        sentences.append(w.say("tmr.limits", period=period, rate=rate))
    if tmr.inputs["beta"].value == 0:
        sentences.append(w.say("tmr.no_common_cause"))
    sentences.append(w.say("repair_law", law=w.say(f"family.{tmr.repair_law}")))
    yield Paragraph(" ".join(sentences))
    yield w.figures(partial(figures.tmr_limits, station))
    yield figures_table(w, tmr)
    yield own_inputs(w, station, "tmr", tmr.inputs)
    if voted:
        yield w.table("channels", _CHANNELS, count_rows(w, [voted.channel]), about=voted.name)
        yield rows_table(w, {"channels": voted.channel}, voted.name)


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
    return lines_table(w, "tmr", lines, tmr.equipment.name if tmr.equipment else w.say("tmr.label"))
