"""Opens params.yaml, and words its faults for someone who does not know pydantic."""

from difflib import get_close_matches
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails
from ruamel.yaml import YAML

from faultbook.messages.problems import FaultbookError, Problem, refusal, require_known_format
from faultbook.settings.base import Section
from faultbook.settings.params import FORMAT, Settings
from faultbook.settings.yaml_file import read_yaml

PARAMS = "params.yaml"


def load_settings(workspace: Path) -> Settings:
    path = workspace / PARAMS
    if not path.is_file():
        message = f"{workspace} is not a workspace: it has no {PARAMS}."
        raise refusal("no_workspace", message, "Make one with: faultbook init DIR")
    given = read_yaml(path, PARAMS)
    found = given.get("format") if isinstance(given, dict) else None
    if isinstance(found, int):
        require_known_format(found, FORMAT, "These settings have", PARAMS)
    try:
        return Settings.model_validate(given)
    except ValidationError as error:
        lines = read_yaml(path, PARAMS, YAML())
        # The other arm of "a number or logged" only repeats the fault.
        faults = [e for e in error.errors() if not str(e["loc"][-1:]).startswith("('literal[")]
        raise FaultbookError(_problem(fault, lines) for fault in faults) from None


def _problem(fault: ErrorDetails, document: Any) -> Problem:
    keys, row = _locate(fault, document)
    message = fault["msg"].removeprefix("Value error, ")
    remedy = "Mend the setting; docs/settings.md describes each one."
    if fault["type"] == "extra_forbidden":
        message = "no such setting"
        if like := get_close_matches(keys[-1], _known_keys(), n=1):
            message += f"; did you mean {like[0]}" if like[0] != keys[-1] else " at this level"
    elif fault["type"] == "model_type":
        message = "this must be a set of lines such as key: value"
    elif fault["type"] in ("float_parsing", "invalid_key"):  # {value: 0,1} has a key 1
        message = "write a number with a decimal point, such as 0.999 or 1e-7"
    elif fault["type"].startswith("less_than") and max(fault["ctx"].values()) <= 1:
        message += "; write a share, such as 0.99 for 99%"
    elif fault["type"].startswith("date_"):
        message = 'write a date that exists, as "2021-01-01"'
    shown = fault["input"]
    return Problem(
        kind="settings",
        message=f"{'.'.join(keys)}: {message}." if keys else f"{message}.",
        remedy=remedy,
        file=PARAMS,
        row=row,
        value=None if isinstance(shown, dict | list | None) else str(shown),
    )


def _locate(fault: ErrorDetails, node: Any) -> tuple[list[str], int | None]:
    """The keys that lead to the fault as the user wrote them, and the last one's line."""
    keys, row = [], None
    for key in fault["loc"]:
        if isinstance(node, dict) and key in node:
            place = (node.lc.data or {}).get(key)  # type: ignore[attr-defined]
        elif isinstance(node, list) and isinstance(key, int) and key < len(node):
            place = node.lc.item(key)  # type: ignore[attr-defined]
        else:
            continue
        keys.append(str(key))
        row, node = place[0] + 1 if place else row, node[key]
    if fault["type"] in ("missing", "extra_forbidden") and keys[-1:] != [str(fault["loc"][-1])]:
        keys.append(str(fault["loc"][-1]))
    return keys, row


def _known_keys() -> list[str]:
    return sorted({name for section in Section.__subclasses__() for name in section.model_fields})
