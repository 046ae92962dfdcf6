"""Changes params.yaml, keeping the user's comments and order."""

import io
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.scalarstring import DoubleQuotedScalarString

from faultbook.settings.loading import PARAMS
from faultbook.settings.params import Settings
from faultbook.settings.yaml_file import read_yaml


def record_settings(workspace: Path, changes: Mapping[str, object]) -> None:
    """Set dotted keys, and spell the file as DVC needs it, which changes no meaning.

    DVC fails on an unquoted date, on a key that is a number, and on a missing section.
    """
    path = workspace / PARAMS
    editor = YAML()
    editor.preserve_quotes = True
    editor.width = 1000
    editor.indent(mapping=2, sequence=4, offset=2)
    document = read_yaml(path, PARAMS, editor)
    before = _dumped(editor, document)

    for dotted, value in changes.items():
        *sections, key = dotted.split(".")
        node = document
        for section in sections:
            if node.get(section) is None:
                node[section] = {}
            node = node[section]
        if node.get(key) != value:
            node[key] = DoubleQuotedScalarString(value) if isinstance(value, str) else value
    for name, field in Settings.model_fields.items():
        if name not in document:
            document[name] = field.default if isinstance(field.default, int) else None
    _quote(document)

    if (after := _dumped(editor, document)) != before:
        draft = path.with_name(f".{PARAMS}.new")
        try:
            draft.write_text(after, encoding="utf-8", newline="\n")
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)


def _dumped(editor: YAML, document: Any) -> str:
    text = io.StringIO()
    editor.dump(document, text)
    return text.getvalue()


def _quote(node: Any) -> Any:
    if isinstance(node, date):
        return DoubleQuotedScalarString(node.isoformat())
    if isinstance(node, list):
        for index, item in enumerate(node):
            if (quoted := _quote(item)) is not item:
                node[index] = quoted
    elif isinstance(node, dict):
        for place, (key, item) in enumerate(list(node.items())):
            quoted = _quote(item)
            if not isinstance(key, str):
                del node[key]
                node.insert(place, DoubleQuotedScalarString(str(key)), quoted)  # type: ignore[attr-defined]
            elif quoted is not item:
                node[key] = quoted
    return node
