"""A copy of a workspace's inputs, in which changes are tried and from which they are saved."""

import shutil
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import datetime
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from faultbook.compute.hashing import hash_files, sha256_of
from faultbook.conventions import layout
from faultbook.conventions.writing import write_whole
from faultbook.ingest.files.folders import path_key
from faultbook.ingest.side_tables.writing import FileEdit
from faultbook.messages.problems import refusal
from faultbook.settings.editing import edited_settings
from faultbook.settings.loading import PARAMS, load_settings, settings_from
from faultbook.settings.yaml_writing import Keys

REPLACED = "replaced"
JOURNAL = "delivery.json"


class Trial:
    """`root` is the copy, and `workspace` the original, which only `save` changes.

    Whatever is taken out of raw/ or written over is kept in `folder`, under replaced/.
    """

    def __init__(self, workspace: Path) -> None:
        self.workspace = workspace
        self._scratch = TemporaryDirectory(prefix="faultbook-", ignore_cleanup_errors=True)
        self.root = Path(self._scratch.name)
        shutil.copyfile(workspace / PARAMS, self.root / PARAMS)
        if (workspace / layout.RAW).is_dir():
            shutil.copytree(
                workspace / layout.RAW,
                self.root / layout.RAW,
                ignore=lambda _folder, names: list(filter(layout.is_litter, names)),
                copy_function=shutil.copyfile,
            )
        self.settings = load_settings(self.root)
        self.folder = new_replaced_folder(workspace)
        self._inputs = _hash_inputs(self.root)
        self._changes: dict[str, bytes | None] = {}
        self._hashes: dict[Path, str] = {}
        self.revision = 0  # it rises with every change

    def __enter__(self) -> "Trial":
        return self

    def __exit__(self, *_: object) -> None:
        self.discard()

    @property
    def is_current(self) -> bool:
        """Whether the workspace is still as it was when it was copied."""
        return _hash_inputs(self.workspace) == self._inputs

    def sha256(self, path: Path) -> str:
        if path not in self._hashes:
            self._hashes[path] = sha256_of(path)
        return self._hashes[path]

    def write(self, file: str, content: bytes) -> None:
        (self.root / file).parent.mkdir(parents=True, exist_ok=True)
        (self.root / file).write_bytes(content)
        self._note(file, content)

    def keep_copy(self, file: str) -> str:
        """Copy a file to replaced/, and return where the copy lies."""
        kept = self.free_name(f"{self.folder}/{Path(file).name}")
        self.write(f"{REPLACED}/.gitignore", b"*\n")  # like raw/, it can name people
        self.write(kept, (self.root / file).read_bytes())
        return kept

    def retire(self, file: str) -> str:
        """Move a file to replaced/, and return where it now lies."""
        kept = self.keep_copy(file)
        (self.root / file).unlink()
        self._note(file, None)
        return kept

    def free_name(self, file: str) -> str:
        """Return this name, or a numbered one if any system would take it for a present file's."""
        taken = {path_key(path.name) for path in (self.root / file).parent.glob("*")}
        free = (path for path in numbered_paths(Path(file)) if path_key(path.name) not in taken)
        return next(free).as_posix()

    def edit_table(self, edit: FileEdit) -> None:
        if edit.replaces:
            self.retire(edit.replaces)
        elif edit.file not in self._changes and (self.root / edit.file).exists():
            self.keep_copy(edit.file)
        self.write(edit.file, edit.content)

    def change_settings(self, changes: Mapping[Keys, object]) -> None:
        if changes:
            content = edited_settings(self.root, changes)
            self.settings = settings_from(content)
            if PARAMS not in self._changes:
                self.keep_copy(PARAMS)
            self.write(PARAMS, content)

    def save(self) -> None:
        """Make the same changes in the workspace: all, or none if a file cannot be written."""
        if not self.is_current:
            raise refusal("changed_elsewhere", file=str(layout.RAW))
        order = sorted(self._changes, key=self._turn_to_save)
        before: dict[Path, bytes | None] = {}
        try:
            for file in order:
                path = self.workspace / file
                old = path.read_bytes() if path.is_file() else None
                _put(path, self._changes[file])
                before[path] = old
        except OSError:
            with suppress(OSError):  # if that fails too, the copies stay
                for path, content in reversed(before.items()):
                    _put(path, content)
            raise

    def discard(self) -> None:
        self._scratch.cleanup()

    def _turn_to_save(self, file: str) -> tuple[bool, bool, bool]:
        """Save copies first and delete late, so that even a power cut loses nothing.

        The journal comes last, since it says that all the rest was done.
        """
        return (
            Path(file).name == JOURNAL,
            not file.startswith(REPLACED),
            self._changes[file] is None,
        )

    def _note(self, file: str, content: bytes | None) -> None:
        self._changes[file] = content
        self._hashes.pop(self.root / file, None)
        self.revision += 1


def numbered_paths(path: Path) -> Iterator[Path]:
    """Yield book.csv, then book (2).csv, book (3).csv and so on."""
    yield path
    yield from (path.with_stem(f"{path.stem} ({number})") for number in count(2))


def new_replaced_folder(workspace: Path) -> str:
    """Name a folder of replaced/ that does not exist yet, by the time of day."""
    stamp = f"{REPLACED}/{datetime.now():%Y-%m-%d %H.%M.%S}"
    names = (stamp if number == 1 else f"{stamp} ({number})" for number in count(1))
    return next(name for name in names if not (workspace / name).exists())


def _hash_inputs(root: Path) -> object:
    return sha256_of(root / PARAMS), hash_files(root, layout.RAW)


def _put(path: Path, content: bytes | None) -> None:
    if content is None:
        path.unlink(missing_ok=True)
    else:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_whole(path, content)
