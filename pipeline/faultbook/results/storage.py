"""Results to and from JSON files."""

from collections.abc import Iterator
from pathlib import Path
from typing import TypeVar

import msgspec

from faultbook.messages.problems import refused
from faultbook.results.common import Result
from faultbook.results.document import FORMAT, Results

R = TypeVar("R", bound=Result)


class _Versioned(msgspec.Struct):
    format: int


def require_readable_format(data: bytes, known: int, file: str) -> None:
    if (found := msgspec.json.decode(data, type=_Versioned).format) > known:
        raise refused("newer_format.stored", file=file, found=found, known=known)


def save(result: Result, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        file.writelines(_pieces(result))


def _pieces(result: Result) -> Iterator[bytes]:
    """Its JSON, a list's item at a time: 3,000 stations at once would take 500 MB more."""
    for place, (name, value) in enumerate(msgspec.structs.asdict(result).items()):
        yield (b"," if place else b"{") + msgspec.json.encode(name) + b":"
        if isinstance(value, list) and value:
            for index, item in enumerate(value):
                yield (b"," if index else b"[") + msgspec.json.encode(item)
            yield b"]"
        else:
            yield msgspec.json.encode(value)
    yield b"}"


def load(kind: type[R], path: Path) -> R:
    """Read and check. NaN is written as null, so it fails here wherever a number is due."""
    return msgspec.json.decode(path.read_bytes(), type=kind)


def read_results(path: str | Path) -> Results:
    """Open a results.json, of this release or an earlier one."""
    try:
        data = Path(path).read_bytes()
        require_readable_format(data, FORMAT, str(path))
        return msgspec.json.decode(data, type=Results)
    except OSError as error:
        raise refused("file_system.other", file=str(path), cause=str(error.strerror)) from None
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        raise refused("bad_results", file=str(path), cause=str(error)) from None
