"""A station against its targets, in sentences and with the bounds that decide."""

from collections.abc import Iterator
from math import inf

from faultbook.report.cells import spoken
from faultbook.report.document import Block, Cell, Label, Number, Paragraph, Table
from faultbook.report.sections.headline import operator_counted
from faultbook.report.sections.stability import change
from faultbook.report.words import Words, columns
from faultbook.results.safety import Hazard, Station, Verdict

_YEAR_H = 8766
_VERDICTS = (
    columns("text", "figure")
    + columns("number", "target", "one_sided", "lower_bound", "upper_bound")
    + columns("text", "verdict", "sil")
    + columns("number", "hours_needed")
)


def answers(w: Words, station: Station) -> list[Block]:
    mmi = station.history.mmi
    alone = "alone" if operator_counted(station.history) else "alone_equipment"
    safety = [*judged(w, "assumed", mmi), *judged(w, alone, mmi.logs_alone)]
    if not mmi.verdict:
        safety.append(w.say("verdict.no_thr"))
    available = [w.say("verdict.k_am", k_am=spoken(w, mmi.k_am))]
    if verdict := mmi.availability_verdict:
        available.append(w.say(f"verdict.target_{verdict.status}", target=w.exact(verdict.target)))
    else:
        available.append(w.say("summary.no_availability_target"))
    return [
        Paragraph(" ".join(safety), w.say("ask.station_safe")),
        Paragraph(" ".join(available), w.say("ask.station_available")),
        Paragraph(change(w, station), w.say("ask.changed")),
    ]


def judged(w: Words, reading: str, hazard: Hazard) -> Iterator[str]:
    """The hazard rate under one reading of the evidence, and its verdict."""
    yield w.say(f"verdict.{reading}", rate=spoken(w, hazard.hazard_rate_per_h))
    if verdict := hazard.verdict:
        yield w.say(f"verdict.thr_{verdict.status}", thr=w.exact(verdict.target))
        if hours := verdict.hours_needed:
            years = hours / _YEAR_H
            yield w.say("verdict.hours_needed", years=w.locale.number(years, 2))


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
        (Label(w.say(f"figure.{name}"), partial if name == "hazard_alone" else ""), *_row(w, v))
        for name, v in verdicts.items()
        if v
    )
    return w.table("verdicts", _VERDICTS, rows)


def _row(w: Words, verdict: Verdict) -> tuple[Cell, ...]:
    def bound(value: float) -> Number:
        """With as many digits as it takes to tell it from the target."""
        near = abs(value - verdict.target) < 0.01 * verdict.target
        return Number(value, 5 if near else 3)

    return (
        Number(verdict.target, 12),
        Number(verdict.confidence, 12),
        bound(verdict.lower),
        bound(verdict.upper),
        Label(w.say(f"status.{verdict.status}"), marked=verdict.status == "missed"),
        f"SIL\u00a0{verdict.sil}" if verdict.sil else None,
        verdict.hours_needed if 0 < (verdict.hours_needed or 0) < inf else None,
    )
