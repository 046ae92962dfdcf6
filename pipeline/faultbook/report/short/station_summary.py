"""The first page's table: each station's λ, μ, K_a, K_h and verdicts, the worst first."""

from collections.abc import Iterator

from msgspec.structs import replace

from faultbook.report.annex.headline import headline
from faultbook.report.answers import Answers, digits_against
from faultbook.report.cells import outcome_of, range_cell
from faultbook.report.directory import Directory
from faultbook.report.document import Cell, Label, Number, Range, Table
from faultbook.report.markup import shorten
from faultbook.report.short.stations import FEW, own_repair_rate, staffing_sentence
from faultbook.report.station_order import ListedStation
from faultbook.report.words import Words, columns
from faultbook.results.document import Results
from faultbook.results.verdicts import Question, StationAnswer, Verdict
from faultbook.results.wording import WORST_FIRST

_OF_A_CROWD = 6
_LONGEST_NAME = 32
_QUESTIONS: tuple[Question, ...] = ("safety", "availability")
_LAYOUT = (
    columns("text", "station")
    + columns("range", "front_lambda", "front_mu", "k_a_short", "front_k_h", "front_hazard")
    + columns("text", "front_safety")
    + columns("range", "front_k_am")
    + columns("text", "front_availability")
)

Verdicts = dict[Question, StationAnswer]


def station_summary(w: Words, results: Results, answers: Answers, directory: Directory) -> Table:
    """Make the table. Of more than a few stations it holds the worst, and says so."""
    entries = {entry.name: entry for entry in directory.entries}
    verdicts: dict[str, Verdicts] = {name: {} for name in entries}
    for question in filter(answers.__contains__, _QUESTIONS):
        for own in answers[question].stations:
            verdicts.setdefault(own.station, {})[question] = own

    def badness(name: str) -> tuple[list[int], list[int], float]:
        places = [WORST_FIRST.index(own.status) for own in verdicts[name].values()]
        hazard = entries[name].station.history.mmi.hazard_rate_per_h if name in entries else None
        return sorted(places)[:1], places, -(hazard.value if hazard else 0)

    names = sorted(verdicts, key=badness)[: FEW if len(verdicts) <= FEW else _OF_A_CROWD]
    rows = (_row(w, name, entries.get(name), verdicts[name], answers, directory) for name in names)
    table = w.table("front", _LAYOUT, rows, on_paper=3 * FEW)
    shown = [entries[name] for name in names if name in entries]
    notes = [table.note, staffing_sentence(w, shown, directory)]
    title = w.say("front.all" if len(names) > 1 else "front.one", since=w.day(results.since))
    if len(names) < len(verdicts):
        title = w.say(
            "front.worst", shown=len(names), count=len(verdicts), since=w.day(results.since)
        )
    return replace(table, title=title, note=" ".join(filter(None, notes)))


def _row(
    w: Words,
    name: str,
    entry: ListedStation | None,
    verdicts: Verdicts,
    answers: Answers,
    directory: Directory,
) -> list[Cell]:
    span = " ".join(_tell_span(w, verdicts, entry, directory.since))
    title = shorten(directory.station_title(name), _LONGEST_NAME)
    label = Label(title, span, entry.key if entry else "")
    safety, availability = (_verdict(w, verdicts.get(question)) for question in _QUESTIONS)
    if entry is None:  # it had no up time, and so has no figures
        return [label, *[None] * 5, safety, None, availability]
    history, repair = entry.station.history, own_repair_rate(entry.station)
    cells = headline(w, history, f"{entry.key}-history")
    hazard = _with_judged_bounds(cells["hazard"], history.mmi.verdict)
    k_am = _with_judged_bounds(
        replace(cells["k_am"], unit="share"), history.mmi.availability_verdict
    )
    return [
        label,
        _estimate(cells["lambda"], 2),
        _estimate(range_cell(repair), 2) if repair else None,
        _estimate(cells["k_a"], 2),
        _estimate(cells["k_h"], 2),
        _estimate(hazard, digits_against(w, answers.get("safety"), hazard.value, 2)),
        safety,
        _estimate(k_am, digits_against(w, answers.get("availability"), k_am.value, 3))
        if history.machine.has_lengths
        else w.say("not_known"),
        availability,
    ]


def _tell_span(
    w: Words, verdicts: Verdicts, entry: ListedStation | None, since: str
) -> Iterator[str]:
    """Give a station's own first and last day, where they are not the network's."""
    own = next(iter(verdicts.values()), None)
    first = own.since if own else None
    if not first and entry and entry.station.history.start[:10] != since[:10]:
        first = entry.station.history.start[:10]
    if first:
        yield w.say("front.since", day=w.day(first))
    if own and own.until:
        yield w.say("front.until", day=w.day(own.until))


def _with_judged_bounds(cell: Range, verdict: Verdict | None) -> Range:
    """Take the bounds that were judged, so that a lone limit agrees with the verdict beside it."""
    return replace(cell, lower=verdict.lower, upper=verdict.upper) if verdict else cell


def _estimate(cell: Range, digits: int) -> Cell:
    """Drop the interval, unless one of its limits is all that there is to say."""
    if cell.bound or cell.short_of_one:
        return replace(cell, outcome=None)
    return Number(cell.value, digits, cell.trace, cell.unit)


def _verdict(w: Words, answer: StationAnswer | None) -> Label | None:
    if answer is None:
        return None
    judged = replace(outcome_of(answer), withheld=())
    text = w.outcome(replace(judged, rests_on="logs"))
    if judged.tone == "met_if" and not judged.after_adjustments:
        text = w.say("front.met_if")
    return Label(text, outcome=judged)
