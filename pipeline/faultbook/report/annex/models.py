"""A station in each of the five models."""

from collections.abc import Iterator
from functools import partial
from math import isclose

from msgspec.structs import replace

from faultbook.report import figures
from faultbook.report.annex import voting
from faultbook.report.annex.lines import (
    Line,
    fixed_line,
    hazard_lines,
    line,
    lines_table,
    own_inputs,
)
from faultbook.report.cells import outcome, range_cell
from faultbook.report.document import (
    Block,
    Bullets,
    Cell,
    Label,
    Number,
    Outcome,
    Paragraph,
    Range,
    Table,
)
from faultbook.report.markup import shorten
from faultbook.report.showing import word_estimate
from faultbook.report.words import Words, columns
from faultbook.results.safety import Fatigue, Flow, Mmi, Station

_STATES = (
    columns("text", "figure")
    + columns("judged", "history", "this_period")
    + columns("text", "driver")
)
_SWINGS = columns("text", "parameter") + columns("number", "k_h_at_lower", "k_h_at_upper")
_HALVINGS = columns("text", "halved", "figure") + columns("number", "now", "then")
_MEASURES = (
    columns("text", "measure")
    + columns("number", "cost")
    + columns("range", "accident_chance", "damage_averted")
    + columns("number", "averted_per_cost", "rank_by_damage", "rank_by_cost")
)
_OWN_STATES = ("k_zm", "k_hm", "p_working", "p_protective", "p_hazardous", "k_h_interlocked")


def blocks(w: Words, station: Station) -> Iterator[Block]:
    yield w.heading("models")
    yield from _sensitivity(w, station)
    history = station.history
    findings = [
        _fatigue(w, history.fatigue),
        _ergatic(w, station),
        *(_flow(w, f) for f in history.flows),
    ]
    yield Bullets(findings, on_paper=20)
    yield from _states(w, station)
    yield w.figures(
        # On assumptions alone, these two would be the same picture at every station.
        *([partial(figures.rest_curve, station)] if history.fatigue.advice == "prescribed" else []),
        *([partial(figures.ergatic_risk, station)] if history.ergatic.declared else []),
        *(partial(figures.flow_ranking, flow, station.station) for flow in history.flows),
        reach="screen",
    )
    yield _fatigue_table(w, station)
    yield own_inputs(w, station, "fatigue", history.fatigue.inputs)
    yield _ergatic_table(w, station)
    yield own_inputs(w, station, "ergatic", history.ergatic.inputs)
    for flow in history.flows:
        yield _flow_table(w, flow)
        yield _measures_table(w, flow)
    yield from voting.blocks(w, station)


def rest_outcome(fatigue: Fatigue) -> Outcome:
    return outcome(fatigue.status, fatigue.rests_on)


def main_tables(w: Words, station: Station) -> Iterator[Table]:
    if not station.history.tmr.what_if:
        yield voting.figures_table(w, station.history.tmr)
    yield _fatigue_table(w, station)
    yield _ergatic_table(w, station)
    yield from (_flow_table(w, flow) for flow in station.history.flows)


def _states(w: Words, station: Station) -> Iterator[Block]:
    def lines(mmi: Mmi) -> dict[str, Line]:
        own = {name: line(getattr(mmi, name)) for name in ("mean_safe_time_h", *_OWN_STATES)}
        return own | hazard_lines(mmi.coupled, "_coupled")

    period = lines(station.quarter.mmi) if station.quarter.mmi else {}
    rows = (
        (
            w.say(f"figure.{name}"),
            cell,
            period[name][0] if period else None,
            w.input(driver) if driver else None,
        )
        for name, (cell, driver) in lines(station.history.mmi).items()
    )
    yield w.figures(
        partial(figures.machine_states, station), partial(figures.operator_states, station)
    )
    yield w.table("states", _STATES, rows, reach="screen")


def _sensitivity(w: Words, station: Station) -> Iterator[Block]:
    swings, halvings = station.history.sensitivity.swings, station.history.sensitivity.halvings
    if swings and (top := swings[0]).k_h_at_lower != top.k_h_at_upper:
        low, high = sorted((top.k_h_at_lower, top.k_h_at_upper))
        key = "sensitivity.top_nominal" if top.nominal else "sensitivity.top"
        yield w.paragraph(key, input=w.input(top.input), low=low, high=high)
    yield w.figures(partial(figures.tornado, station), reach="screen")
    nominal = w.say("sensitivity.nominal")
    ends = (
        (Label(w.input(s.input), nominal if s.nominal else ""), s.k_h_at_lower, s.k_h_at_upper)
        for s in swings
    )
    yield w.table("swings", _SWINGS, ends, reach="screen")
    gains = (
        (w.say(f"sensitivity.{h.time}"), w.say(f"figure.{_figure(h.figure)}"), h.before, h.after)
        for h in halvings
        if not isclose(
            h.before, h.after
        )  # equal where no failure was seen, so the gain is not known
    )
    yield w.table("halvings", _HALVINGS, gains, reach="workbook")


