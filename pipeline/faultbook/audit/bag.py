"""Writes and checks BagIt bags (RFC 8493) whose manifests `sha256sum -c` reads too.

The bagit library changes the working directory to write a bag and follows links to check one, so it
only serves in the tests, as a second opinion.
"""

import os
import re
import unicodedata
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from faultbook.audit.litter import is_harmless
from faultbook.compute.hashing import sha256_of
from faultbook.messages.catalogue import phrase
from faultbook.messages.problems import FaultbookError, Problem, problem

PAYLOAD = "data"
MANIFEST = "manifest-sha256.txt"
TAG_MANIFEST = "tagmanifest-sha256.txt"
SIGNATURE = f"{TAG_MANIFEST}.sig"
DECLARATION = "bagit.txt"
INFO = "bag-info.txt"
OWN_FILES = (DECLARATION, INFO, MANIFEST, TAG_MANIFEST, SIGNATURE)
DECLARATIONS = {
    version: f"BagIt-Version: {version}\nTag-File-Character-Encoding: UTF-8\n".encode()
    for version in ("0.97", "1.0")
}

_UNLISTED = (TAG_MANIFEST, SIGNATURE)
_LINE = re.compile(r"([0-9a-f]{64})  (.+)")
_UNLISTABLE = re.compile(r"[\x00-\x1f\x7f\x85\u2028\u2029\\]|\s$|%0[AD]")


class BagCheck(NamedTuple):
    """The SHA-256 of each file, how the manifests disagree, and what viewing the bag left in it."""

    hashes: dict[str, str]
    problems: list[Problem]
    litter: list[str]


def write_bag(folder: Path, info: Mapping[str, str]) -> None:
    """Make a bag of a folder that already holds data/ and any tag files of its own."""
    payload = dict(_walk(folder / PAYLOAD, f"{PAYLOAD}/"))
    odd = [name.partition("/")[2] for name in payload if _UNLISTABLE.search(name)]
    if odd:
        raise FaultbookError(problem("file_name.unlistable", file=name) for name in odd)
    # Version 1.0 would have "%" escaped, and sha256sum would then not find the file.
    version = "0.97" if any("%" in name for name in payload) else "1.0"
    size = sum(path.stat().st_size for path in payload.values())
    (folder / DECLARATION).write_bytes(DECLARATIONS[version])
    _write_lines(folder / INFO, info_lines({**info, "Payload-Oxum": f"{size}.{len(payload)}"}))
    _write_manifest(folder / MANIFEST, payload)
    tags = {path.name: path for path in folder.iterdir() if path.is_file()}
    _write_manifest(folder / TAG_MANIFEST, tags)


def info_lines(info: Mapping[str, str]) -> list[str]:
    return [f"{label}: {' '.join(text.split())}" for label, text in info.items()]


def payload_names(folder: Path) -> list[str]:
    """Name the files in data/, without those that viewing the bag left there."""
    found = _walk(folder / PAYLOAD, f"{PAYLOAD}/")
    return [name for name, path in found if not is_harmless(path)]


def hash_of_bag(folder: Path) -> str:
    """Return the SHA-256 of the tag manifest, which stands for every file of the bag."""
    return sha256_of(folder / TAG_MANIFEST)


def check_bag(folder: Path) -> BagCheck:
    """Compare a bag's files with its manifests.

    Only plain files found by walking the folder are opened, never a path in a manifest.
    """
    problems = []
    found: dict[str, Path] = {}
    for name, path in _walk(folder):
        if not is_plain_file(path):
            problems.append(bundle_fault("unsafe_path.link", name))
        elif found.setdefault(normal_name(name), path) != path:
            problems.append(bundle_fault("added.same_name", name))

    listed: dict[str, str] = {}
    for manifest in (TAG_MANIFEST, MANIFEST):
        if manifest in found:
            problems += _read_manifest(found[manifest], listed)
    litter = [name for name, path in found.items() if name not in listed and is_harmless(path)]
    hashes = {name: sha256_of(path) for name, path in found.items() if name not in litter}
    for name in sorted({*listed, MANIFEST, TAG_MANIFEST, DECLARATION} - set(found)):
        problems.append(bundle_fault("missing.file", name))
    for name, sha256 in hashes.items():
        if listed.get(name, sha256) != sha256:
            problems.append(bundle_fault("edited", name))
        elif name not in listed and name not in _UNLISTED and _manifest_of(name) in found:
            problems.append(bundle_fault("added.file", name))
    return BagCheck(hashes, problems, litter)


def bundle_fault(code: str, file: str | None, **args: Any) -> Problem:
    """Make a problem that shows this copy of a bundle not to be what was issued."""
    return problem(code, file=file, remedy=phrase("verify.ask_for_another"), **args)


def is_plain_file(path: Path) -> bool:
    return path.is_file() and not path.is_symlink()


def normal_name(name: str) -> str:
    """Return a file's name in one form, since some file systems store "й" as two characters."""
    return unicodedata.normalize("NFC", name)


def _manifest_of(name: str) -> str:
    return MANIFEST if name.startswith(f"{PAYLOAD}/") else TAG_MANIFEST


def _read_manifest(path: Path, listed: dict[str, str]) -> list[Problem]:
    """Add the manifest's entries to `listed`, and return the faults of its lines."""
    problems = []
    lines = path.read_bytes().decode("utf-8", "replace").removesuffix("\n").split("\n")
    for row, line in enumerate(lines, 1):
        entry = _LINE.fullmatch(line)
        name = normal_name(entry[2]) if entry else ""
        if not entry or name in listed:
            problems.append(bundle_fault("bad_manifest", path.name, line=row))
        elif {"", ".", ".."} & set(name.split("/")) or _manifest_of(name) != path.name:
            problems.append(bundle_fault("unsafe_path.outside", path.name, line=row, name=name))
        else:
            listed[name] = entry[1]
    return problems


def _walk(folder: Path, prefix: str = "") -> Iterator[tuple[str, Path]]:
    """Yield everything but the real folders. A link to a folder is yielded, not entered."""
    for path in sorted(folder.iterdir()):
        name = prefix + os.fsencode(path.name).decode("utf-8", "replace")
        # Comparing resolved paths also catches a junction on Windows.
        if not path.is_symlink() and path.is_dir() and path.resolve().parent == folder.resolve():
            yield from _walk(path, f"{name}/")
        else:
            yield name, path


def _write_manifest(path: Path, files: Mapping[str, Path]) -> None:
    _write_lines(path, [f"{sha256_of(files[name])}  {name}" for name in sorted(files)])


def _write_lines(path: Path, lines: list[str]) -> None:
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8", newline="\n")
