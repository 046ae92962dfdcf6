"""The readings of one file, from none of its settings to all of them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from faultbook.ingest.ledger.class_cells import built_in_lexicon
from faultbook.ingest.ledger.entries import setting_adjustment
from faultbook.ingest.tables.headers import IGNORED
from faultbook.ingest.tables.loading import Reader
from faultbook.ingest.vocabulary.lexicon import Lexicon
from faultbook.results.adjustments import Adjustment, AdjustmentKind
from faultbook.settings.base import find_signature
from faultbook.settings.reading import Reading, Source, Vocabulary

# These say how a file is laid out. Most files that have one cannot be read without it.
_LAYOUT = (
    *("columns", "header_row", "fill_down", "station", "station_from"),
    *("year", "date_order", "duration_unit", "timezone"),
)


@dataclass(frozen=True)
class ReadingStep:
    """A reading with one more setting than the step before. The first has no `adjustment`."""

    adjustment: Adjustment | None
    source: Source
    reader: Reader

    @property
    def kind(self) -> AdjustmentKind | None:
        return self.adjustment.kind if self.adjustment else None


def list_steps(source: Source, key: str, reader: Reader) -> list[ReadingStep]:
    """List the readings of a file whose source stands under `key`, and has these corrections.

    What gives a cell its meaning comes before what changes or drops the row. So a correction or a
    filter is charged with the class that the book gave the row, even if that is in a code.
    """
    plain = Source(sheets=source.sheets, keep_planned=source.keep_planned)
    reading = Reading(bad_rows="set_aside")
    steps = [ReadingStep(None, plain, Reader(reading, built_in_lexicon()))]
    for adjustment, of_source, of_reading in _list_settings(source, key, reader):
        last = steps[-1]
        reading = last.reader.reading.model_copy(update=of_reading)
        lexicon = Lexicon(reading.vocabulary) if of_reading else last.reader.lexicon
        own = replace(last.reader, reading=reading, lexicon=lexicon)
        if adjustment.kind == "amended":
            own = replace(own, corrections=reader.corrections)
        steps.append(ReadingStep(adjustment, last.source.model_copy(update=of_source), own))
    return steps


def _list_settings(
    source: Source, key: str, reader: Reader
) -> Iterator[tuple[Adjustment, Mapping[str, Any], Mapping[str, Any]]]:
    """Yield each kind of setting that is in use, with what it sets in the source and in reading."""
    reading, vocabulary = reader.reading, reader.reading.vocabulary

    def adjust(kind: AdjustmentKind, own: list[str], shared: list[str]) -> Adjustment:
        """Name the setting that is signed, or else the first."""
        named = [(f"{key}.{name}", find_signature(source.signed, name)) for name in own]
        named += [(f"reading.{name}", find_signature(reading.signed, name)) for name in shared]
        return setting_adjustment(kind, *next((one for one in named if one[1]), named[0]))

    layout = {name: getattr(source, name) for name in _LAYOUT}
    layout["columns"] = {field: name for field, name in source.columns.items() if name is not None}
    headers = {field: names for field, names in vocabulary.headers.items() if field != IGNORED}
    own = [name for name, value in layout.items() if value not in (None, [], {})]
    shared = ["vocabulary"] * bool(headers) + ["date_order"] * bool(reading.date_order)
    if own or shared:
        of_reading = {"vocabulary": Vocabulary(headers=headers), "date_order": reading.date_order}
        yield adjust("layout", own, shared), layout, of_reading

    own = ["ignore_columns"] * bool(source.ignore_columns)
    own += ["columns"] * (None in source.columns.values())
    shared = ["vocabulary"] * (IGNORED in vocabulary.headers)
    if own or shared:
        ignored = {"columns": source.columns, "ignore_columns": source.ignore_columns}
        of_reading = {"vocabulary": Vocabulary(headers=vocabulary.headers)}
        yield adjust("ignored_column", own, shared), ignored, of_reading

    if vocabulary.values or vocabulary.devices or vocabulary.causes:
        yield adjust("vocabulary", [], ["vocabulary"]), {}, {"vocabulary": vocabulary}
    if source.codes:
        yield adjust("codes", ["codes"], []), {"codes": source.codes}, {}
    if reader.corrections:
        yield Adjustment(kind="amended"), {}, {}  # each line is named and signed by itself
    for name in ("keep", "drop"):
        if getattr(source, name):
            yield adjust("filter", [name], []), {name: getattr(source, name)}, {}
