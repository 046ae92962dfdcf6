"""What each delivery did, as it is kept beside the files that it superseded."""

from pathlib import Path
from typing import Any

import msgspec
from msgspec import Struct

from faultbook.deliveries.trial import JOURNAL, REPLACED, Trial
from faultbook.results.accounting import LogRole

LineCells = dict[str, str]  # one line of the corrections


class RetiredBook(Struct, frozen=True, kw_only=True):
    """A book that left raw/, with all that is needed to bring it back. It lies at `kept`."""

    file: str
    kept: str
    sha256: str
    sources: dict[LogRole, dict[str, Any]]
    corrections: list[LineCells]


class Arrival(Struct, frozen=True, kw_only=True):
    """One file of a delivery. `file` is where it went: null if it was not needed, or if the user
    only removed a book.

    `period` is the one that it was sent for: empty if none was set yet, and null if it only made up
    for an earlier one. `other_lines` were written for rows of other books, and `withdrawn` for
    sealed records that were given up.
    """

    name: str
    log: LogRole
    file: str | None = None
    sha256: str | None = None
    period: str | None = None
    stations: list[str] = []
    new_stations: list[str] = []
    renamed: dict[str, str] = {}
    retired: list[RetiredBook] = []
    rows_lost: int = 0
    other_lines: list[LineCells] = []
    withdrawn: list[dict[str, str]] = []
    undone: bool = False

    @property
    def can_be_undone(self) -> bool:
        return not self.undone and bool(self.file or self.retired)


class Delivery(Struct, frozen=True, kw_only=True):
    """Files that were taken in together. `folder` is its place in the workspace.

    `moved_period` has the period before and after, if the delivery moved it on.
    """

    number: int
    folder: str
    day: str
    arrivals: list[Arrival]
    moved_period: tuple[str, str] | None = None


def read_deliveries(workspace: Path) -> list[Delivery]:
    """Return the deliveries in their order. One whose journal is damaged cannot be undone."""
    found = []
    for path in (workspace / REPLACED).glob(f"*/{JOURNAL}"):
        try:
            delivery = msgspec.json.decode(path.read_bytes(), type=Delivery)
        except (msgspec.DecodeError, UnicodeDecodeError):
            continue
        if _stays_inside(delivery, path.parent.relative_to(workspace).as_posix()):
            found.append(delivery)
    return sorted(found, key=lambda delivery: delivery.number)


def record_delivery(
    trial: Trial, arrivals: list[Arrival], day: str, moved_period: tuple[str, str] | None = None
) -> None:
    number = 1 + max((one.number for one in read_deliveries(trial.workspace)), default=0)
    delivery = Delivery(
        number=number, folder=trial.folder, day=day, arrivals=arrivals, moved_period=moved_period
    )
    write_journal(trial, delivery)


def write_journal(trial: Trial, delivery: Delivery) -> None:
    trial.write(f"{REPLACED}/.gitignore", b"*\n")
    trial.write(f"{delivery.folder}/{JOURNAL}", msgspec.json.format(msgspec.json.encode(delivery)))


def _stays_inside(delivery: Delivery, folder: str) -> bool:
    """Tell whether an undo would write only in raw/. A workspace can come from someone else."""

    def is_under(file: str, top: str) -> bool:
        return file.startswith(f"{top}/") and ".." not in file.replace("\\", "/").split("/")

    retired = [book for arrival in delivery.arrivals for book in arrival.retired]
    files = [*(book.file for book in retired), *(a.file for a in delivery.arrivals if a.file)]
    return (
        delivery.folder == folder
        and all(is_under(book.kept, folder) for book in retired)
        and all(is_under(file, "raw") for file in files)
    )
