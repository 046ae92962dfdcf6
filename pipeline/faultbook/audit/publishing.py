"""Puts a folder in place as a whole, so that a kill or a full disk leaves the old one."""

import os
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from faultbook.conventions.layout import is_litter
from faultbook.messages.problems import FaultbookError, problem
from faultbook.messages.terminal import tell, words

# Long enough for a virus scanner to let go, and for a person to close a window.
PATIENCE_S = 10.0
_RETRY_S = 0.25


@contextmanager
def drafting(draft: Path) -> Iterator[Path]:
    """Give an empty folder, and delete it afterwards. The caller holds a lock on its name."""
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir(parents=True)
    try:
        yield draft
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def flush_to_disk(folder: Path) -> None:
    """Force the files to disk: some file systems tell of a full disk only then."""
    for path in folder.rglob("*"):
        if path.is_file():
            with path.open("rb+") as file:
                os.fsync(file.fileno())


def replace_folder(draft: Path, target: Path) -> None:
    flush_to_disk(draft)
    recover_folder(target)
    try:
        if target.exists():
            rename_folder(target, _backup_path(target))
        rename_folder(draft, target)
    finally:
        recover_folder(target)


def rename_folder(folder: Path, target: Path) -> None:
    """Rename a folder. Windows refuses while a file in it is open, so wait, and name that file."""
    deadline, told = time.monotonic() + PATIENCE_S, False
    while True:
        try:
            folder.rename(target)
            return
        except PermissionError:
            held = [path for path in sorted(folder.rglob("*")) if _is_open_elsewhere(path)]
            if time.monotonic() > deadline:
                found = [problem("in_use.file", file=str(path)) for path in held]
                raise FaultbookError(
                    found or [problem("in_use.folder", file=str(folder))]
                ) from None
            if held and not told:
                tell(words("run.close_file", file=held[0].name))
                told = True
        time.sleep(_RETRY_S)


def _is_open_elsewhere(path: Path) -> bool:
    """Tell whether a program has the file open, by renaming it to its own name."""
    try:
        if path.is_file() and not is_litter(path.name):
            path.rename(path)
    except PermissionError:
        return True
    return False


def recover_folder(target: Path) -> None:
    """Finish or undo a replacement that was cut short between its two renames."""
    previous = _backup_path(target)
    if previous.exists() and not target.exists():
        previous.rename(target)
    shutil.rmtree(previous, ignore_errors=True)


def _backup_path(target: Path) -> Path:
    return target.with_name(f"{target.name}.previous")
