"""The commands that install an earlier release and check a bundle with it.

They are only printed. All that they install comes from our own table and our own repository, and
nothing from the bundle. They name every program by its whole path, and run the check in the
release's folder, since earlier releases take files from the current one.
"""

import json
import os
import re
import shlex
import sys
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname
from zipfile import ZipFile

from faultbook.audit import bag
from faultbook.compute.releases import Release

# Stands for the repository if faultbook was not installed from it.
UNKNOWN_REPOSITORY = "ADDRESS-OF-FAULTBOOK"

_UV = "uv==0.13.15"  # as the launchers install it
_AS_LOCKED = ("--locked", "--no-dev", "--python")
_POWERSHELL_QUOTES = re.compile("['‘’‚‛]")


def commands_to_check(
    release: Release, bundle: Path, options: Sequence[str], *, windows: bool = os.name == "nt"
) -> list[str]:
    """Return the lines for a Unix shell, or for PowerShell. `options` go to `faultbook verify`."""
    home = Path.home() / "faultbook-releases" / release.version
    programs = "Scripts" if windows else "bin"
    tools = home / ".tools"
    bundle = bundle.absolute()
    installing: list[list[str | Path]] = [
        ["git", "clone", "--no-checkout", find_repository() or UNKNOWN_REPOSITORY, home],
        ["git", "-C", home, "checkout", "--detach", release.commit],
        ["cd", home],
        [sys.executable, "-I", "-m", "venv", tools],
        [tools / programs / "python", "-I", "-m", "pip", "install", _UV],
        [tools / programs / "uv", "sync", "--project", home, *_AS_LOCKED, sys.executable],
    ]
    if bundle.is_file() and not release.reads_zips:
        target = home / "received" / bundle.stem
        installing.append([sys.executable, "-I", "-m", "zipfile", "--extract", bundle, target])
        bundle = target / _folder_in_zip(bundle)
    checking: list[str | Path] = [
        home / ".venv" / programs / "faultbook",
        "verify",
        bundle,
        *release.check,
        *options,
    ]
    line = _powershell_line if windows else shlex.join
    return [line([str(word) for word in words]) for words in (*installing, checking)]


def find_repository() -> str | None:
    """Return the git repository that this faultbook was installed from, as pip or uv noted it."""
    noted = metadata.distribution("faultbook").read_text("direct_url.json")
    origin = json.loads(noted or "{}")
    if "vcs_info" in origin:
        return str(origin["url"])
    if "dir_info" in origin:
        folder = Path(url2pathname(urlsplit(origin["url"]).path))
        return str(folder) if (folder / ".git").exists() else None
    return None


def _folder_in_zip(bundle: Path) -> str:
    with ZipFile(bundle) as archive:
        manifests = [name for name in archive.namelist() if name.endswith(bag.TAG_MANIFEST)]
    return min(manifests, key=len).removesuffix(bag.TAG_MANIFEST)


def _powershell_line(words: Sequence[str]) -> str:
    def quote(word: str) -> str:
        if re.fullmatch(r"[\w-]+", word, re.ASCII):
            return word
        return "'" + _POWERSHELL_QUOTES.sub(r"\g<0>\g<0>", word) + "'"

    line = " ".join(map(quote, words))
    return f"& {line}" if line.startswith("'") else line
