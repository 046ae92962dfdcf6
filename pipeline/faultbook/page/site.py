"""All that the server remembers: the open folder, its secrets, and the work that it started.

Everything else is read from the workspace's files at each request.
"""

import secrets
import threading
from dataclasses import dataclass, field
from pathlib import Path

from flask import current_app

from faultbook.audit.verification import Verification
from faultbook.deliveries.review import Review
from faultbook.messages.problems import Problem
from faultbook.page.jobs import Job
from faultbook.results.adjustments import Adjustment
from faultbook.settings.loading import PARAMS


def _make_secret() -> str:
    return secrets.token_hex(24)


@dataclass(frozen=True)
class FailedRun:
    problems: tuple[Problem, ...]
    inputs: object  # their version when it stopped


@dataclass(frozen=True)
class PendingDelivery:
    """Files that wait in `folder` to be accepted. `version` names the review that is on show."""

    folder: Path
    review: Review
    version: str


@dataclass(frozen=True)
class UnsignedForm:
    """A form that was sent to `address`, and that waits for a signature for its `adjustments`."""

    address: str
    fields: list[tuple[str, str]]
    adjustments: list[Adjustment]


@dataclass
class Site:
    """The server's state. `folder` is the open workspace, or where one is to be made.

    `scratch` takes dropped bundles until the server stops. `keys` holds the keys made here.
    """

    folder: Path
    port: int
    scratch: Path
    keys: Path
    token: str = field(default_factory=_make_secret)
    form_token: str = field(default_factory=_make_secret)
    writing: threading.Lock = field(default_factory=threading.Lock)
    run: Job[FailedRun | None] | None = None
    sealing: Job[tuple[Problem, ...]] | None = None
    delivery: PendingDelivery | None = None
    unsigned: UnsignedForm | None = None
    verifications: dict[str, Job[Verification]] = field(default_factory=dict)

    @property
    def has_workspace(self) -> bool:
        return (self.folder / PARAMS).is_file()

    @property
    def running(self) -> bool:
        return self.run is not None and self.run.running

    @property
    def busy(self) -> bool:
        """Whether a report is being made or sealed."""
        return self.running or (self.sealing is not None and self.sealing.running)

    def switch_to(self, folder: Path) -> None:
        """Open another workspace. A form that is still open in a tab must not write to it."""
        if folder != self.folder:
            self.folder, self.form_token = folder, _make_secret()
            self.run = self.sealing = self.delivery = self.unsigned = None


def site() -> Site:
    found: Site = current_app.extensions["faultbook"]
    return found


def workspace() -> Path:
    return site().folder
