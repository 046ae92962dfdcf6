"""Invented failure books for the studies, and the stages of a run on them."""

import contextlib
import io
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from faultbook.conventions import layout
from faultbook.results.findings import Findings
from faultbook.results.fitted import Fitted
from faultbook.results.storage import load
from faultbook.settings.editing import record_settings
from faultbook.stages import STAGES, run_stage

SINCE, END = pd.Timestamp("2021-01-01"), pd.Timestamp("2026-01-01")
HOURS = (END - SINCE) / pd.Timedelta(hours=1)
YEAR_H = HOURS / 5
_OUTPUTS = {"fit": (Fitted, layout.FITTED), "findings": (Findings, layout.FINDINGS)}


@dataclass(frozen=True)
class Log:
    """One station's records, in hours from SINCE."""

    start_h: np.ndarray
    length_h: np.ndarray
    dangerous: np.ndarray
    device: np.ndarray

    @classmethod
    def of(cls, rng, start_h, length_h, safe_share=1.0, devices=40):
        count = len(start_h)
        dangerous, device = rng.random(count) > safe_share, rng.integers(1, devices + 1, size=count)
        return cls(start_h, np.broadcast_to(length_h, count), dangerous, device)

    def where(self, kept):
        return replace(self, **{name: column[kept] for name, column in vars(self).items()})


def steady(rng, count):
    """The hours of a Poisson process with `count` events expected."""
    return np.sort(rng.uniform(0, HOURS, rng.poisson(count)))


def in_episodes(rng, count):
    """Episodes of one or more failures, 2.5 on average, each about three days after the first."""
    first = steady(rng, count / 2.5)
    hours = np.repeat(first, rng.geometric(1 / 2.5, len(first)))
    return np.sort((hours + rng.exponential(72, len(hours))) % HOURS)


def varying_by_quarter(rng, count):
    """Each quarter has a rate of its own, gamma distributed with a CV of 0.5."""
    quarter = np.repeat(np.arange(20), rng.poisson(count / 20 * rng.gamma(4, 1 / 4, 20)))
    return np.sort((quarter + rng.random(len(quarter))) * HOURS / 20)


def run_network(last_stage, failures, errors=None, complete=(), step="min", **settings):
    """The output of a stage, from CSV files. `complete` names the stations with a return."""
    with TemporaryDirectory() as folder:
        root = Path(folder)
        (root / "raw").mkdir()
        (root / "params.yaml").write_text("format: 1\ntimezone: UTC\n", encoding="utf-8")
        usual = {"since": str(SINCE.date()), "period": "2025Q4", "invented": True}
        record_settings(root, usual | {"statistics.bootstrap_samples": 39} | settings)
        _write(root / "raw/failures/book.csv", failures, step)
        if errors:
            _write(root / "raw/errors/log.csv", errors, "min")
        pd.DataFrame({"station": list(failures)}).to_csv(root / "raw/stations.csv", index=False)
        if complete:
            span = {"from": SINCE.date(), "to": "2025-12-31", "book": "complete"}
            lines = {"station": list(complete), **span, "author": "Study", "date": "2026-01-08"}
            pd.DataFrame(lines).to_csv(root / "raw/returns.csv", index=False)
        stages = list(STAGES)
        with contextlib.redirect_stderr(io.StringIO()):
            for stage in stages[: stages.index(last_stage) + 1]:
                run_stage(stage, root)
        kind, path = _OUTPUTS[last_stage]
        return load(kind, root / path)


def _write(path, logs, step):
    def joined(name):
        return np.concatenate([getattr(log, name) for log in logs.values()])

    def clock(hours):
        return (SINCE + pd.to_timedelta(hours, "h")).round(step).strftime("%Y-%m-%d %H:%M")

    table = {
        "station": np.repeat(list(logs), [len(log.start_h) for log in logs.values()]),
        "start": clock(joined("start_h")),
        "end": clock(joined("start_h") + joined("length_h")),
        "device": [f"points {number}" for number in joined("device")],
        "class": np.where(joined("dangerous"), "dangerous", "protective"),
    }
    path.parent.mkdir()
    pd.DataFrame(table).to_csv(path, index=False)
