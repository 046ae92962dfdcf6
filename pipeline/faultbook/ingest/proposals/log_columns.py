"""Which field each unread column of a log holds.

A proposal needs evidence: a header whose every word is understood, over cells that fit it, or a
match with the registers or other books. Anything less is at most a guess.
"""

import re
from collections.abc import Sequence

from faultbook.ingest.cells.lengths import unit_in
from faultbook.ingest.proposals.candidates import Candidate, Suggestions
from faultbook.ingest.proposals.known_names import KnownNames
from faultbook.ingest.tables.content import mostly_precedes
from faultbook.ingest.tables.grid import Grid
from faultbook.ingest.tables.headers import EVENTS, IGNORED, MAY_REPEAT
from faultbook.ingest.tables.unread import MOST_GRADES, looks_like
from faultbook.ingest.tables.unread_times import unread_time_fields
from faultbook.ingest.vocabulary.header_words import UNKNOWN_WORD
from faultbook.ingest.vocabulary.lexicon import Lexicon, built_in_phrases
from faultbook.settings.reading import Source

# The largest share of a column's cells that may differ from each other.
_STATIONS_DIFFER = 0.6
_DEVICES_DIFFER = 0.9
_CODE = re.compile(r"[^\W\d_]{1,5}[-_ ]?\d[\w/-]*")
_STATES = ("open", "repaired", "continues")
_LENGTH_WORDS = ("length", "down", "repair")


def propose_for_log(
    group: Sequence[Grid],
    columns: Sequence[Candidate],
    source: Source,
    lexicon: Lexicon,
    known: KnownNames,
    lacks_station: bool,
) -> Suggestions:
    """Return the proposals and guesses for the columns of the grids that have one header."""
    found = Suggestions({*group[0].columns, *source.columns})
    unread = [column for column in columns if column.is_unread]
    # A column that a filter reads has been dealt with, but may name a station or a cause too.
    unfiltered = [column for column in unread if column.why != "filter"]
    # The reader ignores "No" and "ID" unasked, though they may hold a known device.
    unstated = [c for c in columns if c.why == "ignored" and not c.stated]

    _confirm_choices(group[0], columns, found)
    _propose_times(group, unread, lexicon, found)
    _propose_lengths(unread, found)
    _propose_classes(columns, unfiltered, lexicon, found)
    if lacks_station:
        propose_station(unread, lexicon, known, found)
    _propose_device(unread, unstated, lexicon, known, found)
    _propose_texts(unread, found)
    for column in unfiltered:
        if column.says("needless", "id") and not looks_like(column.cells, column.header, lexicon):
            found.proposals.setdefault(column.index, IGNORED)
    # The reader takes a column called "Asset" for the device too. A block should show that.
    device = group[0].columns.get("device")
    if found.proposals and device and device == group[0].columns.get("asset"):
        found.proposals[device[0]] = "device"
    return found


def propose_station(
    unread: Sequence[Candidate], lexicon: Lexicon, known: KnownNames, found: Suggestions
) -> None:
    """Propose the column of stations, or guess those that may be it."""
    if "station" in found.taken:
        return
    named = [column for column in unread if column.holds_names]
    places = [c for c in named if c.meanings & {"station", "place", "region"}]
    # "Destination station" matches the register too, so a header must not speak of anything else.
    plain = [c for c in named if c.meanings <= {"station", "place", "region", "id", "name"}]
    unknown = [c for c in named if c.meanings <= {UNKNOWN_WORD, "id", "name"}]
    for columns in (plain, unknown):
        found.propose("station", _if_all_agree([c for c in columns if known.match("station", c)]))
    places = [c for c in places if not c.may_name_people and not c.mostly(lexicon.devices.leading)]
    fitting = [c for c in places if c.repeats(_STATIONS_DIFFER) and not c.mostly(_is_list_or_text)]
    for meanings in (("station", "place"), ("place",)):
        columns = [c for c in fitting if c.says(*meanings, "id", "name")]
        found.propose("station", _if_all_agree(columns))
        if columns:
            break
    others = {"needless", "status", "grade", "kind", "description"}
    found.guess("station", [column for column in places if not column.meanings & others])


