"""Settles by position and content the columns of a log that their headers leave in doubt."""

import re
from collections.abc import Sequence

from faultbook.ingest.cells.lengths import unit_in
from faultbook.ingest.tables.content import MOMENTS, are_whole_up_to, has_moments, sample
from faultbook.ingest.tables.grid import Grid, by_header
from faultbook.ingest.tables.header_columns import HeaderColumns
from faultbook.ingest.tables.headers import EVENTS, START, events_in, mentions, without_asking
from faultbook.ingest.tables.moment_order import order_moments
from faultbook.ingest.vocabulary.header_words import header_meanings, header_says
from faultbook.ingest.vocabulary.lexicon import Lexicon, built_in_phrases, fold
from faultbook.settings.reading import Source

_TIMES = (*EVENTS, "duration")
_LONGEST_SERIAL = 5  # digits of a spreadsheet's date, such as 45701
_CLOCK_WORD = re.compile(r"(?i)hour(?!s)|\bчас\b|\bч\b.*\b(?:мин|хв)")  # "Hour of repair"


def settle_columns(grids: Sequence[Grid], source: Source, lexicon: Lexicon) -> None:
    """Mend the fields that headers alone gave to a log's columns, from what the columns hold."""
    for group in by_header(grids):
        columns = HeaderColumns(group, source, lexicon)
        _find_second_parts(columns)
        _find_repair_lengths(columns)
        _split_merged_headings(columns)
        _find_people(columns)
        _drop_loose_names(columns)
        _drop_wordy_rivals(columns)
        _drop_timeless_columns(columns)
        order_moments(columns)
        _take_questions(columns)
        guessed = frozenset(name for index in columns.guessed if (name := columns.fields[index]))
        for grid in group:
            grid.columns, grid.by_content = columns.by_field(), guessed


def _find_second_parts(columns: HeaderColumns) -> None:
    """Pair whole hours with the minutes beside them, and days with months."""
    for index, own in enumerate(columns.fields):
        name = own or _hours_after_a_date(columns, index)
        if not name or not name.startswith(_TIMES) or name.endswith(("_month", "_minute")):
            continue
        if name.endswith("_date"):
            beside = [i for i in (index + 1, index - 1) if _holds_months(columns, i)]
            most = 31
        else:
            # A duration must say that it is in hours, since a bare one is as often in minutes.
            unit = columns.source.duration_unit or unit_in(columns.last_header_line(index))
            in_hours = name != "duration" or unit == "h"
            beside = [index + 1] if in_hours and _holds_minutes(columns, index + 1) else []
            most = 999 if name == "duration" else 24
        if beside and are_whole_up_to(columns.cells(index), most):
            whole = name in EVENTS and index not in columns.stated
            columns.fields[index] = f"{name}_time" if whole else name
            columns.second[index], columns.fields[beside[0]] = beside[0], None


def _hours_after_a_date(columns: HeaderColumns, index: int) -> str | None:
    before = (columns.fields[index - 1] or "") if index else ""
    hours = columns.is_free(index) and unit_in(columns.last_header_line(index)) == "h"
    return before.replace("_date", "_time") if hours and before.endswith("_date") else None


def _holds_months(columns: HeaderColumns, index: int) -> bool:
    if not columns.is_free(index) or "month" not in mentions(columns.last_header_line(index)):
        return False
    return not any(len(text) > 2 and text[0].isdigit() for text in sample(columns.cells(index)))


def _holds_minutes(columns: HeaderColumns, index: int) -> bool:
    """Tell whether a column has the minutes of a time, as "Start minute" and not "Min gap"."""
    if not columns.is_free(index) or not (columns.fields[index] or "start").startswith(_TIMES):
        return False
    header = columns.last_header_line(index)
    rest = built_in_phrases("headers", "weak_event").without(
        built_in_phrases("headers", "event").without(header)
    )
    unit = built_in_phrases("values", "units").whole(rest.removeprefix("duration"))
    named = unit == "min" or fold(header) in ("", "mm", "мм")
    return named and are_whole_up_to(columns.cells(index), 59)


def _find_repair_lengths(columns: HeaderColumns) -> None:
    """Take "Restoration hours" for a duration, though "Restoration" alone is the end."""
    for index, name in enumerate(columns.fields):
        if name not in ("end", "end_time") or not columns.is_free(index):
            continue
        header = columns.names[index]
        in_units = header_says(header, "repair", "unit", "date") and "unit" in header_meanings(
            header
        )
        # After the date of the end, hours and minutes are its time of day.
        after_date = index > 0 and columns.fields[index - 1] == "end_date"
        of_a_clock = _CLOCK_WORD.search(header) or (
            after_date and columns.holds(index) != "numbers"
        )
        dated = columns.holds(index) in ("dates", "date_times")
        if in_units and not (of_a_clock or dated or (after_date and index in columns.second)):
            columns.fields[index] = None if columns.has("duration") else "duration"


