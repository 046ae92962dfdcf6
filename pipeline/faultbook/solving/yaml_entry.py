"""Values from a user's YAML file that know their line, and check themselves."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.scalarbool import ScalarBoolean

from faultbook.messages.problems import FaultbookError, Problem
from faultbook.settings.yaml_file import read_yaml
from faultbook.solving.model_table import LARGEST

_PAGES = {"flow_graph": "docs/models/flow-graph.md", "structure": "docs/models/ergatic.md"}


@dataclass(frozen=True)
class Entry:
    """A value in the file, with what to call it and where it is."""

    value: Any
    name: str
    row: int
    file: str
    kind: str  # of the problems that it raises

    @classmethod
    def read(cls, path: Path, shown_as: str, kind: str) -> "Entry":
        return cls(read_yaml(path, shown_as, YAML(typ="rt")), "the file", 1, shown_as, kind)

    def fault(self, complaint: str, remedy: str = "") -> FaultbookError:
        plain = not isinstance(self.value, dict | list | None)
        problem = Problem(
            kind=self.kind,
            message=f"{self.name[0].upper()}{self.name[1:]} {complaint}.",
            remedy=remedy or f"{_PAGES[self.kind]} describes the file.",
            file=self.file,
            row=self.row,
            value=str(self.value) if plain else None,
        )
        return FaultbookError([problem])

    def pairs(self) -> list[tuple["Entry", "Entry"]]:
        if not isinstance(self.value, dict):
            raise self.fault("must be a set of lines such as key: value")
        return [
            (self._inner(key, key, f"a key of {self.name}"), self._inner(key, value, f'"{key}"'))
            for key, value in self.value.items()
        ]

    def items(self, noun: str) -> list["Entry"]:
        if not isinstance(self.value, list):
            raise self.fault("must be a list, with a dash before each item")
        return [self._inner(i, item, f"{noun} {i + 1}") for i, item in enumerate(self.value)]

    def _inner(self, key: object, value: object, name: str) -> "Entry":
        # A key that a YAML merge brought in has no line of its own.
        place = (getattr(getattr(self.value, "lc", None), "data", None) or {}).get(key)
        return replace(self, value=value, name=name, row=place[0] + 1 if place else self.row)

    def fields(self, needed: Sequence[str], optional: Sequence[str] = ()) -> dict[str, "Entry"]:
        found, known = {}, [*needed, *optional]
        for key, entry in self.pairs():
            if key.value not in known:
                raise key.fault("is not known", choices(str(key.value), known))
            if entry.value is not None:
                found[key.value] = replace(entry, name=f"the {key.value} of {self.name}")
        if missing := [key for key in needed if key not in found]:
            raise self.fault(f"lacks {', '.join(missing)}")
        return found

    def text(self) -> str:
        if isinstance(self.value, bool | ScalarBoolean) or not isinstance(self.value, str | int):
            raise self.fault("must be text or a whole number", "Put it in quotes.")
        if not str(self.value).strip():
            raise self.fault("is empty")
        return str(self.value)

    def number(self, most: float = LARGEST) -> float:
        given = self.value
        if isinstance(given, bool | ScalarBoolean) or not isinstance(given, int | float):
            raise self.fault("must be a number", "Write a number with a decimal point, as in 0.25.")
        if not 0 <= given <= most:
            limits = "cannot be negative" if given < 0 else f"must lie between 0 and {most:g}"
            raise self.fault(limits, "Correct the number.")
        return float(given)

    def switch(self) -> bool:
        if not isinstance(self.value, bool | ScalarBoolean):
            raise self.fault("must be true or false")
        return bool(self.value)


def choices(given: str, known: Sequence[str]) -> str:
    if close := get_close_matches(given, known, n=1):
        return f"Did you mean {close[0]}?"
    return f"Use one of: {', '.join(known)}."
