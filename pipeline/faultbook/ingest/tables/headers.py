"""Which field a column's header names."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from faultbook.conventions.names import name_key
from faultbook.ingest.vocabulary.lexicon import (
    Lexicon,
    PhraseIndex,
    built_in,
    built_in_phrases,
    fold,
)
from faultbook_schemas.declarations import RECORD

IGNORED = "ignored"
START = ("start_date", "start", "start_time")
FREE_TEXT = ("description", "symptom", "cause", "kind", "device", "remedy")
# Two columns of one of these are no doubt: the first is read, and the other searched for warnings.
MAY_REPEAT = ("kind", "device", "cause", "description", "operator", "shift", IGNORED)
# Of these, a second column stays unread.
_FIRST_ONLY = ("entry", *(field.name for field in RECORD.fields if field.added_later))
# No header names these: only the column beside them tells what they are a part of.
_SECOND_PARTS = ("_month", "_minute")


@dataclass(frozen=True)
class Form:
    """A kind of table. Its header has one field of each group in `needs`.

    The words of its headers are the table `name` of the file `vocabulary`.
    """

    name: str
    fields: tuple[str, ...]
    needs: tuple[tuple[str, ...], ...]
    vocabulary: str = "headers"
    optional: tuple[str, ...] = ()  # a bad cell of these costs only that cell


LOG = Form(
    "log",
    RECORD.source_columns,
    (START,),
    optional=(
        *(name for event in ("notified", "arrived") for name in RECORD[event].read_from or ()),
        *RECORD.names("number"),
        *(field.name for field in RECORD.plain_texts if field.choices),
    ),
)
EVENTS = ("start", "end", "notified", "arrived")


class Headers:
    """Reads the headers of one form. `given` and `ignored` are a source's settings."""

    def __init__(
        self,
        form: Form,
        lexicon: Lexicon,
        given: Mapping[str, int | str | None],
        ignored: Sequence[int | str] = (),
    ) -> None:
        self.form, self.given, self.ignored = form, given, ignored
        added = {k: v for k, v in lexicon.added_headers.items() if k in (*form.fields, IGNORED)}
        own_names = {field: [field] for field in form.fields if not field.endswith(_SECOND_PARTS)}
        words = built_in(form.vocabulary)[form.name]
        self._whole = PhraseIndex(added, words, own_names, built_in("headers")["any"])
        self.field = lru_cache(maxsize=10_000)(self._field)
        self._named = [name for name in given.values() if isinstance(name, str)]

    def is_known(self, text: str) -> bool:
        return bool(self.field(text)) or any(same_header(text, name) for name in self._named)

    def _field(self, text: str) -> str | None:
        if not text or len(text) > 150:
            return None
        if text == "#":
            return IGNORED
        filler, units = built_in_phrases("headers", "filler"), built_in_phrases("values", "units")
        text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text)  # StartDate
        if self.form is LOG and built_in_phrases("headers", "unclear").whole(text):
            return self._whole.whole(text)
        plain = re.sub(r"\(.*?\)|\[.*?]", " ", text)
        bare = built_in_phrases("headers", "currency").without(units.without(filler.without(plain)))
        for shorter in (text, plain, filler.without(plain), bare):
            field = self._whole.whole(shorter)
            if field:
                return field
            if self.form is LOG and (field := _time_field(shorter)):
                return field
        return built_in_phrases("headers", "beginning").leading(text) if self.form is LOG else None

    def fields(self, stacks: Sequence[Sequence[str]]) -> list[str | None]:
        """Return the field of each column by vocabulary, from its header cells."""
        found: list[str | None] = []
        ukrainian = any(re.search("[іїє]", fold(cell)) for stack in stacks for cell in stack)
        for stack in stacks:
            joined = (" ".join(stack[skip:]) for skip in range(len(stack)))
            field = next(filter(None, map(self.field, joined)), None)
            if field is None and len(stack) > 1 and is_form_hint(stack[-1]):
                field = self.field(" ".join(stack[:-1]))
            if field is None and stack:
                field = self.field(stack[0]) if self.field(stack[0]) in MAY_REPEAT else None
            if (
                field in EVENTS
                and len(stack) > 1
                and (part := built_in_phrases("headers", "part").whole(stack[-1]))
                in ("date", "time")
            ):
                field = f"{field}_{part}"
            if field == "year" and ukrainian and fold(stack[-1]) == "година":
                field = "start_time"  # a year in Bulgarian, an hour in Ukrainian
            # A bare "time" beside "date of repair" is the time of repair.
            before = found[-1] if found else None
            if field == "start_time" and before and before.endswith("_date"):
                bare = not events_in(" ".join(stack))
                field = before.replace("_date", "_time") if bare else field
            found.append(field)
        if self.form is LOG and not any(field in START for field in found):
            # Where nothing else tells when a failure began, its report does.
            for index, field in enumerate(found):
                if field and "reported" in mentions(" ".join(stacks[index])):
                    found[index] = field.replace("notified", "start")
        return found

    def assign_columns(self, stacks: Sequence[Sequence[str]]) -> dict[str, list[int]]:
        """Return the columns of each field: by the settings, and by vocabulary where they are
        silent.
        """
        columns: dict[str, list[int]] = {}
        for field, name in self.given.items():
            if name is not None:
                columns[field] = columns_at(name, stacks)
        taken = {index for indexes in columns.values() for index in indexes}
        first_only = _FIRST_ONLY if self.form is LOG else ()
        ignored = {index for name in self.ignored for index in columns_at(name, stacks)}
        for index, found in enumerate(self.fields(stacks)):
            if index in taken:
                continue
            if index in ignored or (found and self.given.get(found, found) is None):
                columns.setdefault(IGNORED, []).append(index)
            elif (
                found and found not in self.given and not (found in first_only and found in columns)
            ):
                columns.setdefault(found, []).append(index)
        # Beside a date, "Day" is the day of the week.
        dates = columns.get("start_date", [])
        days = [i for i in dates if fold(" ".join(stacks[i])) in ("day", "ден", "день")]
        if days and len(days) < len(dates):
            columns["start_date"] = [i for i in dates if i not in days]
            columns.setdefault(IGNORED, []).extend(days)
        return {field: indexes for field, indexes in columns.items() if indexes}


