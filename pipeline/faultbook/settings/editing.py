"""Changes params.yaml, keeping the user's comments and order."""

import codecs
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from faultbook.conventions.writing import write_whole
from faultbook.settings.loading import PARAMS
from faultbook.settings.params import Settings
from faultbook.settings.yaml_file import parse_yaml, yaml_text
from faultbook.settings.yaml_writing import Keys, rewrite_yaml, with_plain_scalars

# A key is dotted text, or a tuple where a name may hold a dot. A number is a place in a list.
Changes = Mapping[str, object] | Mapping[Keys, object] | Mapping[str | Keys, object]

REMOVE = object()


@dataclass(frozen=True)
class Inserted:
    """A new item of a list, which goes before the item that is now in its place."""

    value: object


def record_settings(workspace: Path, changes: Changes) -> None:
    """Write the changes into params.yaml, whole or not at all."""
    path = workspace / PARAMS
    content = edited_settings(workspace, changes)
    if content != path.read_bytes():
        write_whole(path, content)


def edited_settings(workspace: Path, changes: Changes, then: Changes | None = None) -> bytes:
    """Return params.yaml with the changes, and `then` those, spelt as DVC needs it.

    DVC fails on any encoding but UTF-8, on an unquoted date, on a key that is a number, and on a
    missing section.
    """
    content = (workspace / PARAMS).read_bytes()
    text = as_read = yaml_text(content, PARAMS)
    parse_yaml(text, PARAMS)
    text = with_plain_scalars(text)
    data = _plain(parse_yaml(text, PARAMS) or {})
    for key, value in (*changes.items(), *(then or {}).items()):
        keys = tuple(key.split(".")) if isinstance(key, str) else key
        changed = _apply_change(data, keys, value)
        if changed != data:
            text, data = rewrite_yaml(text, keys, changed), changed
    for name, field in Settings.model_fields.items():
        if name not in data:
            data = {**data, name: field.default if isinstance(field.default, int) else None}
            text = rewrite_yaml(text, (name,), data)

    in_utf8 = content.decode("utf-8", "replace").encode() == content
    if text == as_read and in_utf8:
        return content
    mark = codecs.BOM_UTF8 if content.startswith(codecs.BOM_UTF8) else b""
    return mark + (text.replace("\n", "\r\n") if b"\r" in content else text).encode()


def _apply_change(node: Any, keys: Keys, value: object) -> Any:
    """Return a copy of `node` with the change. Sections that are missing on the way are made."""
    key, rest = keys[0], keys[1:]
    if isinstance(key, int):
        items = list(node) if isinstance(node, list) else []
        if value is REMOVE and key >= len(items):
            return node
        if rest:
            items[key : key + 1] = [
                _apply_change(items[key] if key < len(items) else None, rest, value)
            ]
        elif isinstance(value, Inserted):
            items.insert(key, _plain(value.value))
        else:
            items[key : key + 1] = [] if value is REMOVE else [_plain(value)]
        return items
    entries = dict(node) if isinstance(node, dict) else {}
    if value is REMOVE and key not in entries:
        return node
    if rest:
        entries[key] = _apply_change(entries.get(key), rest, value)
    elif value is REMOVE:
        del entries[key]
    else:
        entries[key] = _plain(value)
    return entries


def _plain(value: object) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value.isoformat() if isinstance(value, date) else value
