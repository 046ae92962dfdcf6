"""Which files of raw/ each reader takes."""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath
from typing import get_args

from faultbook.conventions import layout
from faultbook.messages.notices import notice
from faultbook.messages.places import some
from faultbook.messages.problems import FaultbookError, problem, refusal
from faultbook.results.accounting import Accounting
from faultbook.results.common import Notice
from faultbook.settings.reading import Log, Reading, SideTableName, Source

_RAW = f"{layout.RAW.as_posix()}/"
_ADDED = ".added.csv"
_TABLES = (*get_args(SideTableName), "corrections")
# The other names came later, so that a workspace may have a log under one of them.
_RESERVED = ("stations", "shifts", "corrections")


def raw_files(workspace: Path, reading: Reading) -> list[str]:
    """List the files of raw/ from the workspace, without hidden, lock and ignored files."""
    found = (
        path.relative_to(workspace).as_posix() for path in _files_under(workspace / layout.RAW)
    )
    return sorted(file for file in found if not _is_ignored(file, reading))


def log_files(files: Sequence[str], role: str, log: Log) -> list[tuple[str, Source]]:
    """Pair each file of a log with the first source that matches it."""
    chosen, unused = [], set(range(len(log.sources)))
    for file in files:
        source = source_of(file, role, log)
        if source is not None:
            chosen.append((file, source))
            unused -= {i for i, own in enumerate(log.sources) if own is source}
    problems = [
        problem("unused_source.log", file="params.yaml", value=pattern, role=role)
        for number in sorted(unused)
        if (pattern := log.sources[number].files)
    ]
    if problems:
        raise FaultbookError(problems)
    return chosen


def source_of(file: str, role: str, log: Log) -> Source | None:
    """Return the source by which a log reads a file, or None if it does not read it."""
    if reserved_table(file):
        return None
    sources = [*log.sources, Source()]
    return next((s for s in sources if matches(file, s.files or f"{role}/**")), None)


def named_table(file: str) -> str | None:
    """Return the table whose name the file has: raw/<name> with any ending, or its added lines."""
    path = PurePosixPath(file.lower())
    stem = path.name.removesuffix(_ADDED) if is_added(file) else path.stem
    return stem if path.parent == PurePosixPath(_RAW) and stem in _TABLES else None


def reserved_table(file: str) -> str | None:
    """Return the table of a file that is never a log, whatever it holds."""
    name = named_table(file)
    return name if name in _RESERVED or is_added(file) else None


def added_file(name: str) -> str:
    """Return the file for lines that cannot be written into a table as it was received."""
    return f"{_RAW}{name}{_ADDED}"


def is_added(file: str) -> bool:
    return file.lower() in map(added_file, _TABLES)


def require_one_file(files: Sequence[str], name: str) -> list[str]:
    if len(files) > 1:
        raise refusal("two_files", name=name, files=", ".join(files))
    return list(files)


def correction_files(files: Sequence[str]) -> list[str]:
    named = [file for file in files if named_table(file) == "corrections"]
    received = require_one_file([file for file in named if not is_added(file)], "corrections")
    return received + [file for file in named if is_added(file)]


def is_pattern(text: str) -> bool:
    return any(sign in text for sign in "*?[")


def path_key(path: str) -> str:
    """Return a key that is equal for paths that Windows or macOS would take as the same."""
    return unicodedata.normalize("NFC", path).casefold()


def matches(file: str, pattern: str) -> bool:
    """Tell whether a file fits a pattern from inside raw/, in any case.

    ** stands for any folders, and a folder's name for all that is in it.
    """
    name, pattern = file.removeprefix(_RAW), pattern.removeprefix("./").rstrip("/")
    parts, wanted = (path_key(text).split("/") for text in (name, pattern))
    return parts[: len(wanted)] == wanted or _parts_match(parts, wanted)


def unread_notices(
    present_files: Iterable[str], accounting: Accounting, reading: Reading | None = None
) -> list[Notice]:
    """Return a warning of the files of raw/ that nothing read. Paths are from the workspace."""
    read = {account.file for account in accounting.files}
    unread = [
        file
        for file in sorted(present_files)
        if file.startswith(_RAW) and file not in read and reserved_table(file) != "corrections"
        if not (reading and _is_ignored(file, reading))
    ]
    return (
        [notice("unread_files", count=len(unread), files=some(unread, most=20))] if unread else []
    )


def _parts_match(parts: Sequence[str], wanted: Sequence[str]) -> bool:
    if not parts or not wanted:
        return not parts and not wanted
    if wanted[0] == "**":
        return len(wanted) == 1 or any(
            _parts_match(parts[i:], wanted[1:]) for i in range(len(parts))
        )
    return fnmatchcase(parts[0], wanted[0]) and _parts_match(parts[1:], wanted[1:])


def _is_ignored(file: str, reading: Reading) -> bool:
    return any(matches(file, pattern) for pattern in reading.ignore)


def _files_under(folder: Path) -> Iterator[Path]:
    for child in folder.iterdir() if folder.is_dir() else ():
        if not layout.is_litter(child.name):
            yield from _files_under(child) if child.is_dir() else [child]
