"""What a report was made from. No path of the machine, user name or clock time."""

from typing import Any

from faultbook.results.common import LogName, Result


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


class SealedRecord(Result, frozen=True, kw_only=True):
    """A record as a bundle sealed it, which the books no longer have so.

    `now` is the file, sheet and row of the record that it has become, or null if it is gone. It is
    `in_doubt` if the bundle asked whether it is dangerous, and the books no longer raise that. One
    that was open, and has since got an end within the bundle's period, ends with that period here.
    """

    bundle: str
    log: LogName
    station: str
    start: str
    end: str | None
    open: bool
    start_day_only: bool
    end_day_only: bool
    dangerous: bool
    passed_signal: bool
    device: str | None
    file: str
    sheet: str | None
    row: int
    now: tuple[str, str | None, int] | None = None
    in_doubt: bool = False


class SealedGap(Result, frozen=True, kw_only=True):
    """Days for which a bundle had a station's book as declared missing."""

    station: str
    log: LogName
    first_day: str
    last_day: str


class LastBundle(Result, frozen=True, kw_only=True):
    """All that a report takes from the bundles before it. `records` are of any of them.

    `settings` has the last one's targets and assumptions. A revision keeps what the bundle that it
    replaces was held against, so its `stations` are those of the bundle `stations_of`.
    """

    name: str
    stations: list[str]
    stations_of: str | None = None
    settings: dict[str, Any]
    records: list[SealedRecord]
    gaps: list[SealedGap] = []


class Earlier(Result, frozen=True, kw_only=True):
    """The two parts of a report's provenance that only the earlier bundles can give."""

    sealed_changes: list[SealedChange] = []
    last_bundle: LastBundle | None = None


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
    last_bundle: LastBundle | None = None
