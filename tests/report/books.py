"""Small invented books, taken through the real stages."""

import csv
from datetime import datetime, timedelta

from faultbook import init_workspace
from faultbook.settings.editing import record_settings
from faultbook.settings.loading import load_settings
from faultbook.stages import STAGES, run_stage
from faultbook.stages.report import assemble

HOSTILE = [
    "<script>alert(1)</script>",
    "=1+1",
    "#panic()",
    "$x^$",
    "../x",
    'K_h & "q" {period}',
    "<r>x</r>",
    "<!--<script>",
]


def failures(station, hours, length_min=30, kind="protective", device="points 1", cause=""):
    """Rows that begin these many hours into 2024."""
    for hour in hours:
        start = datetime(2024, 1, 1) + timedelta(minutes=round(60 * hour))
        end = start + timedelta(minutes=length_min)
        yield [station, f"{start:%Y-%m-%d %H:%M}", f"{end:%Y-%m-%d %H:%M}", kind, device, cause]


def results_of(root, rows, register=(), **settings):
    init_workspace(root, timezone="UTC")
    header = ["station", "start", "end", "class", "device", "cause"]
    _write(root / "raw/failures/book.csv", header, rows)
    if register:
        _write(root / "raw/stations.csv", ["station", "interlocking"], register)
    usual = {"since": "2024-01-01", "period": "2025Q4", "statistics.bootstrap_samples": 39}
    record_settings(root, usual | {key.replace("__", "."): v for key, v in settings.items()})
    for name in list(STAGES)[:-1]:
        run_stage(name, root)
    return assemble(root, load_settings(root))


def _write(path, header, rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([header, *rows])
