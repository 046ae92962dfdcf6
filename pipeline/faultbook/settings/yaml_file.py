"""Reads users' YAML as version 1.2, in which 1e-9 is a number and 12:30 is text."""

from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError

from faultbook.messages.problems import FaultbookError, Problem, refusal


def read_yaml(path: Path, shown_as: str, reader: YAML | None = None) -> Any:
    try:
        text = path.read_text(encoding="utf-8-sig")
    except UnicodeDecodeError:
        remedy = "Save it again with the UTF-8 encoding."
        raise refusal("encoding", "The file is not UTF-8 text.", remedy, file=shown_as) from None
    try:
        return (reader or YAML(typ="safe", pure=True)).load(text)
    except (YAMLError, ValueError, RecursionError) as error:
        mark = error.problem_mark if isinstance(error, MarkedYAMLError) else None
        cause = error.problem if isinstance(error, MarkedYAMLError) else error
        problem = Problem(
            kind="yaml",
            message=f"This is not valid YAML: {cause}.",
            remedy="Indent with spaces, give each key once, and put dates and odd text in quotes.",
            file=shown_as,
            row=mark.line + 1 if mark else None,
        )
        raise FaultbookError([problem]) from None
