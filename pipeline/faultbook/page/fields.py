"""Reads what was typed into a form. A fault names its field, so that the page can mark it."""

import re
from collections.abc import Collection
from datetime import date
from decimal import Decimal

from flask import request, session
from pydantic import TypeAdapter, ValidationError

from faultbook.ingest.cells import Unreadable
from faultbook.ingest.cells.numbers import number
from faultbook.messages.problems import FaultbookError, Problem, problem
from faultbook.page.wording import decimal_mark
from faultbook.settings.base import DayOrTime

_POWER = re.compile(r"(?:(?P<digits>[\d.,]+) *[x×х*·] *)?10 *\^ *(?P<power>[-+]?\d{1,3})")
_DAY_OR_TIME: TypeAdapter[date] = TypeAdapter(DayOrTime)
_SUPERSCRIPTS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−", "-0123456789-")


class Typed:
    """Collects the faults of all fields, and raises them together when its block ends."""

    def __init__(self) -> None:
        self._problems: list[Problem] = []

    def __enter__(self) -> "Typed":
        return self

    def __exit__(self, raised: object, *_: object) -> None:
        if self._problems and not raised:
            raise FaultbookError(self._problems)

    def refuse(self, name: str, why: str) -> None:
        if not any(found.column == name for found in self._problems):
            self._problems.append(problem(f"field.{why}", column=name))

    def text(self, name: str) -> str | None:
        return " ".join(request.form.get(name, "").split()) or None

    def required_text(self, name: str) -> str:
        text = self.text(name)
        if not text:
            self.refuse(name, "blank")
        return text or ""

    def choice(self, name: str, choices: Collection[str]) -> str:
        chosen = request.form.get(name, "")
        if chosen not in choices:
            self.refuse(name, "choice")
        return chosen

    def number(self, name: str, *, share: bool = False) -> float | None:
        text = self.text(name)
        if text is None:
            return None
        try:
            return read_number(text, decimal_mark(), share=share)
        except Unreadable as fault:
            self.refuse(name, "ambiguous" if fault.kind == "ambiguous_number" else "number")
            return None

    def whole(self, name: str) -> int | None:
        value = self.number(name)
        if value is not None and not value.is_integer():
            self.refuse(name, "whole")
        return None if value is None else int(value)

    def day(self, name: str) -> str | None:
        """Read a day, or a day and a time, and return it in ISO 8601."""
        text = self.text(name)
        if text is None:
            return None
        try:
            return _DAY_OR_TIME.validate_python(text).isoformat()
        except ValidationError:
            self.refuse(name, "day")
            return None

    def author(self, name: str = "author") -> str:
        """Read the author's name, and remember it for the next form."""
        author = self.required_text(name)
        session["author"] = author[:100]
        return author


def read_number(text: str, mark: str, *, share: bool) -> float:
    """Read a number with a comma or a point, as 1e-7 or 1×10⁻⁷, or a share as 99.9%.

    1,234 is read as a decimal only where `mark`, the language's decimal mark, is a comma.
    """
    percent = share and text.endswith("%")
    plain = re.sub(r"(?<=10)(?=[⁻⁰¹²³⁴⁵⁶⁷⁸⁹])", "^", text).translate(_SUPERSCRIPTS)
    plain = plain.removesuffix("%" * percent).strip().replace("е", "e").replace("Е", "e")
    power = _POWER.fullmatch(plain)
    if power:
        plain = f"{power['digits'] or 1}e{power['power']}"
    value = number(plain, frozenset({","} if "," in plain and (mark == "," or percent) else ()))
    return float(Decimal(repr(value)) / 100) if percent else value
