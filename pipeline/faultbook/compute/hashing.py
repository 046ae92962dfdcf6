"""Tells whether files have changed: by their SHA-256, or by when they were touched."""

import hashlib
import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from faultbook.conventions.layout import is_litter
from faultbook.messages.problems import refusal
from faultbook.results.provenance import InputFile


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def sha256_of_bytes(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def hash_files(root: Path, part: str | Path) -> list[InputFile]:
    """Hash the file `root/part`, or each file under that folder, in the order of their names."""
    hashed = []
    for path in files_under(root / part):
        name = path.relative_to(root).as_posix()
        if any("\ud800" <= letter <= "\udfff" for letter in name):
            shown = os.fsencode(name).decode("utf-8", "replace")
            raise refusal("file_name.encoding", file=shown)
        hashed.append(InputFile(file=name, sha256=sha256_of(path), size=path.stat().st_size))
    return sorted(hashed, key=lambda entry: entry.file)


def files_under(path: Path) -> Iterator[Path]:
    """Yield the file itself, or each file in the folder and below it, without any litter."""
    if path.is_file():
        yield path
    elif path.is_dir():
        for child in sorted(path.iterdir()):
            if not is_litter(child.name):
                yield from files_under(child)


def touch_times(files: Iterable[Path]) -> dict[Path, tuple[int, int, int]]:
    """Return each file's times and size, which show even an edit that was undone again."""
    stats = {path: path.stat() for path in files}
    return {path: (s.st_mtime_ns, s.st_ctime_ns, s.st_size) for path, s in stats.items()}