def same_header(text: str, name: str) -> bool:
    return fold(text) == fold(name) if fold(name) else name_key(text) == name_key(name)


def columns_named(name: str, stacks: Sequence[Sequence[str]]) -> list[int]:
    """Find the columns with this whole header, or else with this lowest line."""
    whole = [i for i, stack in enumerate(stacks) if same_header(" ".join(stack), name)]
    return whole or [i for i, stack in enumerate(stacks) if stack and same_header(stack[-1], name)]


def columns_at(name: int | str, stacks: Sequence[Sequence[str]]) -> list[int]:
    """Find the columns that a setting names, by a header or by a position from 1."""
    if isinstance(name, str):
        return columns_named(name, stacks)
    return [name - 1] if name <= len(stacks) else []


def mentions(header: str) -> set[str]:
    """Return what a header's words speak of, such as a person or a forecast."""
    return built_in_phrases("headers", "mention").every(header)


def events_in(header: str) -> set[str]:
    return built_in_phrases("headers", "event").every(header) or built_in_phrases(
        "headers", "weak_event"
    ).every(header)


def without_asking(header: str) -> str:
    """Take the words of a question out of a header: "Опасна ли е повредата?" is "опасна"."""
    return built_in_phrases("headers", "asking").without(
        built_in_phrases("headers", "filler").without(header)
    )


def without_purpose(header: str) -> str:
    """Take the purpose out of "arrived to repair". "Time to repair" is left whole."""
    rest = built_in_phrases("headers", "purpose").without(header)
    return rest if events_in(rest) else header


def is_form_hint(text: str) -> bool:
    """Tell whether a cell only gives a unit or a format, such as "minutes" or "dd.mm.yyyy"."""
    rest = built_in_phrases("values", "units").without(text)
    for table in ("form_hint", "part", "currency"):
        rest = built_in_phrases("headers", table).without(rest)
    return not re.sub(r"\b(?:dd|mm|yy|hh|ss|дд|мм|гг|рр|чч|сс)+\b|\s", "", rest)


def _time_field(text: str) -> str | None:
    """Read a header that is made of an event and "date" or "time", as "Час на отстраняване"."""
    events, parts = built_in_phrases("headers", "event"), built_in_phrases("headers", "part")
    words = without_asking(without_purpose(text))
    if built_in_phrases("headers", "weak_event").without(parts.without(events.without(words))):
        return None
    named, told = events_in(words), parts.every(words)
    if len(named) > 1 or not (named or told):
        return None
    in_units = re.search(r"[(,] ?(мин|хв|ч|часове|часы)\.?\)?$", text, re.I)
    if named == {"end"} and in_units and not re.search(r"(?i)\bч(ас\w*)?\.?,? (мин|хв)", text):
        return "duration"
    event = named.pop() if named else "start"
    return f"{event}_{told.pop()}" if told in ({"date"}, {"time"}) else event
