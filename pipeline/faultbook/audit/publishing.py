"""Puts a folder in place as a whole, so that a kill or a full disk leaves the old one."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def drafting(draft: Path) -> Iterator[Path]:
    """An empty folder, gone afterwards. The caller holds the lock that makes its name safe."""
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir(parents=True)
    try:
        yield draft
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def flush(folder: Path) -> None:
    """Force the files to disk: some file systems tell of a full disk only then."""
    for path in folder.rglob("*"):
        if path.is_file():
            with path.open("rb+") as file:
                os.fsync(file.fileno())


def replace_folder(draft: Path, target: Path) -> None:
    flush(draft)
    recover_folder(target)
    try:
        if target.exists():
            target.rename(_previous(target))
        draft.rename(target)
    finally:
        recover_folder(target)


def recover_folder(target: Path) -> None:
    """Finish or undo a replacement that was cut short between its two renames."""
    previous = _previous(target)
    if previous.exists() and not target.exists():
        previous.rename(target)
    shutil.rmtree(previous, ignore_errors=True)


def _previous(target: Path) -> Path:
    return target.with_name(f"{target.name}.previous")