def _if_all_agree(columns: Sequence[Candidate]) -> list[Candidate]:
    """Return the columns, names before codes, if they all part the rows in about the same way."""
    if any(not _go_together(columns[0], other) for other in columns[1:]):
        return []
    return sorted(
        columns, key=lambda column: (column.content == "numbers", "id" in column.meanings)
    )


def _go_together(one: Candidate, other: Candidate) -> bool:
    pairs = set(zip(one.cells, other.cells, strict=True))
    return len(pairs) <= 1.1 * min(len(set(one.cells)), len(set(other.cells)))


def _is_list_or_text(text: str) -> bool:
    return "," in text or ";" in text or len(text.split()) > 5


def _confirm_choices(grid: Grid, columns: Sequence[Candidate], found: Suggestions) -> None:
    """Propose what the reader chose by position, and the first of two columns for one field.

    Of two times it is the earlier: a failure is resolved before its ticket is closed.
    """
    for name, indexes in grid.columns.items():
        if (len(indexes) > 1 and name not in MAY_REPEAT) or name in grid.by_content:
            chosen = indexes[0]
            for index in indexes[1:] if name.startswith(EVENTS) else ():
                if mostly_precedes(columns[index].cells, columns[chosen].cells):
                    chosen = index
            found.proposals[chosen] = name


def _propose_times(
    group: Sequence[Grid], unread: Sequence[Candidate], lexicon: Lexicon, found: Suggestions
) -> None:
    times = unread_time_fields(group, lexicon)
    for column in unread:
        if column.index in times:
            name, by_header = times[column.index]
            (found.propose if by_header else found.guess)(name, [column])


def _propose_lengths(unread: Sequence[Candidate], found: Suggestions) -> None:
    numbers = [c for c in unread if c.content == "numbers"]
    found.propose("delay_min", [c for c in numbers if c.says("delay", "unit", "date", "length")])
    if any(name.startswith("end") for name in found.taken):
        return
    lengths = [c for c in numbers if c.meanings.intersection(_LENGTH_WORDS) and unit_in(c.header)]
    lengths += [c for c in unread if c.content in ("numbers", "times") and "length" in c.meanings]
    understood = {c.index: c for c in lengths if c.meanings <= {*_LENGTH_WORDS, "unit", "date"}}
    if len(understood) == 1:
        found.propose("duration", understood.values())
    found.guess("duration", [c for c in lengths if "other_time" not in c.meanings])
    found.guess("duration", [c for c in numbers if c.says("unit", "date", "end")])


def _propose_classes(
    columns: Sequence[Candidate], unread: Sequence[Candidate], lexicon: Lexicon, found: Suggestions
) -> None:
    classes = [column for column in unread if column.content == "classes"]
    found.propose("class", [c for c in classes if c.says("grade", "kind", "dangerous")])
    found.guess("class", classes)

    answers = [column for column in unread if column.content == "yes_no"]
    found.propose("dangerous", [c for c in answers if c.says("dangerous")])
    found.propose("planned", [c for c in answers if c.says("planned", "order", "repair")])
    worded = [c for c in unread if c.mostly(lexicon.planned_or_not.whole)]
    found.propose("planned", [c for c in worded if c.says("kind", "down")])
    found.guess("planned", worded)

    work_types = [c for c in unread if c.says("kind", "order", "repair")]
    found.propose("entry", [c for c in work_types if _tells_planned_work_from_failures(c)])

    states = [c for c in unread if c.mostly(lambda text: lexicon.state(text) in _STATES)]
    found.propose("status", [column for column in states if column.says("status", "order")])
    found.guess("status", states)
    for column in columns:
        if column.field == "status" and column.why == "header":
            told = set(map(lexicon.state, column.texts))
            if None in told and told.isdisjoint(_STATES):
                found.guesses[column.index] = IGNORED  # no status, but perhaps a grade


