"""Which field a column's header names."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from faultbook.conventions.names import name_key
from faultbook.ingest.lexicon import Lexicon, Words, built_in, fixed, fold
from faultbook_schemas.declarations import RECORD

IGNORED = "ignored"
START = ("start_date", "start", "start_time")
# Two columns of one of these are no doubt: the first is read, and the other searched for warnings.
MAY_REPEAT = ("kind", "device", "cause", "description", "operator", "shift", IGNORED)


@dataclass(frozen=True)
class Form:
    """A kind of table. Its header has one field of each group in `needs`.

    The words of its headers are the table `name` of the file `vocabulary`.
    """

    name: str
    fields: tuple[str, ...]
    needs: tuple[tuple[str, ...], ...]
    vocabulary: str = "headers"


LOG = Form("log", RECORD.source_columns, (START,))
EVENTS = ("start", "end", "notified", "arrived")
REGISTER = Form(
    "register", ("station", "since", "until", "interlocking", "staffed_h_per_day"), (("station",),)
)
SHIFTS = Form(
    "shifts", ("date", "rest_h", "worked_h", "errors"), (("rest_h",), ("worked_h",), ("errors",))
)
CORRECTIONS = Form(
    "corrections", tuple(built_in("headers")["corrections"]), (("file",), ("row",), ("action",))
)


class Headers:
    """Reads the headers of one form. `given` is a source's `columns` setting."""

    def __init__(self, form: Form, lexicon: Lexicon, given: Mapping[str, int | str | None]) -> None:
        self.form, self.given = form, given
        added = {k: v for k, v in lexicon.added_headers.items() if k in (*form.fields, IGNORED)}
        own_names = {field: [field] for field in form.fields}
        words = built_in(form.vocabulary)[form.name]
        self._whole = Words(added, words, own_names, built_in("headers")["any"])
        self.field = lru_cache(maxsize=10_000)(self._field)
        self._named = [name for name in given.values() if isinstance(name, str)]

    def is_known(self, text: str) -> bool:
        return bool(self.field(text)) or any(same_header(text, name) for name in self._named)

    def _field(self, text: str) -> str | None:
        if not text or len(text) > 150:
            return None
        if text == "#":
            return IGNORED
        filler, units = fixed("headers", "filler"), fixed("values", "units")
        text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text)  # StartDate
        plain = re.sub(r"\(.*?\)|\[.*?]", " ", text)
        for shorter in (text, plain, filler.without(plain), units.without(filler.without(plain))):
            if field := self._whole.whole(shorter):
                return field
            if self.form is LOG and (field := _time_field(shorter)):
                return field
        return None

    def fields(self, stacks: Sequence[Sequence[str]]) -> list[str | None]:
        """The field of each column by vocabulary, from its header cells, top to bottom."""
        found: list[str | None] = []
        ukrainian = any(re.search("[іїє]", fold(cell)) for stack in stacks for cell in stack)
        for stack in stacks:
            joined = (" ".join(stack[skip:]) for skip in range(len(stack)))
            field = next(filter(None, map(self.field, joined)), None)
            if field is None and stack:
                field = self.field(stack[0]) if self.field(stack[0]) in MAY_REPEAT else None
            if (
                field in EVENTS
                and len(stack) > 1
                and (part := fixed("headers", "part").whole(stack[-1])) in ("date", "time")
            ):
                field = f"{field}_{part}"
            if field == "year" and ukrainian and fold(stack[-1]) == "година":
                field = "start_time"  # a year in Bulgarian, an hour in Ukrainian
            # A bare "time" beside "date of repair" is the time of repair.
            before = found[-1] if found else None
            if field == "start_time" and before and before.endswith("_date"):
                bare = not fixed("headers", "event").within(" ".join(stack))
                field = before.replace("_date", "_time") if bare else field
            found.append(field)
        return found

    def assigned(self, stacks: Sequence[Sequence[str]]) -> dict[str, list[int]]:
        """The columns of each field: by the settings, and by vocabulary where they are silent."""
        columns: dict[str, list[int]] = {}
        for field, name in self.given.items():
            if isinstance(name, int):
                columns[field] = [name - 1] if name <= len(stacks) else []
            elif name is not None:
                columns[field] = columns_named(name, stacks)
        taken = {index for indexes in columns.values() for index in indexes}
        for index, found in enumerate(self.fields(stacks)):
            if found and found not in self.given and index not in taken:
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
    """By the whole header, or else by its lowest line."""
    whole = [i for i, stack in enumerate(stacks) if same_header(" ".join(stack), name)]
    return whole or [i for i, stack in enumerate(stacks) if stack and same_header(stack[-1], name)]


def _time_field(text: str) -> str | None:
    """A header made of an event and of "date", "time" or both, such as "Час на отстраняване"."""
    events, parts = fixed("headers", "event"), fixed("headers", "part")
    weak, filler = fixed("headers", "weak_event"), fixed("headers", "filler")
    words = filler.without(text)
    if weak.without(parts.without(events.without(words))):
        return None
    named, told = events.every(words) or weak.every(words), parts.every(words)
    if len(named) > 1 or not (named or told):
        return None
    in_units = re.search(r"[(,] ?(мин|хв|ч|часове|часы)\.?\)?$", text, re.I)
    if named == {"end"} and in_units and not re.search(r"(?i)\bч(ас\w*)?\.?,? (мин|хв)", text):
        return "duration"
    event = named.pop() if named else "start"
    return f"{event}_{told.pop()}" if told in ({"date"}, {"time"}) else event
