"""Packs and unpacks a bundle as one zip. No name in a zip leads outside the scratch folder."""

import lzma
import os
import re
import shutil
import stat
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile, ZipInfo

from faultbook.audit import bag
from faultbook.audit.bundle import read_about
from faultbook.audit.litter import is_harmless
from faultbook.audit.system_errors import explaining_file_errors
from faultbook.messages.problems import FaultbookError, refusal

MOST_BYTES = 2**30
MOST_FILES = 100_000
UNREADABLE = (BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, UnicodeDecodeError)

_UTF8_FLAG = 0x800
# Windows writes names in the console's code page, and does not say which.
_CODE_PAGES = ("utf-8", "cp866", "cp850", "cp852", "cp1251", "cp437")
# A drive or a hidden stream, an ending that Windows drops, or a device.
_SPECIAL_ON_WINDOWS = re.compile(r"(?is).*:.*|.*[. ]|(con|prn|aux|nul|com\d|lpt\d)(\..*)?")
_MACOS_EXTRAS = "__MACOSX"


@explaining_file_errors()
def zip_bundle(bundle: str | Path, target: str | Path | BinaryIO) -> None:
    """Pack an intact bundle, as one folder of its name. An existing file is not overwritten."""
    folder = Path(bundle)
    name = read_about(folder).name
    hashes, problems, _ = bag.check_bag(folder)
    if problems:
        raise FaultbookError(problems)
    with ZipFile(target, "x", ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path in sorted(folder.rglob("*")):
            inside = bag.normal_name(path.relative_to(folder).as_posix())
            if inside in hashes:
                archive.write(path, f"{name}/{inside}")


@contextmanager
def open_bundle(bundle: Path) -> Iterator[Path]:
    """Give the bundle's folder: the path itself, or a scratch copy if it is a zip."""
    if not bundle.is_file():
        yield bundle
        return
    with tempfile.TemporaryDirectory(prefix="faultbook-zip-") as scratch:
        try:
            with ZipFile(bundle) as archive:
                _unpack(archive, Path(scratch), str(bundle))
        except UNREADABLE as error:
            raise refusal("bad_zip.unreadable", file=str(bundle), cause=str(error)) from None
        yield _find_only_bundle(Path(scratch), str(bundle))


def within_limits(archive: ZipFile) -> bool:
    """Tell whether a zip is small enough. zipfile gives no more than the declared sizes."""
    members = archive.infolist()
    return len(members) <= MOST_FILES and sum(m.file_size for m in members) <= MOST_BYTES


def _unpack(archive: ZipFile, scratch: Path, shown: str) -> None:
    if not within_limits(archive):
        raise refusal("bad_zip.too_large", file=shown, files=MOST_FILES, mb=MOST_BYTES // 2**20)
    manifests = [m for m in archive.infolist() if m.filename.endswith(bag.MANIFEST)]
    listed = bag.normal_name(b"".join(map(archive.read, manifests)).decode("utf-8", "replace"))
    for member in archive.infolist():
        name = _decode_name(member, listed)
        parts = name.removeprefix("./").removesuffix("/").split("/")
        if name.endswith("/") or parts[0] == _MACOS_EXTRAS:
            continue
        if stat.S_ISLNK(member.external_attr >> 16) or not all(map(_is_plain_name, parts)):
            raise refusal("bad_zip.unsafe", file=shown, value=name)
        path = scratch.joinpath(*parts)
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with archive.open(member) as source, path.open("xb") as copy:
                shutil.copyfileobj(source, copy)
        except (FileExistsError, NotADirectoryError):
            raise refusal("bad_zip.twice", file=shown, value=name) from None


def _decode_name(member: ZipInfo, listed: str) -> str:
    """Decode a member's name in the code page that gives a name of the manifest.

    PowerShell 5 writes backslashes.
    """
    name = member.filename.replace("\\", "/")
    if member.flag_bits & _UTF8_FLAG or name.isascii():
        return name
    for code_page in _CODE_PAGES:
        with suppress(UnicodeError):
            read = name.encode("cp437").decode(code_page)
            if bag.normal_name(read[read.find(f"{bag.PAYLOAD}/") :]) in listed:
                return read
    return name


def _is_plain_name(part: str) -> bool:
    if os.name == "nt" and _SPECIAL_ON_WINDOWS.fullmatch(part):
        return False
    return part not in ("", ".", "..")


def _find_only_bundle(folder: Path, shown: str) -> Path:
    """Find the bundle in folders of any name. Nothing unchecked may lie beside it."""
    while not (folder / bag.PAYLOAD).is_dir() and not (folder / bag.TAG_MANIFEST).exists():
        held = [path for path in folder.iterdir() if path.is_dir() or not is_harmless(path)]
        if len(held) != 1 or not held[0].is_dir():
            raise refusal("bad_zip.not_one", file=shown)
        folder = held[0]
    return folder
