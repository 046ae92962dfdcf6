"""Times whole commands, as a user runs them, beside their baselines.

    ./run python -m benchmarks.speed [commands] [example] [station] [network] [tenfold]

With no name it runs all but `tenfold`, which takes several minutes and runs `network` too.
It writes benchmarks/results/speed.md.
"""

import os
import platform
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from statistics import median

import numpy as np
import psutil
from scipy import stats

from benchmarks.network import correct_one_row, invent
from benchmarks.study_page import StudyPage
from faultbook import init_workspace
from faultbook.stages import STAGES, stage_label

PARTS = ("commands", "example", "station", "network", "tenfold")
MODEL = "model tmr --channel-rate 1e-5 --diagnosis-h 8 --repair-h 2"
METHOD = """These are wall times of whole commands. A run goes from the logs to all the report's
files, with up to 999 bootstrap samples in each test. A case that takes only seconds and changes
nothing is the median of five runs, and the others are single runs. Memory is sampled five times a
second.

The networks have five years of CSV books on five-minute clocks, and 4% of their rows are in error
logs. Each has a register of 24 devices a station, actions, returns and traffic.

The ratio is to a yardstick: one call of `scipy.stats.goodness_of_fit` (Weibull, n = 73, 999
samples). It is timed twice before each run and twice after it, because a shared machine's speed
drifts. A case of ten times the size is compared with the smaller case instead."""


@dataclass(frozen=True)
class Timing:
    seconds: float
    peak_mb: float  # of the largest process
    stages: dict[str, float]


def yardstick_s() -> float:
    rng = np.random.default_rng(1)
    sample, began = rng.weibull(1.3, 73), time.perf_counter()
    stats.goodness_of_fit(
        stats.weibull_min, sample, known_params={"loc": 0}, n_mc_samples=999, rng=rng
    )
    return time.perf_counter() - began


def timed(*words: object) -> Timing:
    began = time.perf_counter()
    process = psutil.Popen(
        ["faultbook", *map(str, words)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        encoding="utf-8",
    )
    peaks, over = [0], threading.Event()

    def watch() -> None:
        while not over.wait(0.2):
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peaks.append(max(member.memory_info().rss for member in family))

    threading.Thread(target=watch).start()
    said = [(line.strip(), time.perf_counter()) for line in process.stderr]
    status, ended = process.wait(), time.perf_counter()
    over.set()
    if status:
        sys.exit("\n".join(line for line, _ in said))
    names = {stage_label(name): name for name in STAGES}
    marks = [(names[line], moment) for line, moment in said if line in names]
    marks = [("start", began), *marks, ("", ended)]
    stages = {name: end - start for (name, start), (_, end) in pairwise(marks)}
    return Timing(ended - began, max(peaks) / 1e6, stages)


def show(
    page: StudyPage, case: str, timing: Timing, baseline_s: float = 0, baseline: str = ""
) -> Timing:
    stages = ", ".join(f"{name} {seconds:.1f}" for name, seconds in timing.stages.items())
    ratio = f"{timing.seconds / baseline_s:.2f} × {baseline}" if baseline else ""
    page.row(case, f"{timing.seconds:.2f}", ratio, f"{timing.peak_mb:.0f}", stages)
    return timing


def typical(*words: object) -> Timing:
    return sorted((timed(*words) for _ in range(5)), key=lambda timing: timing.seconds)[2]


def describe_machine() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text("utf-8").splitlines() if info.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    processor = next(names, platform.processor())
    return f"{os.cpu_count()} cores of {processor}, with Python {platform.python_version()}"


def main(page: StudyPage, parts: list[str], scratch: Path) -> None:
    page.text(METHOD)
    page.text(f"The machine has {describe_machine()}.")
    page.header("Case", "Seconds", "Ratio", "Largest process, MB", "Seconds by stage")
    yards: list[float] = []

    def measured(case: str, root: Path) -> float:
        """The machine's speed drifts, so the yardstick is timed twice on each side of the run."""
        before = yards[-2:] or [yardstick_s(), yardstick_s()]
        timing = timed("run", root)
        yards[:] = *before, yardstick_s(), yardstick_s()
        return show(page, case, timing, median(yards), f"{median(yards):.1f} s").seconds

    def network(stations: int, rows: int) -> tuple[str, Path]:
        case = f"{stations:,} station{'s' * (stations > 1)}, {rows:,} rows"
        return case, invent(Path(tempfile.mkdtemp(dir=scratch)), stations, rows)

    def tenfold(large: tuple[int, int], small: tuple[int, int], before_s: float) -> None:
        """Likewise, the small case is timed again afterwards."""
        case, root = network(*large)
        timing = timed("run", root)
        small_s = (before_s + timed("run", network(*small)[1]).seconds) / 2
        show(page, case, timing, small_s, f"{small_s:.1f} s for a tenth")
        yards.clear()

    if "commands" in parts:
        show(page, "`faultbook --help`", typical("--help"))
        show(page, "`faultbook model tmr`", typical(*MODEL.split()))
    if "example" in parts:
        root = init_workspace(scratch / "example", example=True)
        measured("The example", root)
        show(page, "The example, with nothing changed", typical("run", root))
    if "station" in parts:
        small_s = measured(*network(1, 5_000))
        tenfold((1, 50_000), (1, 5_000), small_s)
    if "network" in parts or "tenfold" in parts:
        case, root = network(300, 100_000)
        small_s = measured(case, root)
        correct_one_row(root)
        measured("The same, after one row is corrected", root)
        if "tenfold" in parts:
            tenfold((3_000, 1_000_000), (300, 100_000), small_s)


if __name__ == "__main__":
    if set(sys.argv[1:]) - set(PARTS):
        sys.exit(__doc__)
    command = " ".join(["speed", *sys.argv[1:]])
    with tempfile.TemporaryDirectory() as folder, StudyPage("speed", "Speed", command) as page:
        main(page, sys.argv[1:] or list(PARTS[:-1]), Path(folder))
