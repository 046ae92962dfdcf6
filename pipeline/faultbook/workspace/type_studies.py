"""The up times and repair times of one type of device, over the whole network."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np

from faultbook.compute.seeds import stream
from faultbook.conventions import layout
from faultbook.evidence.equipment.device_log import DeviceLog
from faultbook.evidence.storage import load_evidence
from faultbook.evidence.timelines.clock import DAY_S, HOUR_S, Flags, Floats
from faultbook.fit.distributions.resolution import detect_clock_step_min
from faultbook.fit.distributions.sample import Sample
from faultbook.fit.distributions.study import study_laws
from faultbook.results.laws import LawStudy
from faultbook.settings.loading import load_settings

TypeSample = Literal["up_times", "repair_times"]


@dataclass(frozen=True)
class TypeStudy:
    """A study in hours. `left_out` counts the type's failures that could not go into it."""

    study: LawStudy
    left_out: int


def study_device_type(root: Path, device_type: str, sample_name: TypeSample) -> TypeStudy:
    """Fit and test the distributions on the evidence of the workspace's last run."""
    log = load_evidence(DeviceLog, root / layout.DEVICE_LOG)
    of_type = np.array([name == device_type for name in log.types], bool)[log.units.type]
    build = up_times_of if sample_name == "up_times" else repair_times_of
    sample = build(log, of_type)
    failures = np.count_nonzero(of_type[log.failures.unit] & log.failures.counted)
    used = sample.events if sample_name == "up_times" else len(sample.time)
    statistics = load_settings(root).statistics
    study = study_laws(
        sample,
        stream(statistics.seed, f"device type {sample_name}"),
        samples=statistics.bootstrap_samples,
        significance=statistics.significance,
        confidence=statistics.confidence,
    )
    return TypeStudy(study, int(failures) - used)


def repair_times_of(log: DeviceLog, units: Flags) -> Sample:
    """Return the lengths of these units' failures, where known. An open failure is censored."""
    failures = log.failures[units[log.failures.unit] & log.failures.counted]
    known = failures[~np.isnan(failures.length_h) & (failures.ended | (failures.length_h > 0))]
    step_s = _clock_step_s(np.append(known.start, known.restored[known.ended]))
    return Sample(known.length_h, known.ended, step_s / HOUR_S, rounding="clock")


def up_times_of(log: DeviceLog, units: Flags) -> Sample:
    """Return each single device's hours in service between its failures. Its last is censored."""
    units = units & log.units.single
    failures = log.failures[units[log.failures.unit] & log.failures.counted]
    records = log.records
    day_only = (records.start_day_only | records.end_day_only)[failures.record]
    # Failures come in order of unit and start, so each follows on the one before it.
    follows = np.diff(failures.unit, prepend=-1) == 0
    up_from = np.where(follows, np.roll(failures.down_to, 1), log.units.since[failures.unit])
    ended_s = np.maximum(failures.down_from - up_from, 0)
    last_up_from = log.units.since.copy()
    np.maximum.at(last_up_from, failures.unit, failures.down_to)
    until = np.minimum(log.units.until, log.clock.read(log.units.station, log.cutoff))
    running_s = (until - last_up_from)[units]
    running_s = running_s[running_s > 0]

    step_s = _clock_step_s(failures.start[~day_only])
    rough = day_only | (follows & np.roll(day_only, 1))
    steps_s = np.append(np.where(rough, DAY_S, step_s), np.full(len(running_s), step_s))
    hours = np.append(ended_s, running_s) / HOUR_S
    return Sample(hours, np.arange(len(hours)) < len(ended_s), steps_s / HOUR_S, rounding="clock")


def _clock_step_s(moments: Floats) -> float:
    """Return the step to which these times were written, such as 300 for five minutes."""
    past_hour_s = moments.astype(np.int64) % 3600
    if (past_hour_s % 60).any():
        return 1.0
    return 60.0 * detect_clock_step_min(past_hour_s // 60) if len(moments) else 60.0
