"""SHA-256 of files and folders."""

import hashlib
import os
from collections.abc import Iterator
from pathlib import Path

from faultbook.conventions.layout import is_litter
from faultbook.messages.problems import refused
from faultbook.results.provenance import InputFile


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def sha256_of_bytes(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def hash_files(root: Path, part: str | Path) -> list[InputFile]:
    """The file `root/part`, or those under that folder, by name; none if it is not there."""
    hashed = []
    for path in files_under(root / part):
        name = path.relative_to(root).as_posix()
        if any("\ud800" <= letter <= "\udfff" for letter in name):
            shown = os.fsencode(name).decode("utf-8", "replace")
            raise refused("file_name.encoding", file=shown)
        hashed.append(InputFile(file=name, sha256=sha256_of(path), size=path.stat().st_size))
    return sorted(hashed, key=lambda entry: entry.file)


def files_under(path: Path) -> Iterator[Path]:
    if path.is_file():
        yield path
    elif path.is_dir():
        for child in sorted(path.iterdir()):
            if not is_litter(child.name):
                yield from files_under(child)
