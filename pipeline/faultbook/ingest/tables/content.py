"""What a column holds, judged from a sample of its cells and not from its header."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache, partial

import numpy as np

from faultbook.ingest.cells import Unreadable
from faultbook.ingest.cells.beside import parse_among_words
from faultbook.ingest.cells.dates import Day
from faultbook.ingest.cells.numbers import is_number
from faultbook.ingest.cells.stamps import STAMP_SHAPE, parse_stamp
from faultbook.ingest.cells.times import DAY_S, Time
from faultbook.ingest.checking.views import Content
from faultbook.ingest.tables.table import Floats, Texts
from faultbook.ingest.vocabulary.lexicon import Lexicon

MOMENTS = ("dates", "times", "date_times")

_SAMPLE = 200
_MOST = 0.7  # the share of cells that decides, since some are always mistyped
_TICKS = ("x", "х", "v", "+", "✓", "✔", "☑", "☐", "!")
_SHORT = re.compile(r"\d\d?[-.,]\d\d")  # 13.02 or 10.40


def sample(cells: Texts) -> list[str]:
    """Return some of the filled cells, from all over a column."""
    filled = cells[cells != ""]
    return list(filled[:: len(filled) // _SAMPLE + 1])


def content_of(cells: Texts, lexicon: Lexicon) -> Content:
    """Tell what a column holds, from a sample.

    Whether a column of text has few values takes the whole of it to tell.
    """
    texts = Counter(sample(cells))
    kinds: Counter[str] = Counter()
    for text, count in texts.items():
        kinds[_content_of_cell(text, lexicon)] += count
    del kinds["blank"]
    states = kinds.pop("state", 0)
    if not kinds:
        return "categories" if states else "blank"
    enough = _MOST * kinds.total()
    answers = kinds["yes_no"] or {"0", "1"} <= texts.keys()
    if answers and kinds["yes_no"] + kinds["bit"] >= enough and not kinds["numbers"]:
        return "yes_no"
    if 2 * kinds["classes"] >= kinds.total():
        return "classes"
    if kinds["short"] + sum(kinds[kind] for kind in MOMENTS) >= enough:
        if kinds["date_times"]:
            return "date_times"
        return "dates" if kinds["dates"] > kinds["times"] else "times"
    return "numbers" if kinds["numbers"] + kinds["bit"] + kinds["short"] >= enough else "text"


def has_moments(cells: Texts) -> bool:
    return any(
        _stamp_or_nothing(text, True) != (Day(), Time()) for text in sample(cells) if len(text) < 60
    )


def are_whole_up_to(cells: Texts, most: int) -> bool:
    """Tell whether the cells that have digits are mostly whole numbers, none above `most`."""
    texts = [text.rstrip(".") for text in sample(cells) if re.search(r"\d", text)]
    fitting = sum(len(text) < 4 and text.isdecimal() and int(text) <= most for text in texts)
    return bool(texts) and 2 * fitting >= len(texts)


def delays_s(earlier: Sequence[Texts], later: Sequence[Texts]) -> Floats:
    """Estimate how long after one moment another comes, in some rows that have both.

    Each moment is one column, or a date and a time. Months count as 31 days.
    """
    both = np.flatnonzero(np.any([cells != "" for cells in later], axis=0))
    delays = []
    for row in both[:: len(both) // _SAMPLE + 1].tolist():
        (day, time), (other_day, other_time) = (_moment_in_row(m, row) for m in (earlier, later))
        timed = time.seconds >= 0 and other_time.seconds >= 0
        within_s = other_time.seconds - time.seconds if timed else 0
        if day.day and other_day.day:
            years = other_day.year - day.year if day.year and other_day.year else 0
            months = 12 * years + other_day.month - day.month
            months += 12 * (months == -11)
            delays.append((31 * months + other_day.day - day.day) * DAY_S + within_s)
        elif timed:
            # With no date, a time up to eight hours earlier is earlier, and not the next day's.
            delays.append((within_s + DAY_S // 3) % DAY_S - DAY_S // 3)
    return np.array(delays, dtype=float)


def mostly_follows(delays: Floats) -> bool:
    """Tell whether most of these delays put the later moment after the earlier."""
    return bool((delays >= 0).sum() >= _MOST * len(delays))


def mostly_precedes(cells: Texts, other: Texts) -> bool:
    """Tell whether the moments of one column mostly come before those of another."""
    delays = delays_s([other], [cells])
    return bool(len(delays) and np.median(delays) < 0)


def _moment_in_row(columns: Sequence[Texts], row: int) -> tuple[Day, Time]:
    day, time = Day(), Time()
    for cells in columns:
        own_day, own_time = _stamp_or_nothing(cells[row], bool(day.day) or len(columns) == 1)
        day, time = day if day.day else own_day, own_time if own_time.seconds >= 0 else time
    return day, time


@lru_cache(maxsize=10_000)
def _stamp_or_nothing(text: str, timelike: bool) -> tuple[Day, Time]:
    try:
        timelike = timelike and not re.match(r"\d\d?\.\d\d?\.\d", text)
        return parse_among_words(text, partial(parse_stamp, timelike=timelike), STAMP_SHAPE)
    except Unreadable:
        return Day(), Time()


def _content_of_cell(text: str, lexicon: Lexicon) -> str:
    if text in ("0", "1"):
        return "bit"
    if _SHORT.fullmatch(text) and (
        _stamp_or_nothing(text, True)[1].seconds >= 0 or text[-2:] <= "12"
    ):
        return "short"
    if is_number(text) and not re.fullmatch(r"[34]\d{4}[.,]\d{3,}", text):
        return "numbers"  # even 45701, which is more often a ticket's number than a date
    state = lexicon.state(text)
    if text.casefold() in _TICKS or state in ("yes", "no"):
        return "yes_no"
    if state:
        return "blank" if state in ("blank", "unknown") else "state"
    if lexicon.side(text) in ("protective", "dangerous"):
        return "classes"
    if len(text) < 60 and STAMP_SHAPE.search(text) and len(text.split()) < 7:
        day, time = _stamp_or_nothing(text, False)
        if time.seconds >= 0:
            return "date_times" if day.day else "times"
        if day.day and day.month <= 31 and (day.year or not re.search(r"\d[-/,]\d", text)):
            return "dates"
    return "text"
