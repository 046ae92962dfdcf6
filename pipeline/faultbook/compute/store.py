"""Keeps work between runs, so that a correction redoes one file and one station.

An entry is named by a hash of the function, of all that it is given, of the software and of this
computer's arithmetic. Entries are data, never pickles. One that is missing, damaged or cannot be
written only costs the time to work it out again.
"""

import hashlib
import io
import os
import pickle
import platform
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any, Protocol, TypeVar

import msgspec

from faultbook.conventions import layout

R = TypeVar("R")

# Git ignores this folder, DVC does not track it, and no bundle takes anything from it.
FOLDER = layout.LOCKS / "store"

_DIGEST_BYTES = 32
_LARGEST_ENTRY = 64_000_000
_NOT_ENCODED = TypeError, OverflowError, UnicodeEncodeError  # such as half a UTF-16 pair
_open: ContextVar[tuple[Path, bytes] | None] = ContextVar("store", default=None)


@contextmanager
def reusing(root: Path, software: bytes) -> Iterator[None]:
    """Within this, `fan_out` and `keeping` use the workspace's store. A replay never enters it.

    `software` must differ wherever faultbook's code or the version of a library does.
    """
    token = _open.set((root / FOLDER, software))
    try:
        yield
    finally:
        _open.reset(token)


class Store:
    """The kept results of one function."""

    def __init__(self, folder: Path, basis: bytes) -> None:
        self._folder, self._basis = folder, basis
        self._used: set[str] = set()

    def key(self, item: object) -> str:
        key = _digest((self._basis, item)).hex()
        self._used.add(key)
        return key

    def get(self, key: str) -> bytes | None:
        try:
            with (self._folder / key).open("rb") as file:
                if os.fstat(file.fileno()).st_size > _LARGEST_ENTRY:
                    return None
                check, content = file.read(_DIGEST_BYTES), file.read()
        except OSError:
            return None
        return content if check == _checksum(key, content) else None

    def put(self, key: str, content: bytes) -> None:
        if _DIGEST_BYTES + len(content) > _LARGEST_ENTRY:
            return
        # A write that is cut short fails its checksum, so it need not be atomic.
        with suppress(OSError):
            self._folder.mkdir(parents=True, exist_ok=True)
            (self._folder / key).unlink(missing_ok=True)  # never write through a link
            (self._folder / key).write_bytes(_checksum(key, content) + content)

    def prune(self) -> None:
        """Keep this run's entries, and at most as many of the newest others."""
        with suppress(OSError):
            others = [entry for entry in os.scandir(self._folder) if _is_key(entry.name)]
            others = [entry for entry in others if entry.name not in self._used]
            others.sort(key=lambda entry: -entry.stat(follow_symlinks=False).st_mtime)
            for entry in others[len(self._used) :]:
                with suppress(OSError):
                    Path(entry.path).unlink()


def store_for(name: str, work: object = None) -> Store | None:
    """None outside `reusing`. With `work`, the results are those of numerical methods."""
    if (opened := _open.get()) is None:
        return None
    folder, software = opened
    computer = platform.system(), platform.machine(), work and _arithmetic()
    return Store(folder / name, _digest((software, computer, name, work)))


class Kept(Protocol[R]):
    def __call__(self, work: Callable[[], R], basis: object, files: Sequence[Path] = ()) -> R:
        """The result of `work`, which must depend only on `basis` and on the files' content."""


@contextmanager
def keeping(
    name: str,
    kind: type[R],
    pack: Callable[[Any], object] | None = None,
    unpack: Callable[[type, Any], object] | None = None,
) -> Iterator[Kept[R]]:
    """For work done in this process. `pack` and `unpack` are msgspec's hooks for other types."""
    store = store_for(name)

    def kept(work: Callable[[], R], basis: object, files: Sequence[Path] = ()) -> R:
        if store is None or (touched := _touch_times(files)) is None:
            return work()
        key = store.key((basis, [_file_digest(path) for path in files]))
        if content := store.get(key):
            with suppress(msgspec.ValidationError):
                return msgspec.msgpack.decode(content, type=kind, dec_hook=unpack)
        result = work()
        # A file that was saved meanwhile would leave its result under the earlier content's key.
        if _touch_times(files) == touched:
            with suppress(*_NOT_ENCODED):
                store.put(key, msgspec.msgpack.encode(result, enc_hook=pack))
        return result

    yield kept
    if store:
        store.prune()


def _touch_times(files: Sequence[Path]) -> list[tuple[int, int, int]] | None:
    try:
        return [(s.st_mtime_ns, s.st_ctime_ns, s.st_size) for s in map(Path.stat, files)]
    except OSError:
        return None  # the work itself says what is wrong


def _file_digest(path: Path) -> bytes:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").digest()


def _is_key(name: str) -> bool:
    return len(name) == 2 * _DIGEST_BYTES and not name.strip("0123456789abcdef")


def _checksum(key: str, content: bytes) -> bytes:
    return hashlib.sha256(key.encode("ascii") + content).digest()


def _arithmetic() -> object:
    """Differs between computers whose last digits do, which may share a workspace."""
    import numpy as np
    from scipy import special

    x = np.linspace(0.01, 30, 4096)
    return np.exp(x), np.log(x), np.expm1(-x), special.gammainc(1.3, x), special.log_ndtr(-x)


class _ContentPickler(pickle.Pickler):
    """Writes equal values alike in every process. Its output is hashed, and never loaded."""

    def persistent_id(self, value: object) -> object:
        return sorted(map(repr, value)) if isinstance(value, set | frozenset) else None

    def reducer_override(self, value: object) -> Any:
        # Many times quicker than pickling a result field by field, or an array text by text.
        with suppress(*_NOT_ENCODED):
            if isinstance(value, msgspec.Struct):
                return tuple, ((type(value), msgspec.msgpack.encode(value)),)
            if type(value).__name__ == "ndarray":
                return bytes, (msgspec.msgpack.encode(_array_content(value)),)
        return NotImplemented


def _array_content(array: Any) -> object:
    values = array.tolist() if array.dtype == object else array.tobytes()
    return array.dtype.str, array.shape, values


def _digest(value: object) -> bytes:
    written = io.BytesIO()
    pickler = _ContentPickler(written, protocol=4)
    pickler.fast = True  # no memo, which would tell one object from an equal copy
    pickler.dump(value)
    return hashlib.sha256(written.getbuffer()).digest()
