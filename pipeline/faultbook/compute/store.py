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
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any, Generic, TypeVar

import msgspec

from faultbook.compute.hashing import sha256_of, touch_times
from faultbook.conventions import layout

T = TypeVar("T")
R = TypeVar("R")

# Git ignores this folder, DVC does not track it, and no bundle takes anything from it.
FOLDER = layout.LOCKS / "store"

_DIGEST_BYTES = 32
_LARGEST_ENTRY = 64_000_000
_NOT_ENCODED = TypeError, OverflowError, UnicodeEncodeError  # such as half a UTF-16 pair
_open: ContextVar[tuple[Path, bytes] | None] = ContextVar("store", default=None)


@contextmanager
def use_store(root: Path, software: bytes) -> Iterator[None]:
    """Let `fan_out` and `open_store` use the workspace's store. A replay never does.

    `software` must differ wherever faultbook's code or the version of a library does.
    """
    token = _open.set((root / FOLDER, software))
    try:
        yield
    finally:
        _open.reset(token)


class Store(Generic[R]):
    """The kept results of one function. With no folder, it keeps nothing."""

    def __init__(
        self,
        folder: Path | None,
        basis: bytes,
        encode: Callable[[R], bytes],
        decode: Callable[[bytes], R],
    ) -> None:
        self._folder, self._basis = folder, basis
        self._encode, self._decode = encode, decode
        self._used: set[str] = set()

    def __call__(self, work: Callable[[], R], basis: object, files: Sequence[Path] = ()) -> R:
        """Return the result of `work`, which must depend only on `basis` and the files' content."""
        return self.get_or_compute([basis], lambda due: [work() for _ in due], files)[0]

    def get_or_compute(
        self,
        items: Sequence[T],
        compute: Callable[[Sequence[T]], Iterable[R]],
        files: Sequence[Path] = (),
    ) -> list[R]:
        """Return each item's result. `compute` is given the items that have none in the store."""
        touched = _touch_times_if_present(files)
        if self._folder is None or touched is None:
            return list(compute(items))
        contents = [sha256_of(path) for path in files]
        entries = [
            self._folder / _hash_value((self._basis, item, contents)).hex() for item in items
        ]
        self._used.update(entry.name for entry in entries)

        results: dict[int, R] = {}
        for place, entry in enumerate(entries):
            content = _read_entry(entry)
            if content:
                with suppress(msgspec.DecodeError):
                    results[place] = self._decode(content)
        due = [place for place in range(len(items)) if place not in results]
        for place, result in zip(due, compute([items[place] for place in due]), strict=True):
            results[place] = result
            # A file that was saved meanwhile would leave its result under the old content's name.
            if _touch_times_if_present(files) == touched:
                with suppress(*_NOT_ENCODED):
                    _write_entry(entries[place], self._encode(result))
        return [results[place] for place in range(len(items))]

    def prune(self) -> None:
        """Keep this run's entries, and at most as many of the newest others."""
        if self._folder is None:
            return
        with suppress(OSError):
            others = [entry for entry in os.scandir(self._folder) if _is_key(entry.name)]
            others = [entry for entry in others if entry.name not in self._used]
            others.sort(key=lambda entry: -entry.stat(follow_symlinks=False).st_mtime)
            for entry in others[len(self._used) :]:
                with suppress(OSError):
                    Path(entry.path).unlink()


@contextmanager
def open_store(
    name: str,
    kind: type[R],
    pack: Callable[[Any], object] | None = None,
    unpack: Callable[[type, Any], object] | None = None,
    *,
    method: object = None,
) -> Iterator[Store[R]]:
    """Open the part of the store called `name`, for results of the type `kind`.

    `pack` and `unpack` are msgspec's hooks for other types. `method` is the function that gives
    the results, if it is a numerical one, whose last digits depend on the computer.
    """
    encode = msgspec.msgpack.Encoder(enc_hook=pack).encode
    decode = msgspec.msgpack.Decoder(kind, dec_hook=unpack).decode
    folder, basis = None, b""
    opened = _open.get()
    if opened:
        top, software = opened
        computer = platform.system(), platform.machine(), method and _sample_arithmetic()
        folder, basis = top / name, _hash_value((software, computer, name, method))
    store = Store(folder, basis, encode, decode)
    yield store
    store.prune()


def _touch_times_if_present(files: Sequence[Path]) -> object:
    try:
        return touch_times(files)
    except OSError:
        return None  # the work itself says what is wrong


def _read_entry(entry: Path) -> bytes | None:
    try:
        with entry.open("rb") as file:
            if os.fstat(file.fileno()).st_size > _LARGEST_ENTRY:
                return None
            check, content = file.read(_DIGEST_BYTES), file.read()
    except OSError:
        return None
    return content if check == _checksum(entry.name, content) else None


def _write_entry(entry: Path, content: bytes) -> None:
    if _DIGEST_BYTES + len(content) > _LARGEST_ENTRY:
        return
    # A write that is cut short fails its checksum, so it need not be atomic.
    with suppress(OSError):
        entry.parent.mkdir(parents=True, exist_ok=True)
        entry.unlink(missing_ok=True)  # never write through a link
        entry.write_bytes(_checksum(entry.name, content) + content)


def _is_key(name: str) -> bool:
    return len(name) == 2 * _DIGEST_BYTES and not name.strip("0123456789abcdef")


def _checksum(key: str, content: bytes) -> bytes:
    return hashlib.sha256(key.encode("ascii") + content).digest()


def _sample_arithmetic() -> object:
    """Work out numbers that differ between two computers whose last digits do."""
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


def _hash_value(value: object) -> bytes:
    written = io.BytesIO()
    pickler = _ContentPickler(written, protocol=4)
    pickler.fast = True  # no memo, which would tell one object from an equal copy
    pickler.dump(value)
    return hashlib.sha256(written.getbuffer()).digest()
