"""A safety office that takes in files without the page, and looks at what a run would read."""

from dataclasses import dataclass
from datetime import date
from itertools import count
from pathlib import Path

from faultbook import init_workspace
from faultbook.deliveries.journal import read_deliveries
from faultbook.deliveries.review import Review, SentFile
from faultbook.deliveries.undoing import undo_arrivals
from faultbook.deliveries.withdrawals import Signer
from faultbook.ingest.corrections.writing import with_correction
from faultbook.settings.editing import record_settings
from faultbook.settings.loading import load_settings
from faultbook.stages.ingest import read_input

DAY = date(2026, 12, 18)
SIGNER = Signer(DAY, "Safety office")
_NUMBERS = count()


@dataclass
class Office:
    root: Path

    @classmethod
    def open(cls, folder):
        root = init_workspace(folder / "north")
        # Without the template's comments, which are slow to rewrite.
        (root / "params.yaml").write_text('timezone: Europe/Sofia\nsince: "2025-01-01"\n')
        record_settings(root, {"period": "2025Q1", "invented": True})
        return cls(root)

    @property
    def settings(self):
        return load_settings(self.root)

    def review(self, files, answers=None, signer=SIGNER, log="failures"):
        """`files` has pairs of a name and a text, or paths."""
        sent = []
        for file in files:
            if not isinstance(file, Path):
                name, text = file
                (folder := self.root.parent / f"sent {next(_NUMBERS)}").mkdir()
                (file := folder / name).write_bytes(
                    text.encode() if isinstance(text, str) else text
                )
            sent.append(SentFile(file, log))
        return Review(self.root, sent, signer, answers)

    def take(self, *files, **options):
        review = self.review(files, **options)
        review.accept()
        return review.files

    def undo(self, places=None):
        undo_arrivals(self.root, read_deliveries(self.root)[-1].number, places)

    def correct(self, name, row, action, sheet=None, **cells):
        edit = with_correction(
            self.root,
            self.settings,
            file=f"raw/failures/{name}",
            sheet=sheet,
            row=row,
            action=action,
            reason="as in the paper book",
            author="Safety office",
            date=str(DAY),
            **cells,
        )
        (self.root / edit.file).write_bytes(edit.content)

    def read(self):
        return read_input(self.root, self.settings, "failures")

    def records(self):
        """Each record's station, local start, minutes and class, in order."""
        table, zone = self.read().table, self.settings.zone
        minutes = (table["end"] - table["start"]).dt.total_seconds().fillna(-60) // 60
        starts = table["start"].dt.tz_convert(zone).dt.strftime("%d.%m.%Y %H:%M")
        return sorted(zip(table["station"], starts, minutes, table["class"], strict=True))

    def questions(self):
        return [(one.kind, one.file, one.row) for one in self.read().accounting.open_questions]

    def books(self):
        return sorted(path.name for path in (self.root / "raw/failures").glob("[!.]*"))
