"""What a report was made from. No path of the machine, user name or clock time."""

from typing import Any

from faultbook.results.common import Result


class InputFile(Result, frozen=True, kw_only=True):
    """A file that the run read, relative to the workspace."""

    file: str
    sha256: str
    size: int


class SealedChange(Result, frozen=True, kw_only=True):
    """How many of the records behind an issued bundle differ from today's."""

    bundle: str
    period: str
    added: int
    removed: int
    changed: int


class Provenance(Result, frozen=True, kw_only=True):
    """`settings` is params.yaml with every default filled in."""

    version: str
    code_sha256: str
    python: str
    libraries: dict[str, str]
    inputs: list[InputFile]
    seed: int
    settings: dict[str, Any]
    sealed_changes: list[SealedChange] = []
