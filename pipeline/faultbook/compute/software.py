"""Says which code is installed: ours by its hash, and the libraries by their versions."""

import hashlib
import platform
from collections.abc import Iterator
from functools import cache
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from faultbook.compute.releases import TABLE, version_of_code
from faultbook.conventions.layout import is_litter
from faultbook.results.common import Result

# Whatever these bring with them touches no figure and no page.
_TOOLS = ("dvc", "typer", "rich")


class Software(Result, frozen=True, kw_only=True):
    """The versions that a report records as having made it."""

    version: str
    code_sha256: str
    python: str
    libraries: dict[str, str]


@cache
def installed_software() -> Software:
    libraries = _library_versions()
    code_sha256 = _code_sha256()
    return Software(
        version=version_of_code(libraries.pop("faultbook"), code_sha256),
        code_sha256=code_sha256,
        python=platform.python_version(),
        libraries=libraries,
    )


def _code_sha256() -> str:
    from importlib.util import find_spec

    schemas = find_spec("faultbook_schemas")  # importing it would load pandas
    assert schemas and schemas.origin
    packages = [Path(__file__).parents[1], Path(schemas.origin).parent]
    digest = hashlib.sha256()
    for package in packages:
        for name, content in sorted(_read_sources(package, package.name)):
            digest.update(f"{name}\0{len(content)}\0".encode() + content)
    return digest.hexdigest()


def _read_sources(path: Path, name: str) -> Iterator[tuple[str, bytes]]:
    if not path.is_dir():
        yield name, path.read_bytes()
        return
    for child in path.iterdir():
        if not is_litter(child.name) and child.name != TABLE:
            yield from _read_sources(child, f"{name}/{child.name}")


def _library_versions() -> dict[str, str]:
    """Return the versions of faultbook and of all that it needs, directly or not."""
    versions: dict[str, str] = {}
    due = ["faultbook"]
    while due:
        name = canonicalize_name(due.pop())
        if name in versions:
            continue
        try:
            about = metadata.metadata(name)
        except metadata.PackageNotFoundError:
            continue
        versions[name] = about["Version"]
        for line in [] if name in _TOOLS else about.get_all("Requires-Dist", []):
            if "extra ==" not in line:
                needed = Requirement(line)
                if needed.marker is None or needed.marker.evaluate({"extra": ""}):
                    due.append(needed.name)
    return dict(sorted(versions.items()))
