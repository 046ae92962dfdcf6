"""Reads users' YAML as version 1.2, in which 1e-9 is a number and 12:30 is text."""

import codecs
import re
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.nodes import MappingNode, Node, SequenceNode

from faultbook.messages.problems import FaultbookError, refusal
from faultbook.settings.yaml_slips import UNREADABLE, syntax_problems

_MOST_NODES = 500_000
_DEEPEST = 100


def read_yaml(path: Path, shown_as: str, reader: YAML | None = None) -> Any:
    return parse_yaml(yaml_text(path.read_bytes(), shown_as), shown_as, reader)


def yaml_text(content: bytes, shown_as: str) -> str:
    """Decode any encoding that Notepad offers. Its "ANSI" is cp1251 on a Cyrillic Windows."""
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("cp1251", "replace")
        if wide or not _is_cyrillic(text) or re.search(rb"(?:[\xd0\xd1][\x80-\xbf]){3}", content):
            raise refusal("encoding.yaml", file=shown_as) from None
    return re.sub(r"\r\n?", "\n", text)


def parse_yaml(text: str, shown_as: str, reader: YAML | None = None) -> Any:
    try:
        if "&" in text and "*" in text:
            _require_finite(YAML(typ="safe", pure=True).compose(text), shown_as)
        return (reader or YAML(typ="safe", pure=True)).load(text)
    except UNREADABLE as error:
        raise FaultbookError(syntax_problems(text, error, shown_as)) from None


def children(node: Node | None) -> list[Node]:
    if isinstance(node, MappingNode):
        return [part for entry in node.value for part in entry]
    return list(node.value) if isinstance(node, SequenceNode) else []


def _is_cyrillic(text: str) -> bool:
    """Say whether a text is Cyrillic. Another code page leaves words such as "Zьrich"."""
    words = re.findall(r"\w*[\u0400-\u04ff]\w*", text)
    mixed = sum(bool(re.search("[A-Za-z]{2}", word)) for word in words)
    odd = len(re.findall("[^\x00-\x7fА-яЁёІіЇїЄєҐґ№„“”«»–—’…\xa0]", text))
    return 2 * mixed <= len(words) and 10 * odd <= len("".join(words)) and "\ufffd" not in text


def _require_finite(root: Node | None, shown_as: str) -> None:
    """Refuse a file that its aliases make endless."""
    level, count = children(root), 0
    for _ in range(_DEEPEST):
        count += sum(len(node.value) for node in level if isinstance(node.value, list))
        if count > _MOST_NODES:
            break
        level = [child for node in level for child in children(node)]
        if not level:
            return
    raise refusal("yaml.endless", file=shown_as)
