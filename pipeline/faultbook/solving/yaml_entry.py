"""Values from a flow graph's YAML file that know their line, and check themselves."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.scalarbool import ScalarBoolean

from faultbook.messages.catalogue import Phrase, catalogue, phrase
from faultbook.messages.problems import FaultbookError, refusal
from faultbook.settings.yaml_file import read_yaml
from faultbook.solving.model_table import LARGEST


@dataclass(frozen=True)
class YamlEntry:
    """A value in the file, with what to call it and where it is."""

    value: Any
    name: Phrase
    row: int
    file: str

    @classmethod
    def read(cls, path: Path, shown_as: str) -> "YamlEntry":
        return cls(read_yaml(path, shown_as, YAML(typ="rt")), _name("file"), 1, shown_as)

    def with_name(self, key: str, /, **args: str | Phrase) -> "YamlEntry":
        """Return the same value, called in messages by the words under entry.name.<key>."""
        return replace(self, name=_name(key, **args))

    def fault(self, code: str, /, **args: str | Phrase) -> FaultbookError:
        """Return the error worded under entry.fault.<code>, and entry.remedy.<code> if any."""
        remedy = f"entry.remedy.{code}"
        return refusal(
            "flow_graph",
            file=self.file,
            row=self.row,
            value=None if isinstance(self.value, dict | list | None) else str(self.value),
            remedy=phrase(remedy, **args) if remedy in catalogue("en") else None,
            name=self.name,
            fault=phrase(f"entry.fault.{code}", **args),
        )

    def pairs(self) -> list[tuple["YamlEntry", "YamlEntry"]]:
        if not isinstance(self.value, dict):
            raise self.fault("no_mapping")
        a_key = _name("key", owner=self.name)
        return [
            (self._inner(key, key, a_key), self._inner(key, value, _name("quoted", key=str(key))))
            for key, value in self.value.items()
        ]

    def items(self, noun: str) -> list["YamlEntry"]:
        if not isinstance(self.value, list):
            raise self.fault("no_list")
        return [
            self._inner(i, item, _name(noun, number=str(i + 1)))
            for i, item in enumerate(self.value)
        ]

    def _inner(self, key: object, value: object, name: Phrase) -> "YamlEntry":
        # A key that a YAML merge brought in has no line of its own.
        place = (getattr(getattr(self.value, "lc", None), "data", None) or {}).get(key)
        return replace(self, value=value, name=name, row=place[0] + 1 if place else self.row)

    def fields(self, needed: Sequence[str], optional: Sequence[str] = ()) -> dict[str, "YamlEntry"]:
        """Return the mapping's values by key, and refuse a key that is unknown or missing."""
        found, known = {}, [*needed, *optional]
        for key, entry in self.pairs():
            if key.value not in known:
                raise key.fault("unknown_key", choices=suggest_choices(str(key.value), known))
            if entry.value is not None:
                found[key.value] = entry.with_name("part", key=key.value, owner=self.name)
        missing = [key for key in needed if key not in found]
        if missing:
            raise self.fault("lacks", keys=", ".join(missing))
        return found

    def text(self) -> str:
        if isinstance(self.value, bool | ScalarBoolean) or not isinstance(self.value, str | int):
            raise self.fault("no_text")
        if not str(self.value).strip():
            raise self.fault("empty")
        return str(self.value)

    def number(self, most: float = LARGEST) -> float:
        given = self.value
        if isinstance(given, bool | ScalarBoolean) or not isinstance(given, int | float):
            raise self.fault("no_number")
        if not 0 <= given <= most:
            raise self.fault("negative" if given < 0 else "too_large", most=f"{most:g}")
        return float(given)


def _name(key: str, /, **args: str | Phrase) -> Phrase:
    return phrase(f"entry.name.{key}", **args)


def suggest_choices(given: str, known: Sequence[str]) -> Phrase:
    """Word a remedy that names the nearest known name, or else all of them."""
    close = get_close_matches(given, known, n=1)
    if close:
        return phrase("choices.close", name=close[0])
    return phrase("choices.all", names=", ".join(known))
