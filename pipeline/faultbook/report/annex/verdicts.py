"""A station against its targets, in sentences and with the bounds that decide."""

from collections.abc import Iterator
from math import inf

from faultbook.conventions.periods import YEAR_H
from faultbook.report.annex.headline import operator_counted
from faultbook.report.annex.stability import change
from faultbook.report.cells import outcome
from faultbook.report.document import Block, Cell, Label, Number, Paragraph, Table
from faultbook.report.showing import word_estimate
from faultbook.report.words import Words, columns, noted_column
from faultbook.results.safety import Hazard, Station, Verdict

_VERDICTS = (
    columns("text", "figure")
    + columns("number", "target")
    + columns("number", "one_sided", reach="workbook")
    + columns("number", "lower_bound", "upper_bound")
    + noted_column("verdict", "reason")
    + columns("text", "sil")
    + columns("number", "hours_needed")
)


def answers(w: Words, station: Station) -> list[Block]:
    mmi = station.history.mmi
    alone = "alone" if operator_counted(station.history) else "alone_equipment"
    safety = [*word_hazard(w, "assumed", mmi), *word_hazard(w, alone, mmi.logs_alone)]
    if not mmi.verdict:
        safety.append(w.say("verdict.no_target"))
    available = [w.say("verdict.k_am", k_am=word_estimate(w, mmi.k_am, "share"))]
    if not station.history.machine.has_lengths:
        available = [w.say("summary.down_time_not_known")]
    verdict = mmi.availability_verdict
    if verdict:
        available.append(_word_verdict(w, verdict, w.locale.percent(verdict.target, 12)))
    else:
        available.append(w.say("verdict.no_target"))
    return [
        Paragraph(" ".join(safety), w.say("ask.station_safe")),
        Paragraph(" ".join(available), w.say("ask.station_available")),
        Paragraph(change(w, station), w.say("ask.changed")),
    ]


def word_hazard(w: Words, reading: str, hazard: Hazard) -> Iterator[str]:
    """Word the hazard rate under one reading of the evidence, and its verdict."""
    yield w.say(f"verdict.{reading}", rate=word_estimate(w, hazard.hazard_rate_per_h))
    verdict = hazard.verdict
    if verdict:
        yield _word_verdict(w, verdict, w.exact(verdict.target))
        hours = verdict.hours_needed
        if hours and hours < inf:
            yield w.say("verdict.hours_needed", years=w.locale.number(hours / YEAR_H, 2))


def verdicts_table(w: Words, station: Station) -> Table:
    mmi, tmr = station.history.mmi, station.history.tmr
    verdicts = {
        "hazard": mmi.verdict,
        "hazard_alone": mmi.logs_alone.verdict,
        "hazard_coupled": mmi.coupled.verdict,
        "k_am": mmi.availability_verdict,
    }
    if not tmr.what_if:
        verdicts |= {"voted": tmr.safety.verdict, "voted_alone": tmr.logs_alone.verdict}
    partial = "" if operator_counted(station.history) else w.say("equipment_only")
    rows = (
        (
            Label(w.say(f"figure.{name}"), partial if name == "hazard_alone" else ""),
            *_row(w, verdict, is_function=name.startswith("voted")),
        )
        for name, verdict in verdicts.items()
        if verdict
    )
    return w.table("verdicts", _VERDICTS, rows, dense=True)


def _word_verdict(w: Words, verdict: Verdict, target: str) -> str:
    status = w.outcome(outcome(verdict.status, verdict.rests_on))
    if verdict.withheld:
        return w.say("verdict.withheld", target=target, status=status, why=_why(w, verdict))
    return w.say("verdict.target", target=target, status=status)


def _why(w: Words, verdict: Verdict) -> str:
    return "; ".join(w.reason(reason) for reason in verdict.withheld)


def _row(w: Words, verdict: Verdict, *, is_function: bool) -> tuple[Cell, ...]:
    """Make a verdict's row. Only a safety function has a SIL, whatever 0.1.0 stored."""

    def bound_cell(value: float) -> Number:
        """Write a bound with as many digits as it takes to tell it from the target."""
        near = abs(value - verdict.target) < 0.01 * verdict.target
        return Number(value, 5 if near else 3)

    judged = outcome(verdict.status, verdict.rests_on)
    return (
        Number(verdict.target, 12),
        Number(verdict.confidence, 12),
        bound_cell(verdict.lower),
        bound_cell(verdict.upper),
        Label(w.outcome(judged), _why(w, verdict), outcome=judged),
        f"SIL\u00a0{verdict.sil}" if verdict.sil and is_function else None,
        verdict.hours_needed if 0 < (verdict.hours_needed or 0) < inf else None,
    )
