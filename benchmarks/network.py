"""Invents a national network's logs and side tables, for five years, for the speed benchmark."""

from pathlib import Path

import numpy as np
import pandas as pd

from faultbook import init_workspace
from faultbook.settings.editing import record_settings

HOURS = 1826 * 24
STATIONS_PER_FILE = 100
STATIONS_PER_ACTION = 3
ERROR_SHARE = 0.04
TYPES = ("стрелка", "коловоз", "светофор")
DEVICES = [f"{kind} {n}" for kind in TYPES for n in range(1, 9)]
CAUSES = ["изкуствена заетост", "липса на контрол", "изгорял предпазител", "скъсан кабел"]
SETTINGS = {
    "period": "2025Q4",
    "invented": True,
    "assumptions.failure_safe_share": {"value": 0.999, "source": "invented"},
    "assumptions.error_safe_share": {"value": 0.99, "source": "invented"},
    "targets.thr_per_h": 1e-5,
    "targets.availability": 0.98,
    "targets.response_h": 1,
    "targets.restoration_h": 4,
}


def log(rng, names, weights, rows: int, mean_h: float, step: str, *, book: bool) -> pd.DataFrame:
    """Half the stations have lognormal repairs, and one record in 5,000 is dangerous."""
    station = rng.choice(len(names), rows, p=weights / weights.sum())
    length = mean_h * np.where(
        station % 2, rng.lognormal(-0.32, 0.8, rows), rng.exponential(1, rows)
    )
    began = rng.uniform(0, HOURS - 1, rows)

    def written(share, date_header, time_header):
        hours = pd.to_timedelta(began + share * length, unit="h")
        moments = (pd.Timestamp("2020-12-31 22:00Z") + hours).round(step).tz_convert("Europe/Sofia")
        local = moments.tz_localize(None)
        days, day = pd.factorize(local.normalize())[::-1]
        times, time = pd.factorize(pd.Timestamp(0) + (local - local.normalize()))[::-1]
        return {
            date_header: days.strftime("%d.%m.%Y")[day],
            time_header: times.strftime("%H:%M")[time],
        }

    columns = {
        "Гара": names[station],
        **written(0, "Дата", "Час"),
        "Съоръжение": rng.choice(DEVICES, rows),
        "Причина": rng.choice(CAUSES, rows),
        "Клас": np.where(rng.random(rows) < 2e-4, "опасен", "защитен"),
        **written(1, "Дата на отстраняване", "Час на отстраняване"),
    }
    if book:
        columns |= written(0.1, "Дата на уведомяване", "Час на уведомяване")
        columns |= written(rng.uniform(0.2, 0.7, rows), "Дата на пристигане", "Час на пристигане")
        columns["Закъснение, мин"] = rng.poisson(10 * length)
    table = pd.DataFrame(columns, index=station // STATIONS_PER_FILE)
    return table.iloc[np.argsort(began)]


def side_tables(rng, names) -> dict[str, pd.DataFrame]:
    devices = pd.MultiIndex.from_product([names, DEVICES], names=["station", "device"]).to_frame()
    devices["type"] = devices["device"].str.split().str[0]
    devices["make"] = rng.choice(["Измислена А", "Измислена Б"], len(devices))
    mended = names[::STATIONS_PER_ACTION]
    days = pd.Timestamp("2023-01-01") + pd.to_timedelta(rng.integers(1000, size=len(mended)), "D")
    actions = {
        "id": np.arange(len(mended)) + 1,
        "station": mended,
        "device": rng.choice(DEVICES, len(mended)),
        "action": "смяна на кабела",
        "owner": "Секция по сигнализация",
        "due": days,
        "done": days.where(rng.random(len(mended)) < 0.8),
    }
    years = {"from": [f"{y}-01-01" for y in range(2021, 2026)]}
    years["to"] = [day.replace("01-01", "12-31") for day in years["from"]]
    signed = {"book": "complete", "author": "Safety office", "date": "2026-01-08"}
    return {
        "devices": devices,
        "actions": pd.DataFrame(actions),
        "returns": pd.DataFrame({"station": "", **years, **signed}),
        "traffic": pd.DataFrame({**years, "train_km": 100_000 * len(names)}),
    }


def invent(root: Path, stations: int, rows: int) -> Path:
    rng = np.random.default_rng(1)
    init_workspace(root, since="2021-01-01")
    record_settings(root, SETTINGS)
    names = np.array([f"Измислена {n + 1}" for n in range(stations)])
    weights = rng.gamma(4, size=stations)
    errors = round(ERROR_SHARE * rows)
    repair_h = min(2.5, 0.1 * HOURS * stations / rows)  # a busy station is still mostly up
    logs = {
        "failures": log(rng, names, weights, rows - errors, repair_h, "5min", book=True),
        "errors": log(rng, names, weights, errors, 0.1, "1min", book=False),
    }
    for folder, table in logs.items():
        for region, part in table.groupby(level=0):
            part.to_csv(root / "raw" / folder / f"invented-{region}.csv", sep=";", index=False)
    for name, table in side_tables(rng, names).items():
        table.to_csv(root / "raw" / f"{name}.csv", index=False)
    return root


def correct_one_row(root: Path) -> None:
    """Exclude a failure, which moves its station's figures and the network's."""
    row = pd.read_csv(root / "raw/failures/invented-0.csv", sep=";", nrows=10).iloc[-1]
    correction = {
        "file": "failures/invented-0.csv",
        "row": 11,
        "start": f"{row['Дата']} {row['Час']}",
        "action": "exclude",
        "reason": "a test entry",
        "author": "Safety office",
        "date": "2026-01-08",
    }
    pd.DataFrame([correction]).to_csv(root / "raw" / "corrections.csv", index=False)
