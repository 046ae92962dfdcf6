"""Entries that are no failures: planned work, inspections, seals, and "nothing to report"."""

import re
from functools import lru_cache, partial

import numpy as np

from faultbook.conventions.names import name_key
from faultbook.ingest.tables.headers import FREE_TEXT, mentions
from faultbook.ingest.tables.moments import fields_of
from faultbook.ingest.tables.table import Fate, FileTable, Flags, Texts, anywhere, where
from faultbook.ingest.vocabulary.lexicon import Lexicon, built_in_phrases, fold
from faultbook.results.accounting import EntryKind, OtherEntries, row_ranges
from faultbook.settings.reading import Source

_FIRST_WORDS = 4  # an entry says at once what it is


def count_apart(
    table: FileTable,
    rows: Flags,
    planned: Flags,
    source: Source,
    lexicon: Lexicon,
    by_wording: bool,
) -> None:
    """Set apart those of `rows` that are clearly no failures, and warn of the unclear ones.

    `planned` are the rows that their class calls so. `by_wording` is false for an error log, where
    a missed check or a broken seal can be the error.
    """
    texts = table.columns(*FREE_TEXT)
    types = table.parse_texts("entry", _type_of)
    rows = rows & table.used & (types != "failure")
    if not source.keep_planned:
        mentioned = anywhere(texts, lexicon.planned.leading, rows)
        planned = planned | (types == "planned") | anywhere(texts, lexicon.planned.whole, mentioned)
        _mark_other_entries(table, rows & planned, "planned", "planned_filtered")
        table.doubt("maybe_planned", mentioned & table.used, *FREE_TEXT)
        rows &= table.used & ~mentioned
        for kind in ("inspection", "seal"):
            _mark_other_entries(table, rows & (types == kind), kind, "other_entries", "entry")
        table.doubt("maybe_other_entry", rows & (types == "unclear"), "entry")
        rows &= ~types.astype(bool)

    endless = rows & ~anywhere(
        _end_columns(table), lambda t: t[0].isdigit() or _is_filled(t, lexicon), rows
    )
    if by_wording and not source.keep_planned:
        not_planned = where(table["planned"], lambda text: lexicon.state(text) == "no")
        not_planned |= where(table["planned"], lexicon.is_unplanned)
        _count_apart_by_wording(table, rows & ~not_planned, endless, source, lexicon)
    every = [*texts, *table.others]
    said = anywhere(every, lexicon.uneventful.within, endless & table.used)
    more = anywhere(
        every,
        lambda t: _is_filled(t, lexicon) and re.search(r"\D", lexicon.uneventful.without(t)),
        said,
    )
    _mark_other_entries(table, said & ~more, "uneventful", "uneventful_filtered")
    table.doubt("maybe_uneventful", more, *FREE_TEXT)


def _count_apart_by_wording(
    table: FileTable, rows: Flags, endless: Flags, source: Source, lexicon: Lexicon
) -> None:
    """Judge each row by its leading text. A cause may only say how a failure was looked into."""
    chosen = {name_key(value) for values in source.keep.values() for value in values}
    typed = anywhere(table.columns("kind"), _subject, rows)
    for name in filter(table.cells.__contains__, ("kind", "description", "symptom", "cause")):
        cells = table.cells[name]
        own = typed if name == "kind" else rows & (cells != "")
        for header, headed in table.by_header(name):
            # "Tested, in order" as a remark ends the story of a failure.
            own = own & ~(headed & ~endless & ("remark" in mentions(header)))
        rows = rows & ~own
        codes, subjects = table.parse_column(name, _subject, None, own)
        subject = np.array(subjects, dtype=object)[codes]
        found = subject.astype(bool)
        found[found] = ~where(cells[found], lambda text: name_key(text) in chosen)
        if found.any():
            subject[~found] = None
            _judge_subjects(table, name, subject, endless, lexicon)