def _split_merged_headings(columns: HeaderColumns) -> None:
    """Share one heading between a column of dates and the column of times beside it."""
    for index, name in enumerate(columns.fields):
        event, other = (name or "").partition("_")[0], index + 1
        if event not in EVENTS or not (columns.is_free(index) and columns.is_free(other)):
            continue
        unnamed = columns.names[other] in ("", columns.names[index])
        dated = unnamed and (name == f"{event}_date" or columns.holds(index) == "dates")
        if dated and f"{event}_time" not in columns.fields and columns.holds(other) == "times":
            columns.fields[index : index + 2] = f"{event}_date", f"{event}_time"


def _drop_loose_names(columns: HeaderColumns) -> None:
    """Leave "Found" and its like unread, unless they hold times that no firmer header gives."""
    timed = [i for i, name in enumerate(columns.fields) if name and name.startswith(EVENTS)]
    loose = [i for i in timed if columns.is_free(i) and _is_loose(columns.names[i])]
    for index in loose:
        event = str(columns.fields[index]).partition("_")[0]
        others = [i for i in timed if i != index and str(columns.fields[i]).startswith(event)]
        if event == "start" and not others:
            continue  # it is all that there is
        parts, given = _parts_held(columns, index), set[str]()
        # A bare "Date" may yet turn out to be of another event.
        firm = [i for i in others if i not in loose and (i < index or columns.names_event(i))]
        for other in firm:
            given |= _parts_held(columns, other)
        answers = not others and columns.holds(index) in ("yes_no", "categories", "blank")
        if not (parts - given or answers):
            columns.fields[index] = None


def _parts_held(columns: HeaderColumns, index: int) -> set[str]:
    parts = {"dates": {"date"}, "times": {"time"}, "date_times": {"date", "time"}}
    named = str(columns.fields[index]).partition("_")[2]
    if named and not _has_only_words(columns, index):
        return {named}
    return parts.get(columns.holds(index), {"time"} if has_moments(columns.cells(index)) else set())


def _drop_wordy_rivals(columns: HeaderColumns) -> None:
    """Leave unread a column of only words, if another column is for the same time."""
    for name in {n for n in columns.fields if n and n.startswith(EVENTS)} - columns.given.keys():
        rivals = [index for index, own in enumerate(columns.fields) if own == name]
        wordy = [i for i in rivals if len(rivals) > 1 and _has_only_words(columns, i)]
        for index in wordy if len(wordy) < len(rivals) else ():
            columns.fields[index] = None


def _drop_timeless_columns(columns: HeaderColumns) -> None:
    """Leave unread the weekday under "Day", the weather under "Време", and a notification's number.

    If no other column has dates, they stay, so that the error quotes their cells.
    """
    for index, name in enumerate(columns.fields):
        if name not in (*START, "notified") or not columns.is_free(index):
            continue
        texts = sample(columns.cells(index))
        if name == "notified":
            timeless = columns.holds(index) == "numbers" and min(map(len, texts)) > _LONGEST_SERIAL
            timeless = timeless and all(map(str.isdecimal, texts))
        else:
            timeless = columns.holds(index) == "text" and not re.search(r"\d", "".join(texts))
        dated = (
            columns.holds(other) in ("dates", "date_times")
            for other, own in enumerate(columns.fields)
            if own is None or own in START
        )
        if timeless and _has_only_words(columns, index) and any(dated):
            columns.fields[index] = None


def _find_people(columns: HeaderColumns) -> None:
    """Tell columns of people from columns of times.

    A column headed "Notified" may hold who was, and one headed "Mechanic" when he came.
    """
    for index, name in enumerate(columns.fields):
        if name == "operator" and columns.is_free(index) and columns.holds(index) in MOMENTS:
            columns.fields[index] = None
        open_to_it = name in ("notified", "arrived") and columns.is_free(index)
        worded = open_to_it and _has_only_words(columns, index)
        if worded and all(map(str.istitle, sample(columns.cells(index)))):
            columns.fields[index] = "operator"


def _take_questions(columns: HeaderColumns) -> None:
    """Read a header such as "Is it dangerous?", if only answers stand under it."""
    lexicon = columns.lexicon
    for index, name in enumerate(columns.fields):
        side = None if name else lexicon.side(without_asking(columns.names[index]))
        if side in ("dangerous", "planned") and not columns.has(side):
            answers = {lexicon.state(text) for text in set(columns.cells(index)) if text}
            if answers <= {"yes", "no", "blank"}:
                columns.fields[index] = side
                columns.guessed.add(index)


def _has_only_words(columns: HeaderColumns, index: int) -> bool:
    return columns.holds(index) in ("text", "numbers") and not has_moments(columns.cells(index))


def _is_loose(header: str) -> bool:
    """Tell whether a header names its event by a weak word, or as a question.

    "From" and "To" are firm enough.
    """
    weak = events_in(header) and not built_in_phrases("headers", "event").within(header)
    asked = built_in_phrases("headers", "asking").within(header)
    return bool(weak or asked) and fold(header) not in ("from", "to", "until", "от", "до")
