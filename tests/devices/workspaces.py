"""Small workspaces, read and studied in this process."""

import json
from datetime import datetime, timedelta
from textwrap import dedent

from faultbook.conventions import layout
from faultbook.findings.devices import judge_devices
from faultbook.findings.gate import Gate
from faultbook.results.devices import DeviceResults
from faultbook.results.storage import load
from faultbook.settings.loading import load_settings
from faultbook.stages import devices, evidence, fingerprint, ingest

HEADER = "station,device,start,end"
QUARTER_H, YEAR_H = 92 * 24, 365 * 24


def written(root, log, *, errors=None, params=(), **tables):
    """The log and the side tables are CSV texts. By default 2024 and 2025 are observed, in UTC."""
    settings = {"timezone": "UTC", "since": "2024-01-01", "period": "2025Q4", **dict(params)}
    for name, text in {"failures/log": log, "errors/log": errors, **tables}.items():
        file = root / "raw" / f"{name}.csv"
        file.parent.mkdir(parents=True, exist_ok=True)
        if text:
            file.write_text(dedent(text).strip() + "\n", encoding="utf-8")
    (root / "params.yaml").write_text(json.dumps({"format": 1, **settings}), encoding="utf-8")
    return root


def study_workspace(root):
    fingerprint.run(root)
    for stage in (ingest.run_failures, ingest.run_errors, evidence.run, devices.run):
        stage(root)
    found = load(DeviceResults, root / layout.DEVICE_RESULTS)
    return judge_devices(found, Gate(), load_settings(root).statistics)


def evenly(station, device, count, year=2025):
    """So many failures of an hour, spread over a year. Each name has its own hour of the day."""
    first = datetime(year, 1, 2, sum(device.encode()) % 22)
    starts = (first + timedelta(days=360 * i // count) for i in range(count))
    return [f"{station},{device},{start},{start + timedelta(hours=1)}" for start in starts]


def table(header, *groups):
    return "\n".join([header, *(line for group in groups for line in group)])


def points(station, count, make=""):
    return [f"{station},points {n},points,{make}" for n in range(1, count + 1)]


def register(*groups):
    return table("station,device,type,make", *groups)


def by_name(results):
    return {device.device: device for device in results.devices}


def codes(results):
    return [notice.code for notice in results.notices]
