"""A log's columns of delay, trains and cost. A cell that cannot be read is only a doubt."""

import re
from collections.abc import Callable
from functools import partial

import numpy as np

from faultbook.ingest.cells import Unreadable
from faultbook.ingest.cells.beside import parse_among_words
from faultbook.ingest.cells.lengths import LENGTH_SHAPE, UNIT_S, LengthColumn, length_s, unit_in
from faultbook.ingest.cells.numbers import decimal_marks, is_number, number
from faultbook.ingest.tables.table import FileTable, Flags, Floats
from faultbook.ingest.vocabulary.lexicon import Lexicon
from faultbook.messages.notices import notice
from faultbook.settings.reading import Source
from faultbook_schemas.declarations import RECORD

_A_TRAINS_NUMBER = 1000  # a count is seldom as large, and a train's own number seldom smaller
_DIGIT = re.compile(r"\d")


def read_amounts(table: FileTable, name: str, source: Source, lexicon: Lexicon) -> Floats:
    """Read a column of numbers in its field's unit, with NaN where there is none."""
    values = np.full(len(table), np.nan)
    for header, rows in table.by_header(name):
        texts = set(table[name][rows & table.live])
        parse: Callable[[str], float] = partial(_parse_amount, marks=decimal_marks(texts))
        if RECORD[name].unit == "min":
            parse = partial(_parse_minutes, column=LengthColumn.from_texts(texts, header, None))
            if not unit_in(header) and name not in source.columns and any(map(is_number, texts)):
                table.notices.append(notice("delay_in_minutes", file=table.file, column=header))
        codes, found = table.parse_column(
            name, partial(_parse_cell, parse=parse, lexicon=lexicon), np.nan, rows
        )
        values[rows] = np.array(found)[codes[rows]]
    if RECORD[name].unit == "trains":
        table.refuse(_are_no_counts(values), "out_of_range", name)
    return np.where(table.rows_with_unread(name), np.nan, values)


def _parse_cell(text: str, parse: Callable[[str], float], lexicon: Lexicon) -> float:
    state = None if text[0].isdigit() else lexicon.state(text)
    if state in ("blank", "unknown", "no"):
        return 0.0 if state == "no" else np.nan
    value = parse(text)
    if value < 0:
        raise Unreadable("out_of_range")
    return value


def _parse_amount(text: str, marks: frozenset[str]) -> float:
    return parse_among_words(text.strip("€$£₴ "), partial(number, marks=marks), _DIGIT)


def _parse_minutes(text: str, column: LengthColumn) -> float:
    """Read a delay. It is not bounded as a duration is, since it adds up many trains."""
    if is_number(text) and column.unit in (None, "min"):
        return number(text, column.marks)
    return parse_among_words(text, partial(length_s, column=column), LENGTH_SHAPE) / UNIT_S["min"]


def _are_no_counts(values: Floats) -> Flags:
    large = values >= _A_TRAINS_NUMBER
    mostly = 2 * large.sum() > (values > 0).sum()
    return np.asarray((values % 1 > 0) | (large & mostly) | (values >= 10 * _A_TRAINS_NUMBER))
