"""The risk of a dangerous error in one shift, and whether more rest can be said to lower it."""

from collections.abc import Iterator

from faultbook.report.annex.models import rest_outcome
from faultbook.report.cells import range_cell
from faultbook.report.directory import Directory
from faultbook.report.document import Block, Cell, Label, Paragraph
from faultbook.report.showing import word_estimate
from faultbook.report.words import Words, columns
from faultbook.results.document import Results
from faultbook.results.safety import Station

_RISKS = (
    columns("text", "station")
    + columns("range", "risk_per_shift", "rest_advised")
    + columns("text", "verdict")
)


def rest_blocks(w: Words, results: Results, directory: Directory) -> Iterator[Block]:
    """Give the risks, with a table only where the railway has set a target for them."""
    stations = sorted(results.stations, key=lambda one: -one.history.fatigue.shift_risk.value)
    if not stations:
        return
    worst = stations[0].history.fatigue
    sentences = [w.say("shift.highest", risk=word_estimate(w, worst.shift_risk))]
    if not worst.allowed_risk_stated:
        yield Paragraph(f"{sentences[0]} {w.say('shift.no_target')}", w.say("shift.lead"))
        return
    sentences.append(w.say("shift.target", allowed=w.exact(worst.allowed_risk)))
    missed = [one.history.fatigue for one in stations if one.history.fatigue.status == "missed"]
    sentences += [
        w.say(f"shift.{advice}") for advice in dict.fromkeys(one.advice for one in missed)
    ]
    yield Paragraph(" ".join(sentences), w.say("shift.lead"))
    rows = (_risk_row(w, station, directory) for station in stations)
    yield w.table("shift_risks", _RISKS, rows, limit=1000, on_paper=8, dense=True)


def _risk_row(w: Words, station: Station, directory: Directory) -> list[Cell]:
    fatigue = station.history.fatigue
    judged = rest_outcome(fatigue)
    return [
        directory.station_label(station.station),
        range_cell(fatigue.shift_risk),
        range_cell(fatigue.rest_h) if fatigue.advice == "prescribed" else None,
        Label(w.outcome(judged), "; ".join(map(w.reason, fatigue.withheld)), outcome=judged),
    ]
