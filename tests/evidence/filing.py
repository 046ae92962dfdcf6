"""Files one bad station's evidence in many ways, and reads the first page that results."""

import csv
import json
import random
from dataclasses import dataclass, field
from datetime import datetime, timedelta

import pytest
from openpyxl import Workbook
from ruamel.yaml import YAML

from faultbook.report.compose import words_for
from faultbook.report.directory import Directory
from faultbook.report.document import AnswerBlock, Table
from faultbook.report.markup import flat
from faultbook.report.short.first_page import first_page
from faultbook.results.wording import WORST_FIRST
from faultbook.settings.loading import load_settings
from faultbook.settings.params import Settings
from faultbook.stages import STAGES, run_stage
from faultbook.stages.report import assemble
from faultbook.workspace.creating import init_workspace

HEADER = ["station", "start", "end", "device", "class", "cause"]
CORRECTION = ["file", "row", "start", "action", "column", "old", "new", "reason", "author", "date"]
RETURN = ["station", "from", "to", "book", "log", "author", "date"]
SIGNED = {"author": "Office", "reason": "reviewed"}
SETTINGS = {
    "timezone": "UTC",
    "since": "2023-01-01",
    "period": "2025Q4",
    "invented": True,
    "statistics.bootstrap_samples": 19,
    "report.max_station_pages": 0,
    "assumptions.failure_safe_share": 0.999,
    "assumptions.error_safe_share": 0.99,
    "assumptions.protective_error_rate_per_h": 0.0001,
    "targets.thr_per_h": 1e-5,
    "targets.availability": 0.99,
}


def row(station, start, hours, device, side="protective", cause="wear"):
    end = start + timedelta(hours=hours)
    return [station, f"{start:%Y-%m-%d %H:%M}", f"{end:%Y-%m-%d %H:%M}", device, side, cause]


@dataclass
class Filing:
    """Alder misses both targets, only by its `bad` rows of the summer of 2025. Birch is sound.

    Three dangerous failures in 26,304 h bound the rate above 4e-5 per hour, and 900 h of down time
    are over 3%.
    """

    good: list
    bad: list
    files: dict = field(default_factory=dict)
    settings: dict = field(default_factory=dict)
    corrections: list = field(default_factory=list)
    returns: list = field(default_factory=list)

    @classmethod
    def invent(cls, seed):
        rng, first = random.Random(seed), datetime(2023, 1, 1, 9)
        good = [
            row(name, first + timedelta(days=50 * n + rng.randrange(20)), 2, f"points {n % 5}")
            for name in ("Alder", "Birch")
            for n in range(22)
        ]
        summer = [datetime(2025, 6, 2, rng.randrange(1, 24)) + timedelta(7 * n) for n in range(12)]
        bad = [
            row("Alder", day, rng.randrange(90, 110), "cable 1", cause="flood") for day in summer
        ]
        for cells in rng.sample(bad, 3):
            cells[4] = "dangerous"
        return cls(good, bad)

    def correct(self, rows, action, column=None, new=lambda cells: ""):
        for cells in rows:
            old = cells[HEADER.index(column)] if column else ""
            change = [action, column or "", old, new(cells)]
            self.corrections.append(["book.csv", "", cells[1], *change, "reviewed", "Office"])

    def set_source(self, **source):
        self.settings["failures.sources"] = [source]

    def write(self, root):
        """Write the workspace. A file given as a dict is a workbook, by its sheets."""
        if not (root / "params.yaml").exists():
            init_workspace(root, timezone="UTC")
        complete = ["", "2023-01-01", "2025-12-31", "complete", "", "Office", "2026-01-08"]
        files = {
            "failures/book.csv": [HEADER, *sorted(self.good + self.bad, key=lambda r: r[1])],
            "returns.csv": [RETURN, complete, *self.returns],
            "corrections.csv": self.corrections
            and [CORRECTION, *([*line, "2026-01-05"] for line in self.corrections)],
        }
        for name, rows in (files | self.files).items():
            path = root / "raw" / name
            path.parent.mkdir(exist_ok=True)
            if isinstance(rows, dict):
                _write_workbook(path, rows)
            elif rows:
                with path.open("w", encoding="utf-8", newline="") as file:
                    csv.writer(file).writerows(rows)
        _write_settings(root / "params.yaml", SETTINGS | self.settings)
        return root


def _write_settings(path, changes):
    """Write them at one go, since editing the file a key at a time takes as long as the run."""
    settings = dict.fromkeys(Settings.model_fields) | {"format": 1}
    for key, value in changes.items():
        *sections, name = key.split(".") if isinstance(key, str) else key
        node = settings
        for section in sections:
            node[section] = node = dict(node.get(section) or {})
        node[name] = json.loads(json.dumps(value))
    writer = YAML(typ="safe")
    writer.default_flow_style = False
    writer.dump(settings, path)


def _write_workbook(path, sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for cells in rows:
            sheet.append(cells)
    book.save(path)


def conclude(root):
    """Run every stage but the report's, and check that both balances add up."""
    for name in list(STAGES)[:-1]:
        run_stage(name, root)
    results = assemble(root, load_settings(root))
    assert results.balances
    for balance in results.balances:
        own = [one for one in results.adjustments if one.log == balance.log]
        apart = balance.repeated + balance.other_entries + balance.later
        assert balance.received == balance.counted + apart + sum(one.left_out for one in own)
        assert balance.calendar_h == pytest.approx(balance.observed_h + sum(a.hours for a in own))
    return results


def verdicts(results):
    return {(one.station, a.question): one for a in results.answers for one in a.stations}


def is_better(status, than):
    return WORST_FIRST.index(status) > WORST_FIRST.index(than)


def read_first_page(results):
    """Return each answer's text by its question, and the stations' rows under "table"."""
    w = words_for(results)
    page = {}
    for block in first_page(w, results, Directory(w, results), 12).blocks:
        if isinstance(block, AnswerBlock):
            told = (f"{one.lead} {one.text}" for one in (block.answer, *block.reasons.items))
            page[block.question] = flat(" ".join(told)).strip()
        elif isinstance(block, Table):
            labels = ([c for c in cells if hasattr(c, "text")] for cells in block.rows)
            page["table"] = {
                own[0].text: " | ".join([own[0].note, *(label.text for label in own[1:])])
                for own in labels
            }
    return page


DANGEROUS, CHANGED, OPEN = (
    "Was there a dangerous event?",
    "What was left out or changed?",
    "What is still open?",
)
