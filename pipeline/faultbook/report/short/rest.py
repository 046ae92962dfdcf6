"""The risk of a dangerous error in a shift."""

from collections.abc import Iterator

from faultbook.report.annex import models
from faultbook.report.answers import tally
from faultbook.report.cells import ranged
from faultbook.report.directory import Directory
from faultbook.report.document import Block, Cell, Label, Paragraph
from faultbook.report.short.stations import FEW
from faultbook.report.station_order import Entry
from faultbook.report.words import Words, columns
from faultbook.results.document import Results

_REST = (
    columns("text", "station")
    + columns("range", "rest_needed")
    + columns("number", "rest_given")
    + columns("range", "shift_risk")
    + columns("text", "verdict")
)


def rest_blocks(w: Words, results: Results, directory: Directory) -> Iterator[Block]:
    entries = directory.entries
    rests = [entry.station.history.fatigue for entry in entries]
    stated = all(rest.allowed_risk_stated for rest in rests)
    sentences = [w.say("stations.rest", allowed=w.exact(rests[0].allowed_risk))]
    if len(entries) > FEW or not stated:
        most = max(entries, key=lambda entry: entry.station.history.fatigue.rest_h.value)
        rest = most.station.history.fatigue
        needed, given = map(w.locale.duration, (rest.rest_h.value, rest.rest_given_h))
        if sum(one.rest_h.value == rest.rest_h.value for one in rests) > 1:
            sentences.append(w.say("stations.longest_rest", needed=needed))
        else:
            name = directory.station(most.name)
            sentences.append(w.say("stations.most_rest", station=name, needed=needed, given=given))
    if not stated:
        sentences.append(w.say("fatigue.default_risk"))
    elif len(entries) > FEW:
        sentences.append(tally(w, map(models.rest_outcome, rests)))
    yield Paragraph(" ".join(sentences))
    if stated and len(entries) <= FEW:
        rows = (_rest_row(w, entry) for entry in entries)
        yield w.table("rest", _REST, rows, on_paper=5 * FEW, dense=True)


def _rest_row(w: Words, entry: Entry) -> list[Cell]:
    rest = entry.station.history.fatigue
    judged = models.rest_outcome(rest)
    return [
        Label(entry.name, anchor=entry.key),
        *(ranged(rest.rest_h), rest.rest_given_h, ranged(rest.shift_risk)),
        Label(w.outcome(judged), "; ".join(w.reason(r) for r in rest.withheld), outcome=judged),
    ]
