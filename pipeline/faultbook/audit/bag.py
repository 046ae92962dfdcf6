"""BagIt bags (RFC 8493) whose manifests `sha256sum -c` reads too.

The bagit library changes the working directory to write a bag and follows links to check one,
so it only serves in the tests, as a second opinion.
"""

import os
import re
import unicodedata
from collections.abc import Iterator, Mapping
from pathlib import Path

from faultbook.audit.hashing import sha256_of
from faultbook.messages.problems import FaultbookError, Problem

PAYLOAD = "data"
MANIFEST = "manifest-sha256.txt"
TAG_MANIFEST = "tagmanifest-sha256.txt"
SIGNATURE = f"{TAG_MANIFEST}.sig"

_UNLISTED = (TAG_MANIFEST, SIGNATURE)
_LINE = re.compile(r"([0-9a-f]{64})  (.+)")
_UNLISTABLE = re.compile(r"[\x00-\x1f\x7f\x85\u2028\u2029\\]|\s$|%0[AD]")
_REMEDY = "Do not rely on this copy; ask its issuer for another."


def write_bag(folder: Path, info: Mapping[str, str]) -> None:
    """Make a bag of a folder that already holds data/ and any tag files of its own."""
    payload = dict(_walk(folder / PAYLOAD, f"{PAYLOAD}/"))
    if odd := [name.partition("/")[2] for name in payload if _UNLISTABLE.search(name)]:
        message, remedy = "A manifest cannot list this name.", "Rename the file, and run again."
        raise FaultbookError(
            Problem(kind="file_name", message=message, remedy=remedy, file=name) for name in odd
        )
    # Version 1.0 would have "%" escaped, and sha256sum would then not find the file.
    version = "0.97" if any("%" in name for name in payload) else "1.0"
    size = sum(path.stat().st_size for path in payload.values())
    fields = {**info, "Payload-Oxum": f"{size}.{len(payload)}"}
    _write(
        folder / "bagit.txt", [f"BagIt-Version: {version}", "Tag-File-Character-Encoding: UTF-8"]
    )
    _write(folder / "bag-info.txt", [f"{k}: {' '.join(v.split())}" for k, v in fields.items()])
    _write_manifest(folder / MANIFEST, payload)
    tags = {path.name: path for path in folder.iterdir() if path.is_file()}
    _write_manifest(folder / TAG_MANIFEST, tags)


def check_bag(folder: Path) -> tuple[dict[str, str], list[Problem]]:
    """The SHA-256 of each file that is there, and every way in which the manifests disagree.

    Only plain files found by walking the folder are opened, never a path that a manifest names.
    """
    problems = []
    found: dict[str, Path] = {}
    for name, path in _walk(folder):
        if not is_plain_file(path):
            problems.append(fault("unsafe_path", name, "It is a link or a device, not a file."))
        elif found.setdefault(composed(name), path) != path:
            problems.append(fault("added", name, "It repeats another file's name."))
    hashes = {name: sha256_of(path) for name, path in found.items()}

    listed: dict[str, str] = {}
    for manifest in (TAG_MANIFEST, MANIFEST):
        if manifest in found:
            problems += _read_manifest(found[manifest], listed)
    for name in sorted({*listed, MANIFEST, TAG_MANIFEST, "bagit.txt"} - set(found)):
        problems.append(fault("missing", name, "The file is missing."))
    for name, sha256 in hashes.items():
        if listed.get(name, sha256) != sha256:
            problems.append(fault("edited", name, "The file was edited after sealing."))
        elif name not in listed and name not in _UNLISTED and _manifest_of(name) in found:
            problems.append(fault("added", name, "The file was added after sealing."))
    return hashes, problems


def fault(kind: str, file: str | None, message: str) -> Problem:
    return Problem(kind=kind, message=message, remedy=_REMEDY, file=file)


def is_plain_file(path: Path) -> bool:
    return path.is_file() and not path.is_symlink()


def composed(name: str) -> str:
    """Some file systems store "й" as two characters."""
    return unicodedata.normalize("NFC", name)


def _manifest_of(name: str) -> str:
    return MANIFEST if name.startswith(f"{PAYLOAD}/") else TAG_MANIFEST


def _read_manifest(path: Path, listed: dict[str, str]) -> list[Problem]:
    problems = []
    lines = path.read_bytes().decode("utf-8", "replace").removesuffix("\n").split("\n")
    for row, line in enumerate(lines, 1):
        entry = _LINE.fullmatch(line)
        name = composed(entry[2]) if entry else ""
        if not entry or name in listed:
            message = f"Line {row} is no hash and name, or repeats a name."
            problems.append(fault("bad_manifest", path.name, message))
        elif {"", ".", ".."} & set(name.split("/")) or _manifest_of(name) != path.name:
            message = f'Line {row} names "{name}", which lies outside its part of the bundle.'
            problems.append(fault("unsafe_path", path.name, message))
        else:
            listed[name] = entry[1]
    return problems


def _walk(folder: Path, prefix: str = "") -> Iterator[tuple[str, Path]]:
    """Everything but the real folders. A link to a folder is yielded, not entered."""
    for path in sorted(folder.iterdir()):
        name = prefix + os.fsencode(path.name).decode("utf-8", "replace")
        # Comparing resolved paths also catches a junction on Windows.
        if not path.is_symlink() and path.is_dir() and path.resolve().parent == folder.resolve():
            yield from _walk(path, f"{name}/")
        else:
            yield name, path


def _write_manifest(path: Path, files: Mapping[str, Path]) -> None:
    _write(path, [f"{sha256_of(files[name])}  {name}" for name in sorted(files)])


def _write(path: Path, lines: list[str]) -> None:
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8", newline="\n")
