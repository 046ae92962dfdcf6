"""Puts a caller's DataFrames and files into a workspace, and traces problems back to them."""

import csv
import os
import re
import shutil
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from msgspec.structs import replace

from faultbook.conventions import layout
from faultbook.ingest.files.folders import path_key
from faultbook.ingest.files.serials import clock_text
from faultbook.messages.problems import Problem, refusal
from faultbook.settings.loading import PARAMS

GivenTable: TypeAlias = pd.DataFrame | str | os.PathLike[str]
GivenLog: TypeAlias = GivenTable | Sequence[GivenTable]

_FIRST_ROW = 2  # a spreadsheet's number for the row under the header
_CORRECT_THE_FILE = "Mend it with a line in raw/corrections.csv, or ask for the file again."
# What stands in `analyse` for a workspace's files and for the flags of `faultbook run`.
_ARGUMENTS = {
    r"raw/(\w+)(?:\.csv|/(?!\S*\w))": r"the argument \1",
    r"params\.yaml": "the arguments",
    r"--period\b": "period=",
    r"--(?:draft|until)\b": "draft_until=",
    r"faultbook check\b": "check_log",
}


@dataclass(frozen=True)
class Origin:
    """What the caller gave: a path, or an argument's name with the index of its DataFrame."""

    name: str
    index: pd.Index | None = None

    def describe_row(self, row: int | None) -> str:
        """Return the pandas expression that selects a file's row, or else just the name."""
        position = (row or 0) - _FIRST_ROW
        if self.index is None or not 0 <= position < len(self.index):
            return self.name
        if not self.index.is_unique:
            return f"{self.name}.iloc[{position}]"
        (label,) = self.index[position : position + 1].tolist()
        return f"{self.name}.loc[{label!r}]"


class InputFiles:
    """The files that were put into one workspace, each with its origin."""

    def __init__(self, root: Path) -> None:
        self._root = root
        self.origins: dict[str, Origin] = {}

    def add_log(self, log: str, given: GivenLog) -> None:
        """Add a log's DataFrames, files and folders.

        A file keeps its name, which can tell the station or the year.
        """
        if isinstance(given, list | tuple):
            if not given:
                raise refusal("usage.no_table", name=log)
            parts = [(f"{log}[{n}]", f"{log}-{n}", part) for n, part in enumerate(given)]
        else:
            parts = [(log, log, given)]
        for argument, stem, part in parts:
            if isinstance(part, pd.DataFrame):
                self._write_frame(part, layout.RAW / log / f"{stem}.csv", argument)
                continue
            path = _existing_path(part, argument)
            files = list(_files_in(path)) if path.is_dir() else [path]
            if not files:
                raise refusal("usage.no_table", name=str(path))
            for file in files:
                inside = file.relative_to(path if path.is_dir() else path.parent)
                self._copy_file(file, layout.RAW / log / inside)

    def add_table(self, name: str, given: GivenTable) -> None:
        """Add a register or the corrections, under the name by which a run knows the table."""
        if isinstance(given, pd.DataFrame):
            self._write_frame(given, layout.RAW / f"{name}.csv", name)
        else:
            path = _existing_path(given, name)
            self._copy_file(path, layout.RAW / f"{name}{path.suffix}")

    def add_graph(self, given: object) -> str:
        """Add a flow graph's file, and return its path in the workspace."""
        path = _existing_path(given, "flow_graphs")
        target = layout.GRAPHS / path.name
        if self.origins.get(target.as_posix()) != Origin(str(path)):
            self._copy_file(path, target)
        return target.as_posix()

    def trace_problem(self, found: Problem) -> Problem:
        """Place a problem in what the caller gave, since the workspace's files will be gone."""
        origin = self.origins.get(found.file or "")
        is_frame = origin is not None and origin.index is not None
        found = replace(found, remedy=_name_arguments(found.remedy, is_frame))
        if found.file == PARAMS:
            return replace(found, file=None, row=None)
        return replace(found, file=origin.describe_row(found.row)) if origin else found

    def _write_frame(self, frame: pd.DataFrame, target: Path, argument: str) -> None:
        path = self._reserve(target, Origin(argument, frame.index))
        with path.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(frame_rows(frame))

    def _copy_file(self, file: Path, target: Path) -> None:
        if file.is_dir():
            raise refusal("no_file.folder", file=str(file))
        if layout.is_litter(target.name):
            raise refusal("usage.hidden_file", file=str(file))
        shutil.copyfile(file, self._reserve(target, Origin(str(file))))

    def _reserve(self, target: Path, origin: Origin) -> Path:
        for file, earlier in self.origins.items():
            if path_key(file) == path_key(target.as_posix()):
                raise refusal("usage.same_name", file=origin.name, other=earlier.name)
        self.origins[target.as_posix()] = origin
        (self._root / target).parent.mkdir(parents=True, exist_ok=True)
        return self._root / target


def _name_arguments(remedy: str, is_frame: bool) -> str:
    """Reword an English remedy for a caller who has arguments, and no workspace or flags."""
    if is_frame:
        remedy = remedy.replace(_CORRECT_THE_FILE, "Mend it in the DataFrame.")
    for pattern, argument in _ARGUMENTS.items():
        remedy = re.sub(pattern, argument, remedy)
    return remedy


def frame_rows(frame: pd.DataFrame) -> Iterator[Sequence[str]]:
    """Yield the header and the rows as text. A named level of the index counts as a column."""
    columns = [
        (name, frame.index.get_level_values(level).to_series())
        for level, name in enumerate(frame.index.names)
        if name is not None and name not in frame.columns
    ]
    columns += frame.items()
    yield [_header_text(name) for name, _ in columns]
    yield from zip(*(_column_texts(cells) for _, cells in columns), strict=True)


def _column_texts(cells: "pd.Series[Any]") -> Iterator[str]:
    for value, missing in zip(cells.array, cells.isna(), strict=True):
        yield "" if missing else _cell_text(value)


def _header_text(name: object) -> str:
    return " ".join(map(_cell_text, name)) if isinstance(name, tuple) else _cell_text(name)


def _cell_text(value: object) -> str:
    """Write a value as a spreadsheet's cell would show it.

    A zoned time keeps its offset, which settles the hour that comes twice.
    """
    if isinstance(value, timedelta | np.timedelta64):
        return clock_text(round(pd.Timedelta(value).total_seconds()))
    if isinstance(value, float | np.floating):
        # Beside a blank, pandas turns the device 3 into 3.0.
        return np.format_float_positional(value, trim="-")
    return " ".join(str(value).split())


def _existing_path(given: object, argument: str) -> Path:
    if not isinstance(given, str | os.PathLike):
        raise refusal("usage.not_a_table", name=argument, type=type(given).__name__)
    # An empty text would stand for the current folder.
    if not given or not Path(given).exists():
        raise refusal("no_file.absent", file=os.fspath(given) or argument)
    return Path(given)


def _files_in(folder: Path) -> Iterator[Path]:
    for child in sorted(folder.iterdir()):
        if not layout.is_litter(child.name):
            yield from _files_in(child) if child.is_dir() else [child]
