"""The table of releases, by which a version names one body of code and one commit."""

import tomllib
from functools import cache
from importlib.resources import files

import msgspec
from packaging.version import InvalidVersion, Version

TABLE = "releases.toml"

_SHOWN_DIGITS = 12


class Release(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """One entry of releases.toml, which explains the fields."""

    version: str
    commit: str
    code_sha256: str
    check: tuple[str, ...] = ("--strict",)
    reads_zips: bool = True
    known_faults: list[str] = []


@cache
def listed_releases() -> list[Release]:
    text = (files("faultbook.compute") / TABLE).read_text(encoding="utf-8")
    return msgspec.convert(tomllib.loads(text)["release"], list[Release])


def find_release(version: str, code_sha256: str) -> Release | None:
    """Return the listed release that goes by this version, or whose code this is.

    A release is listed after its code is final, so that code may have sealed bundles under its
    longer name.
    """
    for release in listed_releases():
        if version == release.version:
            return release
        is_its_code = code_sha256 == release.code_sha256
        if is_its_code and version == _unreleased_name(release.version, code_sha256):
            return release
    return None


def version_of_code(declared: str, code_sha256: str) -> str:
    """Return what this code calls itself: 0.3.0 if it is that release, or else 0.3.0+HASH."""
    release = find_release(declared, code_sha256)
    if release and release.code_sha256 == code_sha256:
        return declared
    return _unreleased_name(declared, code_sha256)


def is_older(version: str, other: str) -> bool:
    """Tell whether `version` comes before `other`. A text that is no version comes first."""
    return _rank(version) < _rank(other)


def _rank(version: str) -> Version:
    try:
        return Version(Version(version).public)
    except InvalidVersion:
        return Version("0")


def _unreleased_name(version: str, code_sha256: str) -> str:
    return f"{version}+{code_sha256[:_SHOWN_DIGITS]}"