def _judge_subjects(
    table: FileTable, name: str, subject: Texts, endless: Flags, lexicon: Lexicon
) -> None:
    """Set apart the rows whose text is only about an inspection or a seal.

    To lose a failure is worse than to ask, so a word that is not known leaves a row unclear.
    """
    found, own, texts = subject.astype(bool), [table[name]], table.columns(*FREE_TEXT)
    tells_of_fault = partial(_tells_of_fault, lexicon=lexicon)
    bare = anywhere(own, partial(_says_no_more, lexicon=lexicon), found)
    if name == "kind":
        inspection = bare
    elif name == "cause":  # "checked, no fault found" is also said of a reported failure
        inspection = np.zeros(len(table), dtype=bool)
    else:
        never_ended = endless & table.has(*fields_of("end"), "duration")
        sound = anywhere(texts, partial(_has_finding, finding="sound"), found)
        inspection = (sound & (bare | never_ended)) | (bare & never_ended)
        explained = table.columns(*{"cause", "symptom"} - {name})
        inspection &= ~anywhere(explained, lambda text: not _says_no_more(text, lexicon), found)
        called = table.columns(*fields_of("notified"))
        inspection &= ~anywhere(called, lambda text: text[0].isdigit(), found)
    inspection &= (subject == "inspection") & ~anywhere(
        texts, partial(_has_finding, finding="repair"), found
    )
    seal = anywhere(own, built_in_phrases("entries", "sealed_thing").within, subject == "seal")
    only_seal = anywhere(own, partial(_is_only_of_a_seal, lexicon=lexicon), seal)
    clear = found & ~anywhere(texts, tells_of_fault, found)
    _mark_other_entries(table, clear & inspection, "inspection", "other_entries", name)
    _mark_other_entries(table, clear & only_seal, "seal", "other_entries", name)
    unclear = found & table.used & (seal | ~anywhere(own, tells_of_fault, found))
    table.doubt("maybe_other_entry", unclear, name)


def _mark_other_entries(
    table: FileTable, rows: Flags, kind: EntryKind, code: str, *names: str
) -> None:
    rows = rows & table.used
    table.fate[rows] = Fate.OTHER_ENTRY
    table.doubt(code, rows, *(names or FREE_TEXT))
    if rows.any():
        sheets = table.sheets()
        for sheet in dict.fromkeys(sheets[rows]):
            own = table.row[rows & (sheets == sheet)].tolist()
            table.other_entries.append(
                OtherEntries(
                    file=table.file, sheet=sheet, kind=kind, count=len(own), rows=row_ranges(own)
                )
            )


def _end_columns(table: FileTable) -> list[Texts]:
    return table.columns(*fields_of("end"), "duration")


def _is_filled(text: str, lexicon: Lexicon) -> bool:
    return lexicon.state(text) != "blank"


def _type_of(text: str) -> str | None:
    types, entries = built_in_phrases("entries", "type"), built_in_phrases("entries", "entry")
    if types.leading(text) == "failure":
        return "failure"
    if built_in_phrases("entries", "routine").without(types.without(entries.without(text))):
        return "unclear"
    return entries.within(text) or types.leading(text) or ("unclear" if fold(text) else None)


@lru_cache(maxsize=10_000)
def _subject(text: str) -> str | None:
    entries = built_in_phrases("entries", "entry")
    if not entries.within(text) or built_in_phrases("entries", "type").leading(text) == "failure":
        return None
    if "seal" in entries.every(text):
        return "seal"
    return entries.within(
        " ".join(built_in_phrases("entries", "routine").without(text).split()[:_FIRST_WORDS])
    )


def _has_finding(text: str, finding: str) -> bool:
    return finding in built_in_phrases("entries", "finding").every(text)


def _is_only_of_a_seal(text: str, lexicon: Lexicon) -> bool:
    things = built_in_phrases("entries", "sealed_thing")
    return all(
        things.within(clause)
        or (_says_no_more(clause, lexicon) and not lexicon.devices.within(clause))
        for clause in re.split(r"[,;:]|\. ", text)
    )


def _tells_of_fault(text: str, lexicon: Lexicon) -> bool:
    return _has_finding(text, "fault") or bool(lexicon.causes.within(text))


def _says_no_more(text: str, lexicon: Lexicon) -> bool:
    """Tell whether a text says only what was done, to which device, and what was found."""
    for words in (
        built_in_phrases("entries", "finding"),
        built_in_phrases("entries", "entry"),
        built_in_phrases("entries", "routine"),
        lexicon.devices,
    ):
        text = words.without(text)
    return all(len(word) < 3 or not word.isalpha() for word in text.split())
