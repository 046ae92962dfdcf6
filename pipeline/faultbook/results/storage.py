"""Results to and from JSON files."""

import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import TypeVar, get_args, get_origin

import msgspec

from faultbook.messages.problems import refusal
from faultbook.results.common import Result
from faultbook.results.document import FORMAT, Results

R = TypeVar("R", bound=Result)

_READ_WHOLE_BYTES = 100_000_000


class _Versioned(msgspec.Struct):
    format: int


def require_readable_format(data: bytes, known: int, file: str) -> None:
    found = msgspec.json.decode(data, type=_Versioned).format
    if found > known:
        raise refusal("newer_format.stored", file=file, found=found, known=known)


def save(result: Result, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        file.writelines(_pieces(result))


def _pieces(result: Result) -> Iterator[bytes]:
    """Yield its JSON, a list's item at a time: 3,000 stations at once would take 500 MB more."""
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
    if path.stat().st_size < _READ_WHOLE_BYTES:
        return msgspec.json.decode(path.read_bytes(), type=kind)
    # The items of its lists wait on disk, so that the text is not in memory beside its values.
    fields = msgspec.json.decode(path.read_bytes(), type=dict[str, msgspec.Raw])
    readers = {
        field.name: msgspec.json.Decoder(get_args(field.type)[0])
        for field in msgspec.structs.fields(kind)
        if get_origin(field.type) is list and field.name in fields
    }
    items = msgspec.json.Decoder(list[msgspec.Raw])
    with tempfile.TemporaryFile() as waiting:
        sizes = {name: [*map(waiting.write, items.decode(fields[name]))] for name in readers}
        rest = msgspec.json.encode(fields | {name: [] for name in readers})
        del fields
        waiting.seek(0)
        lists = {n: [readers[n].decode(waiting.read(size)) for size in sizes[n]] for n in readers}
    return msgspec.structs.replace(msgspec.json.decode(rest, type=kind), **lists)


def read_results(path: str | Path) -> Results:
    """Open a results.json, of this release or an earlier one."""
    try:
        with suppress(msgspec.ValidationError):
            if (results := load(Results, Path(path))).format <= FORMAT:
                return results
        # Asked only now, since it takes another pass over the file.
        require_readable_format(Path(path).read_bytes(), FORMAT, str(path))
        return load(Results, Path(path))
    except OSError as error:
        raise refusal("file_system.other", file=str(path), cause=str(error.strerror)) from None
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        raise refusal("bad_results", file=str(path), cause=str(error)) from None
