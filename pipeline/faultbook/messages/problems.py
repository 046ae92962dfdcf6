"""What the user is told when the input is at fault."""

from collections.abc import Iterable
from typing import Any

from msgspec import Struct

from faultbook.messages.catalogue import Phrase, catalogue, phrase
from faultbook.messages.kinds import require_declared


class Problem(Struct, frozen=True, kw_only=True):
    """One fault in the input: what it is, where it is and how to mend it."""

    kind: str
    message: str
    remedy: str = ""
    file: str | None = None
    sheet: str | None = None
    row: int | None = None  # as a spreadsheet numbers it, from 1
    column: str | None = None
    value: str | None = None
    # What `message` and `remedy` say in English, for wording in another language.
    message_phrase: Phrase | None = None
    remedy_phrase: Phrase | None = None

    def message_in(self, language: str) -> str:
        return _word_in(self.message_phrase, language) or self.message

    def remedy_in(self, language: str) -> str:
        return _word_in(self.remedy_phrase, language) or self.remedy

    def place_in(self, language: str) -> str:
        parts = {"sheet": self.sheet, "row": self.row, "column": self.column}
        given = {name: part for name, part in parts.items() if part not in (None, "")}
        if self.value is not None:
            given["value"] = self.value
        words = [catalogue(language)[f"place.{name}"].format(part=v) for name, v in given.items()]
        return ", ".join([self.file, *words] if self.file else words)

    def line_in(self, language: str) -> str:
        place, message = self.place_in(language), self.message_in(language)
        return f"{place}: {message}" if place else message

    def __str__(self) -> str:
        return self.line_in("en")


def _word_in(text: Phrase | None, language: str) -> str | None:
    try:
        return None if text is None or language == "en" else text.in_language(language)
    except (KeyError, ValueError):  # stored by another release, whose catalogues differ
        return None


def problem(
    code: str,
    /,
    *,
    file: str | None = None,
    sheet: str | None = None,
    row: int | None = None,
    column: str | None = None,
    value: str | None = None,
    remedy: Phrase | None = None,
    **args: str | int | float | Phrase,
) -> Problem:
    """Make the problem that the catalogues word under problem.<code>.message and .remedy.

    `code` is the kind, or kind.variant where one kind has several messages. `args` fill both texts.
    """
    kind = code.partition(".")[0]
    require_declared("problem", kind)
    message = phrase(f"problem.{code}.message", **args)
    if remedy is None and (key := f"problem.{code}.remedy") in catalogue("en"):
        remedy = phrase(key, **args)
    return Problem(
        kind=kind,
        message=message.in_language(),
        remedy=remedy.in_language() if remedy else "",
        file=file,
        sheet=sheet,
        row=row,
        column=column,
        value=value,
        message_phrase=message,
        remedy_phrase=remedy,
    )


class FaultbookError(Exception):
    """The input or the evidence is at fault; `problems` lists every fault found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def text_in(self, language: str) -> str:
        lines = (f"{p.line_in(language)} {p.remedy_in(language)}" for p in self.problems)
        return "\n".join(line.strip() for line in lines)

    def __str__(self) -> str:
        return self.text_in("en")


def refusal(
    code: str,
    /,
    *,
    file: str | None = None,
    **args: Any,
) -> FaultbookError:
    """Make an error, to be raised, with the single `problem` of these arguments."""
    return FaultbookError([problem(code, file=file, **args)])
