"""A file that is being checked, with the workspace that it belongs to."""

import glob
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Self
from zoneinfo import ZoneInfo

from faultbook.conventions import layout
from faultbook.ingest.files.folders import source_of
from faultbook.ingest.proposals.known_names import KnownNames
from faultbook.ingest.side_tables import side_files
from faultbook.messages.problems import refusal
from faultbook.results.accounting import LogRole
from faultbook.settings.loading import PARAMS, load_settings
from faultbook.settings.params import Settings
from faultbook.settings.reading import Log, Source
from faultbook.settings.zone import checked_zone, zone_named

DEFAULT_ZONE = "Europe/Sofia"
ROLES: tuple[LogRole, ...] = ("failures", "errors")


@dataclass(frozen=True)
class CheckedFile:
    """`name` is the path that is shown. A file outside raw/ has no workspace."""

    path: Path
    name: str
    workspace: Path | None
    settings: Settings
    zone: ZoneInfo

    @classmethod
    def locate(cls, file: str | PathLike[str], timezone: str | None) -> Self:
        """Find the workspace whose raw/ holds a file, and load its settings."""
        path = Path(file)
        found = (
            (folder.parent, whole.relative_to(folder.parent).as_posix())
            for whole in (path.absolute(), path.resolve())
            for folder in (whole.parents if ".." not in whole.parts else ())
            if folder.name == layout.RAW.name and (folder.parent / PARAMS).is_file()
        )
        workspace, name = next(found, (None, path.as_posix()))
        settings = load_settings(workspace) if workspace else Settings(timezone=DEFAULT_ZONE)
        try:
            zone = zone_named(checked_zone(timezone or settings.timezone))
        except ValueError:
            raise refusal("timezone.of_check", zone=str(timezone)) from None
        return cls(path, name, workspace, settings, zone)

    @property
    def logs(self) -> list[Log]:
        return [self.log(role) for role in ROLES]

    def log(self, role: LogRole) -> Log:
        return self.settings.failures if role == "failures" else self.settings.errors

    def source(self, role: LogRole) -> Source | None:
        return source_of(self.name, role, self.log(role))

    def role(self) -> LogRole | None:
        """Return the first log that reads the file."""
        return next((role for role in ROLES if self.source(role)), None)

    def side_files(self) -> dict[str, str]:
        """Return each file of the workspace that holds a side table, with the table's name."""
        if self.workspace is None:
            return {}
        return side_files(self.workspace, self.settings.reading, self.logs)

    def known_names(self) -> KnownNames:
        return KnownNames(self.workspace, self.settings, self.name)

    def pattern(self, folder: str = "") -> str:
        """Return the pattern of this file alone. One from elsewhere is to go into `folder`."""
        inside = self.name.removeprefix(f"{layout.RAW.name}/")
        return glob.escape(inside if self.workspace else folder + self.path.name)