def _figure(name: str) -> str:
    return "voted" if name == "tmr_hazard_rate_per_h" else name


def _fatigue(w: Words, fatigue: Fatigue) -> Paragraph:
    risk, allowed = word_estimate(w, fatigue.shift_risk), w.exact(fatigue.allowed_risk)
    text = w.say("shift.risk", risk=risk, allowed=allowed)
    verdict = w.say("fatigue.verdict", status=w.outcome(rest_outcome(fatigue)))
    verdict = verdict if fatigue.allowed_risk_stated else w.say("fatigue.default_risk")
    sentences = [text, verdict]
    if fatigue.advice != "not_needed":
        sentences.append(w.say(f"shift.{fatigue.advice}"))
    if fatigue.advice in ("prescribed", "assumed"):
        needed, given = (
            word_estimate(w, fatigue.rest_h, "hours"),
            w.locale.duration(fatigue.rest_given_h),
        )
        sentences.append(w.say(f"shift.hours_{fatigue.advice}", needed=needed, given=given))
    return Paragraph(" ".join(sentences), w.say("heading.fatigue") + ".")


def _shift_risk(fatigue: Fatigue) -> Range:
    judged = rest_outcome(fatigue) if fatigue.allowed_risk_stated else None
    return replace(range_cell(fatigue.shift_risk), outcome=judged)


def _fatigue_table(w: Words, station: Station) -> Table:
    fatigue = station.history.fatigue
    risk, _ = fixed_line(fatigue.allowed_risk)
    mark = "" if fatigue.allowed_risk_stated else w.say("basis.default")
    lines = {
        "rest_h": line(fatigue.rest_h),
        "rest_given_h": fixed_line(fatigue.rest_given_h),
        "shift_risk": (_shift_risk(fatigue), fatigue.shift_risk.driver),
        "allowed_risk": (replace(risk, note=mark), None),
    }
    if fatigue.advice != "prescribed":
        del lines["rest_h"]
    return lines_table(w, "fatigue", lines)


def _ergatic(w: Words, station: Station) -> Paragraph:
    ergatic = station.history.ergatic
    sentences = [
        w.say("ergatic.declared" if ergatic.declared else "ergatic.assumed", count=ergatic.staff),
        w.say("ergatic.risk", risk=word_estimate(w, ergatic.q_quarter)),
        w.say("repair_law", law=w.family(ergatic.repair_law)),
    ]
    return Paragraph(" ".join(sentences), w.say("heading.ergatic") + ".")


def _ergatic_table(w: Words, station: Station) -> Table:
    ergatic = station.history.ergatic
    names = ("q_per_outage", "q_shift", "q_quarter")
    return lines_table(w, "ergatic", {name: line(getattr(ergatic, name)) for name in names})


def _flow(w: Words, flow: Flow) -> Paragraph:
    sentences = [
        w.say("flow.chance", file=flow.file, hours=flow.horizon_h, q=word_estimate(w, flow.q))
    ]
    names = [w.say_or(f"report.figure.{name}", w.input(name)) for name in flow.quantities]
    if names:
        sentences.append(w.say("flow.quantities", names="; ".join(names)))
    else:
        sentences.append(w.say("flow.no_quantities"))
    measures = sorted(flow.measures, key=lambda measure: measure.rank_by_damage)
    if measures and measures[0].damage_averted.value > 0:
        cheapest = min(measures, key=lambda measure: measure.rank_by_cost)
        most, best = shorten(measures[0].name, 100), shorten(cheapest.name, 100)
        key = "flow.best_both" if cheapest is measures[0] else "flow.best"
        sentences.append(w.say(key, most=most, cheapest=best))
    return Paragraph(" ".join(sentences), shorten(flow.name, 100) + ".")


def _measures_table(w: Words, flow: Flow) -> Table:
    rows: Iterator[tuple[Cell, ...]] = (
        (
            *(m.name, Number(m.cost, 12), range_cell(m.q), range_cell(m.damage_averted)),
            *(m.averted_per_cost, m.rank_by_damage, m.rank_by_cost),
        )
        for m in sorted(flow.measures, key=lambda measure: measure.rank_by_damage)
    )
    return w.table("measures", _MEASURES, rows, about=flow.name, reach="screen")


def _flow_table(w: Words, flow: Flow) -> Table:
    lines = {
        "horizon_h": fixed_line(flow.horizon_h),
        "accident_chance": line(flow.q),
        "accident_rate": line(flow.accident_rate_per_h),
        "expected_damage": line(flow.expected_damage),
    }
    return lines_table(w, "flows", lines, flow.name)
