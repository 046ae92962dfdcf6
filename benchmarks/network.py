"""Invents a national network's logs, five years of them, for the speed benchmark."""

from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from faultbook import init_workspace
from faultbook.settings.editing import record_settings

HOURS = 1826 * 24
STATIONS_PER_FILE = 100
ERROR_SHARE = 0.04
DEVICES = [f"{kind} {n}" for kind in ("стрелка", "коловоз", "светофор") for n in range(1, 9)]
CAUSES = ["изкуствена заетост", "липса на контрол", "изгорял предпазител", "скъсан кабел"]


def log(rng, names, weights, rows: int, mean_h: float, step: str) -> pd.DataFrame:
    """Half the stations have lognormal repairs, and one record in 5,000 is dangerous."""
    station = rng.choice(len(names), rows, p=weights / weights.sum())
    length = np.where(station % 2, rng.lognormal(-0.32, 0.8, rows), rng.exponential(1, rows))
    began = rng.uniform(0, HOURS - 1, rows)
    start, end = (
        (pd.Timestamp("2020-12-31 22:00Z") + pd.to_timedelta(hours, unit="h"))
        .round(step)
        .tz_convert("Europe/Sofia")
        for hours in (began, began + mean_h * length)
    )
    table = pd.DataFrame(
        {
            "Гара": names[station],
            "Дата": start.strftime("%d.%m.%Y"),
            "Час": start.strftime("%H:%M"),
            "Съоръжение": rng.choice(DEVICES, rows),
            "Причина": rng.choice(CAUSES, rows),
            "Клас": np.where(rng.random(rows) < 2e-4, "опасен", "защитен"),
            "Дата на отстраняване": end.strftime("%d.%m.%Y"),
            "Час на отстраняване": end.strftime("%H:%M"),
        },
        index=station // STATIONS_PER_FILE,
    )
    return table.iloc[np.argsort(began)]


def invent(root: Path, stations: int, rows: int) -> Path:
    rng = np.random.default_rng(1)
    init_workspace(root, since=date(2021, 1, 1))
    record_settings(root, {"period": "2025Q4", "invented": True, "targets.thr_per_h": 1e-5})
    names = np.array([f"Измислена {n + 1}" for n in range(stations)])
    weights = rng.gamma(4, size=stations)
    errors = round(ERROR_SHARE * rows)
    repair_h = min(2.5, 0.1 * HOURS * stations / rows)  # a busy station is still mostly up
    logs = {
        "failures": log(rng, names, weights, rows - errors, repair_h, "5min"),
        "errors": log(rng, names, weights, errors, 0.1, "1min"),
    }
    for folder, table in logs.items():
        for region, part in table.groupby(level=0):
            part.to_csv(root / "raw" / folder / f"invented-{region}.csv", sep=";", index=False)
    return root
