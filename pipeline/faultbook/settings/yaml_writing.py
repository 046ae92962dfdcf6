"""Rewrites one entry of a YAML text, and leaves every other line and every comment as it is."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.nodes import CollectionNode, MappingNode, Node, ScalarNode

from faultbook.settings.yaml_file import children
from faultbook.settings.yaml_slips import UNREADABLE

Keys = tuple[str | int, ...]


def rewrite_yaml(text: str, keys: Keys, data: Mapping[str, Any]) -> str:
    """Return the text of `data`, which differs from what `text` holds only at `keys`."""
    lines, root = text.removesuffix("\n").split("\n"), _compose(text)
    comments = _comments(text, root)
    spliced = _splice(lines, comments, root, keys, data) if _is_block(root) else None
    if spliced is None or not _holds(spliced, data):
        # Anchors tie one entry to another, so all of them are written out.
        spliced = [*(comment.strip() for comment in comments.values()), *_block(data)]
    return "\n".join([*spliced, ""])


def with_plain_scalars(text: str) -> str:
    """Put quotes around each date, and around each key that is not text."""
    root = _compose(text)
    keys = {id(k) for node in _nodes(root) if isinstance(node, MappingNode) for k, _ in node.value}
    scalars = [node for node in _nodes(root) if isinstance(node, ScalarNode) and not node.anchor]
    for node in sorted(scalars, key=lambda node: -node.start_mark.index):
        kind = str(node.tag).rpartition(":")[2]
        if kind == "timestamp" or (id(node) in keys and kind in ("int", "float", "bool")):
            value = YAML(typ="safe", pure=True).load(node.value)
            quoted = _inline(value if isinstance(value, date) else str(value))
            text = text[: node.start_mark.index] + quoted + text[node.end_mark.index :]
    return text


def _splice(
    lines: list[str], comments: Mapping[int, str], node: Any, keys: Keys, data: Any
) -> list[str] | None:
    """Make the change inside `node`. Return None if its parent must be written anew."""
    key, column = keys[0], node.start_mark.column
    if isinstance(node, MappingNode):
        entries = {name.value: (name, value) for name, value in node.value}
    else:
        entries = {place: (item, item) for place, item in enumerate(node.value)}
    if not data:
        return None
    head, value = entries.get(key, (None, None))
    deeper = len(keys) > 1 and _is_block(value)
    if deeper and (inner := _splice(lines, comments, value, keys[1:], data[key])):
        return inner

    new = []
    if len(data) >= len(entries):
        entry = _block({key: data[key]} if isinstance(node, MappingNode) else [data[key]])
        new = [" " * column + line for line in entry]
    if head is None:
        end = _last_line(node) + 1
        return [*lines[:end], *new, *lines[end:]]
    first = head.start_mark.line
    if len(data) > len(entries):
        return [*lines[:first], *new, *lines[first:]]
    end = max(first, _last_line(value)) + 1
    kept = [comments[n] for n in range(first, end) if n in comments]
    if new:
        beside = kept.pop(0) if first in comments else ""
        new[0] = lines[first][:column] + new[0][column:] + beside
    elif lines[first][:column].strip():
        return None  # the first key of an item, which carries the item's dash
    kept = [" " * column + comment.strip() for comment in kept]
    return [*lines[:first], *new[:1], *kept, *new[1:], *lines[end:]]


def _last_line(node: Any) -> int:
    """Return the last line of the node's own text, or -1 for a value that is left empty."""
    if _is_block(node):
        return max(map(_last_line, children(node)[-2:]))
    end = node.end_mark
    return -1 if end.index == node.start_mark.index else int(end.line) - (end.column == 0)


def _comments(text: str, root: Node | None) -> dict[int, str]:
    """Return the comments by line, each with the spaces before it."""
    bare = list(text)
    for node in _nodes(root):
        if isinstance(node, ScalarNode):
            span = slice(node.start_mark.index, node.end_mark.index)
            bare[span] = re.sub(".", "x", text[span])
    found = (re.search(r"\s*#.*", line) for line in "".join(bare).split("\n"))
    return {number: comment[0] for number, comment in enumerate(found) if comment}


def _block(value: Any) -> list[str]:
    if isinstance(value, Mapping):
        lines = []
        for key, item in value.items():
            plain = re.fullmatch(r"(?!(?i:true|false|null)$)[^\W\d]\w*", str(key))
            name = key if plain else _inline(str(key))
            if _is_inline(item):
                lines.append(f"{name}:" if item is None else f"{name}: {_inline(item)}")
            else:
                lines += [f"{name}:", *(f"  {line}" for line in _block(item))]
        return lines
    items = ([_inline(item)] if _is_inline(item) else _block(item) for item in value)
    return [("  " if n else "- ") + line for item in items for n, line in enumerate(item)]


def _is_inline(value: object) -> bool:
    if isinstance(value, list):
        return not any(isinstance(item, list | Mapping) for item in value)
    return not (isinstance(value, Mapping) and value)


def _inline(value: object) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    written = json.dumps(
        value.isoformat() if isinstance(value, date) else value, ensure_ascii=False
    )
    return "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in written)


def _is_block(node: Node | None) -> bool:
    return isinstance(node, CollectionNode) and not node.flow_style and bool(node.value)


def _holds(lines: Sequence[str], data: object) -> bool:
    try:
        return bool(YAML(typ="safe", pure=True).load("\n".join([*lines, ""])) == data)
    except UNREADABLE:
        return False


def _compose(text: str) -> Node | None:
    root: Node | None = YAML(typ="safe", pure=True).compose(text)
    return root


def _nodes(root: Node | None) -> Iterator[Node]:
    """Yield each node once, though an alias repeats it."""
    seen, waiting = set(), [root] if root else []
    while waiting:
        if id(node := waiting.pop()) not in seen:
            seen.add(id(node))
            waiting += children(node)
            yield node
