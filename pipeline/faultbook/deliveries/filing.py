"""Puts a file into a trial's raw/ in place of other books, with their settings and corrections."""

import glob
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from faultbook.conventions import layout
from faultbook.deliveries.books import (
    LOGS,
    Library,
    ReceivedBook,
    Sources,
    sources_of,
    stated_choices,
)
from faultbook.deliveries.corrections import Carrier
from faultbook.deliveries.journal import RetiredBook
from faultbook.deliveries.trial import Trial
from faultbook.ingest.files.folders import raw_files
from faultbook.results.accounting import LogRole
from faultbook.settings.editing import REMOVE, Inserted
from faultbook.settings.reading import Source
from faultbook.settings.yaml_writing import Keys


@dataclass(frozen=True)
class NewFile:
    """`file` is the place that it should have in raw/, if that is free."""

    file: str
    content: bytes
    sources: Sources


def pattern_of(file: str) -> str:
    """Return the pattern that matches this file of raw/ and no other."""
    return glob.escape(file.removeprefix(f"{layout.RAW}/"))


def exchange_books(
    library: Library, leaving: Sequence[ReceivedBook], coming: Sequence[NewFile], carrier: Carrier
) -> tuple[list[RetiredBook], list[str]]:
    """Retire some books and put new files in. Return the former, and where the latter went."""
    trial = library.trial
    used_before = _used_patterns(trial)
    lines = {book.file: carrier.lines_of(book.file) for book in leaving}
    carrier.remove_retired_lines()
    retired = [
        RetiredBook(
            file=book.file,
            kept=trial.retire(book.file),
            sha256=book.sha256,
            sources={log: stated_choices(source) for log, source in book.sources.items()},
            corrections=lines[book.file],
        )
        for book in leaving
    ]
    files = []
    for new in coming:
        files.append(trial.free_name(new.file))
        trial.write(files[-1], new.content)
        give_sources(trial, files[-1], new.sources)
    _remove_sources(trial, used_before - _used_patterns(trial))
    return retired, files


def give_sources(trial: Trial, file: str, wanted: Sources) -> None:
    """Give a file sources of its own, unless those that match its name say the same."""
    present, changes = sources_of(file, trial.settings), dict[Keys, object]()
    for log, source in wanted.items():
        if log not in present or stated_choices(present[log]) != stated_choices(source):
            own = {"files": pattern_of(file), **stated_choices(source)}
            patterns = [other.files for other in _sources(trial, log)]
            if own["files"] in patterns:
                changes[log, "sources", patterns.index(pattern_of(file))] = own
            else:
                changes[log, "sources", 0] = Inserted(own)
    trial.change_settings(changes)


def sources_from(stated: Mapping[LogRole, Mapping[str, object]]) -> Sources:
    return {log: Source.model_validate(choices) for log, choices in stated.items()}


def _used_patterns(trial: Trial) -> set[tuple[LogRole, str]]:
    files = raw_files(trial.root, trial.settings.reading)
    found = (item for file in files for item in sources_of(file, trial.settings).items())
    return {(log, source.files) for log, source in found if source.files}


def _remove_sources(trial: Trial, patterns: set[tuple[LogRole, str]]) -> None:
    """Remove the sources that are left with no file, which would stop a run."""
    changes: dict[Keys, object] = {
        (log, "sources", number): REMOVE
        for log in LOGS
        for number, source in reversed(list(enumerate(_sources(trial, log))))
        if (log, source.files) in patterns
    }
    trial.change_settings(changes)


def _sources(trial: Trial, log: LogRole) -> list[Source]:
    return (trial.settings.failures if log == "failures" else trial.settings.errors).sources
