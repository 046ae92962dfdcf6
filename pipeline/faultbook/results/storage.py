"""Results to and from JSON files."""

from collections.abc import Iterator
from pathlib import Path
from typing import TypeVar

import msgspec

from faultbook.messages.problems import refusal, require_known_format
from faultbook.results.common import Result
from faultbook.results.document import FORMAT, Results

R = TypeVar("R", bound=Result)


class _Versioned(msgspec.Struct):
    format: int


def format_of(data: bytes) -> int:
    return msgspec.json.decode(data, type=_Versioned).format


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
    data = Path(path).read_bytes()
    try:
        require_known_format(format_of(data), FORMAT, "These results have", str(path))
        return msgspec.json.decode(data, type=Results)
    except msgspec.DecodeError as error:
        message = f"This is not a faultbook results file: {error}."
        raise refusal("bad_results", message, "Run faultbook run again.", file=str(path)) from None
