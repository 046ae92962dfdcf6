"""Opens params.yaml, and words its faults for someone who does not know pydantic."""

import re
from collections.abc import Iterator
from difflib import get_close_matches
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar

from msgspec.structs import replace
from pydantic import ValidationError
from pydantic_core import ErrorDetails
from ruamel.yaml import YAML

from faultbook.messages.catalogue import Phrase, phrase
from faultbook.messages.problems import FaultbookError, Problem, problem, refusal
from faultbook.settings.base import SettingError, SettingsSection
from faultbook.settings.params import FORMAT, Settings
from faultbook.settings.yaml_file import parse_yaml, yaml_text
from faultbook.settings.yaml_slips import list_retypings, slip_problem

PARAMS = "params.yaml"

_CHOICES_LISTED = 10

S = TypeVar("S", bound=SettingsSection)

# By how the name of pydantic's error begins.
_WORDED = {
    "missing": "missing",
    "model": "lines",
    "dict": "lines",
    "list": "list",
    "too_short": "empty",
    "string_too_short": "empty",
    "string_pattern": "pattern",
    "string": "text",
    "float_parsing": "decimal_point",
    "invalid_key": "decimal_point",  # {value: 0,1} has a key 1
    "float": "number",
    "finite": "finite",
    "int": "whole_number",
    "bool": "true_or_false",
    "date": "date",
}


def load_settings(workspace: Path) -> Settings:
    path = workspace / PARAMS
    if not path.is_file():
        raise refusal("no_workspace", folder=str(workspace))
    return settings_from(path.read_bytes())


@lru_cache(maxsize=4)
def settings_from(content: bytes) -> Settings:
    text = yaml_text(content, PARAMS)
    given = parse_yaml(text, PARAMS)
    found = given.get("format") if isinstance(given, dict) else None
    if isinstance(found, int) and found > FORMAT:
        raise refusal("newer_format.stored", file=PARAMS, found=found, known=FORMAT)
    return _validate(Settings, given, text, PARAMS)


def load_section(section: type[S], path: Path, shown_as: str, kind: str) -> S:
    """Read any YAML file as a section, with its faults worded like those of params.yaml."""
    text = yaml_text(path.read_bytes(), shown_as)
    given = parse_yaml(text, shown_as)
    try:
        return _validate(section, given, text, shown_as)
    except FaultbookError as error:
        raise FaultbookError(replace(one, kind=kind) for one in error.problems) from None


def setting_of(fault: Problem) -> str | None:
    """Return the dotted key of the setting that a problem is about."""
    args = dict(fault.message_phrase.args) if fault.message_phrase else {}
    return str(args["setting"]) if "setting" in args else None


def _validate(section: type[S], given: object, text: str, file: str) -> S:
    try:
        return section.model_validate(given)
    except ValidationError as error:
        raise FaultbookError(dict.fromkeys(_problems(error, text, file))) from None


def _problems(error: ValidationError, text: str, file: str) -> Iterator[Problem]:
    document, lines = parse_yaml(text, file, YAML()), text.split("\n")
    faults: dict[tuple[str, ...], tuple[ErrorDetails, int | None]] = {}
    # A setting that has several forms fails once for each, and the first says enough.
    for fault in error.errors():
        keys, index = _locate(fault, document)
        faults.setdefault(keys, (fault, index))
    for keys, (fault, index) in faults.items():
        inner = any(other[: len(keys)] == keys and other != keys for other in faults)
        if inner and fault["type"] != "value_error":
            continue
        written = keys[-1] if fault["type"] == "extra_forbidden" else fault["input"]
        slip = _taken_for_text(written, lines, index, file)
        if slip:
            yield slip
            continue
        shown = fault["input"]
        yield problem(
            "settings.named" if keys else "settings.whole",
            file=file,
            row=None if index is None else index + 1,
            value=None if isinstance(shown, dict | list | None) else str(shown),
            fault=_word_fault(fault, keys),
            **({"setting": ".".join(keys)} if keys else {}),  # type: ignore[arg-type]
        )


def _taken_for_text(
    given: object, lines: list[str], start: int | None, file: str
) -> Problem | None:
    """Find a slip such as "language:bg", which YAML takes for the text of the setting above."""
    for index in range(start or 0, len(lines)) if isinstance(given, str) else ():
        written = lines[index].partition(" #")[0].partition(": ")[0].strip(" -")
        if written and str(given).lstrip("-").startswith(written):
            code, cure = next(list_retypings(lines[index]), ("", ""))
            return slip_problem(code, file, index, lines[index], cure) if code else None
    return None


def _word_fault(fault: ErrorDetails, keys: tuple[str, ...]) -> Phrase | str:
    kind, given, context = fault["type"], fault["input"], fault.get("ctx", {})
    if isinstance(cause := context.get("error"), Exception):
        return cause.phrase if isinstance(cause, SettingError) else str(cause)
    if kind == "extra_forbidden" or (given is None and keys and re.search(r":\S", keys[-1])):
        return _unknown_key(keys[-1])
    if kind == "literal_error":
        choices = re.findall("'(.*?)'", context["expected"])
        if len(choices) > _CHOICES_LISTED and (like := get_close_matches(str(given), choices, n=1)):
            return phrase("setting.misspelt", like=like[0])
        return phrase("setting.choice", choices=", ".join(choices))
    if kind.startswith(("less_than", "greater_than")):
        (bound,) = context.values()
        share = kind.startswith("less") and 0.5 <= bound <= 1
        return phrase(f"setting.{'share' if share else kind}", bound=f"{bound:g}")
    if given is None and kind.endswith("_type"):
        return phrase("setting.empty")
    if kind == "list_type" and isinstance(given, dict):
        return phrase("setting.dash")
    if kind == "float_parsing" and (odd := re.search(r"%|(?<=\d)[еЕ](?=-?\d)", given)):
        return phrase("setting.percent" if odd[0] == "%" else "setting.cyrillic_exponent")
    key = next((key for start, key in _WORDED.items() if kind.startswith(start)), "unusable")
    return phrase(f"setting.{key}")


def _unknown_key(key: str) -> Phrase:
    if ":" in key:
        return phrase("setting.no_space", cure=key.replace(":", ": ", 1))
    like = get_close_matches(key.lower(), sorted(_known_keys(SettingsSection)), n=1)
    if like == [key]:
        return phrase("setting.other_level")
    return phrase("setting.misspelt", like=like[0]) if like else phrase("setting.unknown")


def _locate(fault: ErrorDetails, node: Any) -> tuple[tuple[str, ...], int | None]:
    """Return the keys that lead to the fault, as written, and the last one's line, from 0."""
    keys, index = [], None
    for key in fault["loc"]:
        if isinstance(node, dict) and key in node:
            place = (node.lc.data or {}).get(key)  # type: ignore[attr-defined]
        elif isinstance(node, list) and isinstance(key, int) and key < len(node):
            place = node.lc.item(key)  # type: ignore[attr-defined]
        else:
            continue
        keys.append(str(key))
        index, node = place[0] if place else index, node[key]
    if fault["type"] in ("missing", "extra_forbidden") and keys[-1:] != [str(fault["loc"][-1])]:
        keys.append(str(fault["loc"][-1]))
    return tuple(keys), index


def _known_keys(section: type[SettingsSection]) -> set[str]:
    return set(section.model_fields).union(*map(_known_keys, section.__subclasses__()))
