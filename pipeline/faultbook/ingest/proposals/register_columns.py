"""Which field each unread column of a register holds. The evidence is as for a log."""

from collections.abc import Sequence

from faultbook.ingest.proposals.candidates import Candidate, Suggestions
from faultbook.ingest.proposals.known_names import KnownNames
from faultbook.ingest.proposals.log_columns import propose_station
from faultbook.ingest.tables.grid import Grid
from faultbook.ingest.tables.headers import IGNORED, MAY_REPEAT, Form
from faultbook.ingest.vocabulary.lexicon import Lexicon
from faultbook.settings.reading import Source

_MOSTLY_DISTINCT = 0.9


def propose_for_register(
    grid: Grid,
    columns: Sequence[Candidate],
    form: Form,
    source: Source,
    lexicon: Lexicon,
    known: KnownNames,
) -> Suggestions:
    """Return the proposals and guesses for the columns of one header of a side table."""
    found = Suggestions({*grid.columns, *source.columns})
    _choose_between_rivals(grid, columns, lexicon, found)
    unread = [c for c in columns if c.is_unread or (c.why == "ignored" and not c.stated)]
    printable = [c for c in unread if c.holds_names and not c.may_name_people]
    if form.name == "devices":
        _propose_device(printable, known, found)
        found.propose("type", [c for c in printable if c.says("kind", "device", "part", "name")])
        found.guess("type", [c for c in printable if c.mostly(lexicon.devices.leading)])
        found.propose("make", [c for c in printable if c.says("make", "device", "name")])
    if "station" in form.fields and not (source.station or source.station_from):
        # The cells of a station register all differ, which those of a log's stations never do.
        listed = [c for c in printable if form.name == "stations" and c.content == "text"]
        found.propose("station", [c for c in listed if c.says("station", "place", "name")])
        found.propose("station", [c for c in listed if c.says("place", "name")])
        propose_station(unread, lexicon, known, found)
    return found


def _choose_between_rivals(
    grid: Grid, columns: Sequence[Candidate], lexicon: Lexicon, found: Suggestions
) -> None:
    """Propose the first of two columns for one field. Of "Вид" and "Тип", one is the make."""
    for name, indexes in grid.columns.items():
        if len(indexes) < 2 or name in MAY_REPEAT or name == IGNORED:
            continue
        rivals = [columns[index] for index in indexes]
        if name == "type":
            rivals.sort(key=lambda c: (not c.mostly(lexicon.devices.leading), len(c.values)))
            found.guess("make", rivals[1:])
        found.proposals[rivals[0].index] = name


def _propose_device(columns: Sequence[Candidate], known: KnownNames, found: Suggestions) -> None:
    if "device" in found.taken:
        return
    matching = [column for column in columns if known.match("device", column)]
    found.propose("device", sorted(matching, key=lambda column: -len(column.values)))
    found.propose("device", [c for c in columns if c.says("device", "part", "id", "name")])
    found.propose("device", [c for c in columns if c.says("part", "id") and "id" in c.meanings])
    distinct = [c for c in columns if len(c.values) >= _MOSTLY_DISTINCT * len(c.cells)]
    # Under a bare "ID", numbers may only count the rows.
    found.propose("device", [c for c in distinct if c.says("id") and c.content == "text"])
    found.guess("device", [c for c in distinct if c.meanings & {"device", "part", "id"}])
    # Two stations may each have a device of one name.
    found.guess("device", [c for c in columns if c.says("part", "name")])