def _tells_planned_work_from_failures(column: Candidate) -> bool:
    return {"planned", "failure"} <= set(
        map(built_in_phrases("entries", "type").whole, column.texts)
    )


def _propose_device(
    unread: Sequence[Candidate],
    unstated: Sequence[Candidate],
    lexicon: Lexicon,
    known: KnownNames,
    found: Suggestions,
) -> None:
    """Propose the columns that name the device and its asset number.

    A device fails again and again. A number that differs in every row is that of an order.
    """
    named = [c for c in unread if c.holds_names and not c.may_name_people]
    if "device" in found.taken:
        numbered = [c for c in named if c.says("device", "id") and "id" in c.meanings]
        found.propose("asset", [c for c in numbered if c.repeats(_DEVICES_DIFFER)])
        return
    identifying = {"device", "part", "id", "name"}
    vague = [c for c in (*named, *unstated) if c.meanings <= {*identifying, "place", UNKNOWN_WORD}]
    matching = [c for c in vague if c.index not in found.proposals and known.match("device", c)]
    found.propose("device", matching)

    def names_devices(column: Candidate) -> bool:
        return column.mostly(lexicon.devices.leading)

    repeated = [column for column in named if column.repeats(_DEVICES_DIFFER)]
    repeated.sort(key=lambda column: -len(column.values))  # a unit before its type
    found.propose("device", [c for c in repeated if c.says("device", *identifying)])
    parts = [c for c in repeated if c.says("part", "id", "name")]
    found.propose("device", [c for c in parts if "id" in c.meanings or names_devices(c)])
    found.propose("device", [c for c in repeated if c.says("place", "name") and names_devices(c)])

    others = {"kind", "status", "grade", "order", "needless", "make", "cause", "unit"}
    hinted = [c for c in repeated if c.meanings & {"device", "part"} or names_devices(c)]
    found.guess("device", [column for column in hinted if not column.meanings & others])
    found.guess("device", [c for c in named if c.says("device", "name") and c.content == "text"])
    if "device" not in found.guesses.values():
        coded = [c for c in repeated if c.meanings == {UNKNOWN_WORD} and _holds_many_codes(c)]
        found.guess("device", coded or [c for c in repeated if c.says("device", "kind")])


def _holds_many_codes(column: Candidate) -> bool:
    """Tell whether a column has more codes, such as HT101 or P-12, than a scale has grades."""
    return len(column.values) > MOST_GRADES and column.mostly(_CODE.fullmatch)


def _propose_texts(unread: Sequence[Candidate], found: Suggestions) -> None:
    texts = [column for column in unread if column.content == "text"]
    # The reader hides the words of this column wherever else they stand, so they must be names.
    people = [c for c in texts if c.has_header_of_people and c.mostly(_is_capitalised_name)]
    roles = ("name", "order", "station", "device", "opened", "notified", "end", "repair")
    found.propose("operator", [c for c in people if c.says("person", *roles)])
    found.guess("operator", people)
    texts = [column for column in texts if not column.may_name_people]
    found.propose("cause", [c for c in texts if c.says("cause", "description", "name", "down")])
    found.propose("cause", [c for c in texts if c.says("cause", "id", "kind", "down")])
    found.guess("cause", [column for column in texts if "cause" in column.meanings])
    found.propose("description", [c for c in texts if c.says("description", "order", "down")])
    sentences = [column for column in texts if column.mostly(_is_sentence)]
    found.guess("description", sentences)


def _is_capitalised_name(text: str) -> bool:
    return text.istitle() and len(text.split()) <= 3 and not any(map(str.isdigit, text))


def _is_sentence(text: str) -> bool:
    return sum(map(str.islower, text.split())) > 2
