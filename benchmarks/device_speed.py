"""The processor time and peak memory of each stage, as devices and rows grow.

./run python -m benchmarks.device_speed [STAGE...]

The stages before those that are named are run too. With no name, it stops after the devices.
"""

import os
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.network import DEVICES, invent
from faultbook.stages import STAGES

CASES = ((3_000, 100_000), (30_000, 100_000), (30_000, 1_000_000))


def measured(stage: str, root: Path) -> tuple[float, float]:
    """Seconds of processor time, and megabytes."""
    command = [sys.executable, "-m", "faultbook", "stage", stage]
    process = subprocess.Popen(command, cwd=root, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"The stage {stage} failed.")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6


def main(shown: list[str]) -> None:
    names = list(STAGES)
    print("| Devices | Rows | Stage | Processor seconds | Peak MB |\n|--:|--:|---|--:|--:|")
    for devices, rows in CASES:
        with tempfile.TemporaryDirectory() as folder:
            # In another process, since a child's peak memory starts from its parent's.
            with ProcessPoolExecutor(1) as pool:
                root = pool.submit(invent, Path(folder), devices // len(DEVICES), rows).result()
            for stage in names[: max(map(names.index, shown)) + 1]:
                seconds, peak_mb = measured(stage, root)
                if stage in shown:
                    cells = f"{devices:,} | {rows:,} | {stage} | {seconds:.1f} | {peak_mb:.0f}"
                    print(f"| {cells} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:] or ["devices"])
