"""A station in each of the five models."""

from collections.abc import Iterator
from functools import partial

from msgspec.structs import replace

from faultbook.report import figures
from faultbook.report.cells import ranged, spoken
from faultbook.report.document import Block, Cell, Heading, Label, Number, Paragraph, Table
from faultbook.report.sections import voting
from faultbook.report.sections.lines import Line, fixed, hazard_lines, line, lines_table, own_inputs
from faultbook.report.words import Words, columns
from faultbook.results.safety import Flow, Mmi, Station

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
    yield from _states(w, station)
    yield from _sensitivity(w, station)
    yield from voting.blocks(w, station)
    yield from _fatigue(w, station)
    yield from _ergatic(w, station)
    if station.history.flows:
        yield w.heading("flows")
    for flow in station.history.flows:
        yield from _flow(w, station, flow)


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
    yield w.heading("mmi")
    yield w.figures(
        partial(figures.machine_states, station), partial(figures.operator_states, station)
    )
    yield w.table("states", _STATES, rows)


def _sensitivity(w: Words, station: Station) -> Iterator[Block]:
    swings, halvings = station.history.sensitivity.swings, station.history.sensitivity.halvings
    yield w.heading("sensitivity")
    if swings and (top := swings[0]).k_h_at_lower != top.k_h_at_upper:
        low, high = sorted((top.k_h_at_lower, top.k_h_at_upper))
        key = "sensitivity.top_nominal" if top.nominal else "sensitivity.top"
        yield w.paragraph(key, input=w.input(top.input), low=low, high=high)
    yield w.figures(partial(figures.tornado, station))
    nominal = w.say("sensitivity.nominal")
    ends = (
        (Label(w.input(s.input), nominal if s.nominal else ""), s.k_h_at_lower, s.k_h_at_upper)
        for s in swings
    )
    yield w.table("swings", _SWINGS, ends, minor=True)
    gains = (
        (w.say(f"sensitivity.{h.time}"), w.say(f"figure.{_figure(h.figure)}"), h.before, h.after)
        for h in halvings
        if h.before != h.after  # equal where no failure was seen, so the gain is not known
    )
    yield w.table("halvings", _HALVINGS, gains)


def _figure(name: str) -> str:
    return "voted" if name == "tmr_hazard_rate_per_h" else name


def _fatigue(w: Words, station: Station) -> Iterator[Block]:
    fatigue = station.history.fatigue
    yield w.heading("fatigue")
    sentences = [
        w.say(
            "fatigue.rest",
            allowed=w.exact(fatigue.allowed_risk),
            needed=spoken(w, fatigue.rest_h),
            given=fatigue.rest_given_h,
        ),
        w.say(f"fatigue.{fatigue.status if fatigue.allowed_risk_stated else 'default_risk'}"),
    ]
    yield Paragraph(" ".join(sentences))
    yield w.figures(partial(figures.rest_curve, station))
    yield _fatigue_table(w, station)
    yield own_inputs(w, station, "fatigue", fatigue.inputs)


def _fatigue_table(w: Words, station: Station) -> Table:
    fatigue = station.history.fatigue
    risk, _ = fixed(fatigue.allowed_risk)
    mark = "" if fatigue.allowed_risk_stated else w.say("basis.default")
    status = fatigue.status if fatigue.allowed_risk_stated else None
    lines = {
        "rest_h": line(fatigue.rest_h),
        "rest_given_h": fixed(fatigue.rest_given_h),
        "shift_risk": (
            replace(ranged(fatigue.shift_risk), status=status),
            fatigue.shift_risk.driver,
        ),
        "allowed_risk": (replace(risk, note=mark), None),
    }
    return lines_table(w, "fatigue", lines)


def _ergatic(w: Words, station: Station) -> Iterator[Block]:
    ergatic = station.history.ergatic
    sentences = [
        w.say("ergatic.declared" if ergatic.declared else "ergatic.assumed", count=ergatic.staff),
        w.say("ergatic.risk", risk=spoken(w, ergatic.q_quarter)),
        w.say("repair_law", law=w.say(f"family.{ergatic.repair_law}")),
    ]
    yield w.heading("ergatic")
    yield Paragraph(" ".join(sentences))
    yield w.figures(partial(figures.ergatic_risk, station))
    yield _ergatic_table(w, station)
    yield own_inputs(w, station, "ergatic", ergatic.inputs)


def _ergatic_table(w: Words, station: Station) -> Table:
    ergatic = station.history.ergatic
    names = ("q_per_outage", "q_shift", "q_quarter")
    return lines_table(w, "ergatic", {name: line(getattr(ergatic, name)) for name in names})


def _flow(w: Words, station: Station, flow: Flow) -> Iterator[Block]:
    sentences = [w.say("flow.chance", file=flow.file, hours=flow.horizon_h, q=spoken(w, flow.q))]
    if names := [w.named(f"report.figure.{name}", w.input(name)) for name in flow.quantities]:
        sentences.append(w.say("flow.quantities", names="; ".join(names)))
    else:
        sentences.append(w.say("flow.no_quantities"))
    measures = sorted(flow.measures, key=lambda measure: measure.rank_by_damage)
    if measures and measures[0].damage_averted.value > 0:
        cheapest = min(measures, key=lambda measure: measure.rank_by_cost)
        key = "flow.best_both" if cheapest is measures[0] else "flow.best"
        sentences.append(w.say(key, most=measures[0].name, cheapest=cheapest.name))
    rows: Iterator[tuple[Cell, ...]] = (
        (
            *(m.name, Number(m.cost, 12), ranged(m.q), ranged(m.damage_averted)),
            *(m.averted_per_cost, m.rank_by_damage, m.rank_by_cost),
        )
        for m in measures
    )
    yield Heading(flow.name, 3)
    yield Paragraph(" ".join(sentences))
    yield w.figures(partial(figures.flow_ranking, flow, station.station))
    yield _flow_table(w, flow)
    yield w.table("measures", _MEASURES, rows, about=flow.name)


def _flow_table(w: Words, flow: Flow) -> Table:
    lines = {
        "horizon_h": fixed(flow.horizon_h),
        "accident_chance": line(flow.q),
        "accident_rate": line(flow.accident_rate_per_h),
        "expected_damage": line(flow.expected_damage),
    }
    return lines_table(w, "flows", lines, flow.name)
