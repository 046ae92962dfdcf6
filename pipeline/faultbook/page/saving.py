"""Writes a workspace's files: whole or not at all, and never over a change made elsewhere."""

import re
import unicodedata
from pathlib import Path

from faultbook.compute.hashing import sha256_of
from faultbook.conventions import layout
from faultbook.conventions.writing import write_whole
from faultbook.deliveries.trial import REPLACED, new_replaced_folder
from faultbook.messages.problems import refusal

ABSENT = "absent"

_NAME_BYTES = 200
_NOT_IN_NAMES = re.compile(r'[\x00-\x1f\x7f<>:"/\\|?*\u202a-\u202e\u2066-\u2069]')
_DEVICES = re.compile(r"(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³]) *(\..*)?", re.IGNORECASE)


def version_of(path: Path) -> str:
    """Return a file's hash. A form carries it, to show that the file has not changed since."""
    return sha256_of(path) if path.is_file() else ABSENT


def require_version(root: Path, file: str, seen: str) -> None:
    if version_of(root / file) != seen:
        raise refusal("changed_elsewhere", file=file)


def save(root: Path, file: str, content: bytes, seen: str, *, keep_old: bool = False) -> None:
    """Write a file unless it has changed. `keep_old` first copies the old one to replaced/."""
    require_version(root, file, seen)
    if keep_old and seen != ABSENT:
        _keep_copy(root, file, seen)
    (root / file).parent.mkdir(parents=True, exist_ok=True)
    write_whole(root / file, content)


def retire(root: Path, file: str, seen: str) -> str:
    """Move a file to replaced/, and return where it now lies."""
    require_version(root, file, seen)
    kept = _keep_copy(root, file, seen)
    (root / file).unlink()
    return kept.relative_to(root).as_posix()


def safe_name(sent: str) -> str:
    """Return an upload's name, or refuse one that some system cannot store as a visible file."""
    name = unicodedata.normalize("NFC", sent)
    if (
        _NOT_IN_NAMES.search(name)
        or _DEVICES.fullmatch(name)
        or layout.is_litter(name)
        or name != name.strip().rstrip(".")
        or not 0 < len(name.encode(errors="replace")) <= _NAME_BYTES
    ):
        raise refusal("upload_name", name=sent[:_NAME_BYTES])
    return name


def _keep_copy(root: Path, file: str, seen: str) -> Path:
    kept = root / new_replaced_folder(root) / Path(file).name
    kept.parent.mkdir(parents=True, exist_ok=True)
    write_whole(root / REPLACED / ".gitignore", b"*\n")  # like raw/, it can name people
    write_whole(kept, (root / file).read_bytes())
    require_version(root, file, seen)  # a large file takes a while to copy
    return kept
