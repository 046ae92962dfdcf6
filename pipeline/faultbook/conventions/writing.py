"""Writing a file whole or not at all."""

import os
import time
from pathlib import Path

# Windows does not replace a file while a virus scanner or an indexer is reading it.
_ATTEMPTS = 20
_RETRY_S = 0.1


def write_whole(path: Path, content: bytes) -> None:
    """Replace a file in one step, so that a kill or a full disk leaves the old one.

    The draft is a hidden file, which no run reads.
    """
    draft = path.with_name(f".{path.name}.new")
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        _replace_with_retries(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def _replace_with_retries(draft: Path, path: Path) -> None:
    for left in reversed(range(_ATTEMPTS)):
        try:
            draft.replace(path)
            return
        except PermissionError as error:
            if not left:  # the error would name the draft
                raise PermissionError(error.errno, error.strerror, str(path)) from None
            time.sleep(_RETRY_S)
