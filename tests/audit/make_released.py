"""Makes the sealed workspace that every later release must open.

    python -m tests.audit.make_released [--overwrite]

Run it once for each release, with that release installed.
"""

import argparse
import shutil
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

from faultbook.settings.editing import record_settings
from tests.driving import BOOK, LATE_ROW, append, call, make_key, tiny_workspace

RELEASED = Path(__file__).parents[1] / "data" / "released"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--overwrite", action="store_true")
    target = RELEASED / version("faultbook")
    if not parser.parse_args().overwrite and target.exists():
        sys.exit(f"{target} exists, and released files must not change.")
    with tempfile.TemporaryDirectory() as scratch:
        key = make_key(Path(scratch) / "issuer")
        root = tiny_workspace(Path(scratch) / "workspace")
        call("faultbook", "run", root)
        call("faultbook", "seal", root, "--key", key)
        append(root / BOOK, LATE_ROW)
        record_settings(root, {"assumptions.failure_safe_share": 0.99})
        call("faultbook", "run", root)
        call("faultbook", "seal", root, "--key", key, "--no-raw", "--reason", "An invented entry")

        shutil.rmtree(target, ignore_errors=True)
        # The .gitignore would keep parts out of this repository; a run writes it again.
        unkept = shutil.ignore_patterns("processed", "tmp", "cache", ".git*")
        shutil.copytree(root, target / "workspace", ignore=unkept)
        shutil.copy(key.with_suffix(".pub"), target)
    print(f"Wrote {target}")


if __name__ == "__main__":
    main()
