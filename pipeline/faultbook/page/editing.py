"""The settings as they stand, and how a form changes them or one of the tables."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from flask import g, request

from faultbook.compute.hashing import sha256_of_bytes
from faultbook.conventions import layout
from faultbook.ingest.side_tables.writing import FileEdit
from faultbook.messages.problems import FaultbookError, Problem, problem
from faultbook.page.consent import ask_for_signature
from faultbook.page.fields import Typed
from faultbook.page.saving import ABSENT, require_version, retire, save, version_of
from faultbook.page.site import workspace
from faultbook.settings.editing import REMOVE, edited_settings
from faultbook.settings.loading import PARAMS, setting_of, settings_from
from faultbook.settings.params import Settings

Key = tuple[str | int, ...]
# Reads the field, or the group of fields, of this name. None means that it was left blank.
FieldReader = Callable[[Typed, str], Any]


def current_settings() -> Settings:
    return settings_from(_read_params())


def settings_version() -> str:
    """Return the hash of the very bytes of params.yaml that this request shows."""
    return sha256_of_bytes(_read_params())


def _read_params() -> bytes:
    if "params" not in g:
        g.params = (workspace() / PARAMS).read_bytes()
    return bytes(g.params)


def require_settings_as_shown() -> None:
    require_version(workspace(), PARAMS, request.form["settings_version"])


def change_settings(changes: Mapping[Key, object]) -> None:
    """Save changes of the settings. A fault is shown at the field that has its dotted key."""
    require_settings_as_shown()
    if not changes:
        return
    try:
        content = edited_settings(workspace(), changes)
        changed = settings_from(content)
    except FaultbookError as error:
        raise FaultbookError(map(_move_to_field, error.problems)) from None
    signatures = ask_for_signature(current_settings(), changed)
    if signatures:
        content = edited_settings(workspace(), changes, then=signatures)
        settings_from(content)
    save(workspace(), PARAMS, content, request.form["settings_version"])
    g.pop("params", None)


def _move_to_field(fault: Problem) -> Problem:
    said = dict(fault.message_phrase.args) if fault.message_phrase else {}
    if "fault" not in said:
        return fault
    return problem("field.setting", column=setting_of(fault), fault=said["fault"])


def change_table(edited: Callable[[], FileEdit], *, keep_old: bool = False) -> None:
    """Write the table that `edited` works out, unless the file changes meanwhile."""
    root = workspace()
    versions = {path: version_of(path) for path in (root / layout.RAW).glob("*")}
    edit = edited()
    save(root, edit.file, edit.content, versions.get(root / edit.file, ABSENT), keep_old=keep_old)
    if edit.replaces:
        retire(root, edit.replaces, versions[root / edit.replaces])


def typed_changes(readers: Mapping[Key, FieldReader]) -> dict[Key, object]:
    """Return only what the form changed, so that the rest stays as its author wrote it."""
    stated, unstated = _stated_settings(), Settings(timezone="UTC").model_dump()
    changes: dict[Key, object] = {}
    with Typed() as typed:
        for key, read in readers.items():
            value, old = read(typed, dotted_name(key)), _value_at(stated, key)
            if value != (None if old in ([], {}) else old):
                # An empty key keeps its place, and the comment that explains it.
                may_be_empty = _value_at(unstated, key, REMOVE) is None
                changes[key] = REMOVE if value is None and not may_be_empty else value
    return changes


def group(**parts: FieldReader) -> FieldReader:
    def read(typed: Typed, name: str) -> dict[str, object] | None:
        values = {part: reader(typed, f"{name}.{part}") for part, reader in parts.items()}
        return {part: value for part, value in values.items() if value is not None} or None

    return read


def rows(row: FieldReader) -> FieldReader:
    def read(typed: Typed, name: str) -> list[object] | None:
        found = (f.removeprefix(f"{name}.") for f in request.form if f.startswith(f"{name}."))
        numbers = dict.fromkeys(rest.partition(".")[0] for rest in found)
        return [value for number in numbers if (value := row(typed, f"{name}.{number}"))] or None

    return read


def share(typed: Typed, name: str) -> float | None:
    return typed.number(name, share=True)


def dotted_name(key: Key) -> str:
    return ".".join(map(str, key))


def stated_values() -> dict[str, object]:
    """Return what params.yaml states, by the name of its field in a form."""
    return dict(_flatten(_stated_settings(), ()))


def _stated_settings() -> dict[str, Any]:
    return current_settings().model_dump(mode="json", exclude_unset=True, exclude_none=True)


def _value_at(node: Any, key: Key, absent: object = None) -> Any:
    for step in key:
        if not isinstance(node, dict) or step not in node:
            return absent
        node = node[step]
    return node


def _flatten(node: object, key: Key) -> Iterator[tuple[str, object]]:
    yield dotted_name(key), node
    if isinstance(node, dict | list):
        for step, part in node.items() if isinstance(node, dict) else enumerate(node):
            yield from _flatten(part, (*key, step))
