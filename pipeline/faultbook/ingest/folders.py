"""Which files of raw/ each reader takes."""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath

from faultbook.conventions import layout
from faultbook.messages.notices import notice
from faultbook.messages.places import some
from faultbook.messages.problems import FaultbookError, Problem, refusal
from faultbook.results.accounting import Accounting
from faultbook.results.common import Notice
from faultbook.settings.reading import Log, Reading, Source

_RAW = f"{layout.RAW.as_posix()}/"
_SINGLE_TABLES = ("stations", "shifts", "corrections")


def raw_files(workspace: Path, reading: Reading) -> list[str]:
    """Relative to the workspace, without hidden files, lock files and those to be ignored."""
    found = (path.relative_to(workspace).as_posix() for path in _under(workspace / layout.RAW))
    return sorted(file for file in found if not _ignored(file, reading))


def log_files(files: Sequence[str], role: str, log: Log) -> list[tuple[str, Source]]:
    """Each file of a log with the first source that matches it."""
    chosen, unused = [], set(range(len(log.sources)))
    for file in files:
        if (source := source_of(file, role, log)) is not None:
            chosen.append((file, source))
            unused -= {i for i, own in enumerate(log.sources) if own is source}
    problems = [
        Problem(
            kind="unused_source",
            message=f"{role}.sources: no file of raw/ is left for this pattern.",
            remedy="Write it from inside raw/. A file takes the first source that matches it.",
            file="params.yaml",
            value=pattern,
        )
        for number in sorted(unused)
        if (pattern := log.sources[number].files)
    ]
    if problems:
        raise FaultbookError(problems)
    return chosen


def source_of(file: str, role: str, log: Log) -> Source | None:
    if single_table(file):
        return None
    sources = [*log.sources, Source()]
    return next((s for s in sources if matches(file, s.files or f"{role}/**")), None)


def single_file(files: Sequence[str], name: str) -> str | None:
    """raw/<name>.csv, or the same with another ending."""
    found = [file for file in files if single_table(file) == name]
    if len(found) > 1:
        message = f"There are several tables of {name}: {', '.join(found)}."
        raise refusal("two_files", message, "Keep one in raw/.")
    return found[0] if found else None


def path_key(path: str) -> str:
    """Equal for paths that Windows or macOS would take as the same."""
    return unicodedata.normalize("NFC", path).casefold()


def matches(file: str, pattern: str) -> bool:
    """A glob from inside raw/, in any case. ** stands for any folders; a folder for all in it."""
    name, pattern = file.removeprefix(_RAW), pattern.removeprefix("./").rstrip("/")
    parts, wanted = (path_key(text).split("/") for text in (name, pattern))
    return parts[: len(wanted)] == wanted or _globbed(parts, wanted)


def unread_notices(
    present_files: Iterable[str], accounting: Accounting, reading: Reading | None = None
) -> list[Notice]:
    """A warning for the files of raw/ that nothing read. Paths are from the workspace."""
    read = {account.file for account in accounting.files}
    unread = [
        file
        for file in sorted(present_files)
        if file.startswith(_RAW) and file not in read and single_table(file) != "corrections"
        if not (reading and _ignored(file, reading))
    ]
    return (
        [notice("unread_files", count=len(unread), files=some(unread, most=20))] if unread else []
    )


def _globbed(parts: Sequence[str], wanted: Sequence[str]) -> bool:
    if not parts or not wanted:
        return not parts and not wanted
    if wanted[0] == "**":
        return len(wanted) == 1 or any(_globbed(parts[i:], wanted[1:]) for i in range(len(parts)))
    return fnmatchcase(parts[0], wanted[0]) and _globbed(parts[1:], wanted[1:])


def single_table(file: str) -> str | None:
    path = PurePosixPath(file)
    stem = path.stem.lower()
    return stem if path.parent == PurePosixPath(_RAW) and stem in _SINGLE_TABLES else None


def _ignored(file: str, reading: Reading) -> bool:
    return any(matches(file, pattern) for pattern in reading.ignore)


def _under(folder: Path) -> Iterator[Path]:
    for child in folder.iterdir() if folder.is_dir() else ():
        if not layout.is_litter(child.name):
            yield from _under(child) if child.is_dir() else [child]
