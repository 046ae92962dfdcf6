"""For each target that is not met, what would reach it."""

from collections.abc import Iterator

from faultbook.report.answers import answers_of
from faultbook.report.directory import Directory
from faultbook.report.document import Cell, Label, Table
from faultbook.report.words import Words, columns, noted_column
from faultbook.results.document import Results
from faultbook.results.safety import MOST_YEARS, Shortfall, Way
from faultbook.results.verdicts import StationAnswer
from faultbook.results.wording import WORST_FIRST

_LAYOUT = (
    columns("text", "station") + noted_column("short_of", "short_window") + columns("text", "way")
)


def shortfalls_table(w: Words, results: Results, directory: Directory) -> Table:
    """Make a row for each station in service and target, with the missed ones first."""
    shortfalls = {
        (station.station, shortfall.question): shortfall
        for station in results.stations
        for shortfall in station.history.shortfalls
    }
    unmet = [
        (own, answer.question)
        for answer in answers_of(results).values()
        for own in answer.stations
        if own.status != "met" and own.station not in directory.closed
    ]
    rows: list[list[Cell]] = []
    for own, question in sorted(unmet, key=lambda pair: WORST_FIRST.index(pair[0].status)):
        shortfall = shortfalls.get((own.station, question))
        text = "; ".join(_tell_ways(w, own, shortfall))
        if text:
            window = w.say(f"task.window.{shortfall.window}") if shortfall else ""
            target = Label(w.say(f"way.question.{question}"), window)
            rows.append([directory.station_label(own.station), target, text])
    return w.table("shortfalls", _LAYOUT, rows, limit=500, on_paper=12)


def _tell_ways(w: Words, answer: StationAnswer, shortfall: Shortfall | None) -> Iterator[str]:
    if shortfall and answer.value is not None:
        levers = [way.lever for way in shortfall.ways]
        if shortfall.within and "years_like_these" not in levers:
            yield w.say("way.no_years", years=MOST_YEARS)
        if shortfall.over:
            yield w.say("way.over")
        elif levers:
            yield w.say("way.either").join(_tell_way(w, way) for way in shortfall.ways)
        elif not shortfall.within:
            yield w.say("way.voted" if shortfall.question == "voted" else "way.no_change")
    told = ("recent",) if shortfall and shortfall.window == "trailing_year" else ()
    reasons = [w.reason(reason) for reason in answer.withheld if reason not in told]
    if reasons:
        yield w.say("way.settle", reasons=w.join_items(reasons))


def _tell_way(w: Words, way: Way) -> str:
    if way.lever == "repair_h":
        now, needed = map(w.locale.duration, (way.now, way.needed))
    elif way.lever == "share_of_both":
        now, needed = map(w.locale.percent, (way.now, way.needed), (2, 2))
    else:
        digits = 3 if w.locale.number(way.now, 2) == w.locale.number(way.needed, 2) else 2
        now, needed = (w.locale.number(x, digits) for x in (way.now, way.needed))
    return w.say(f"way.{way.lever}", now=now, needed=needed)
