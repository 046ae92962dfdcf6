"""Writes the tables of a study to benchmarks/results/, and shows them as they come."""

from pathlib import Path

import numpy as np

RESULTS = Path(__file__).parent / "results"


class StudyPage:
    """A Markdown page, which is written when its `with` block ends without an error."""

    def __init__(self, name, title, command):
        self._path, self._lines = RESULTS / f"{name}.md", [f"# {title}"]
        self.text(f"Written by `./run python -m benchmarks.{command}`. All data are simulated.")

    def __enter__(self):
        return self

    def __exit__(self, error, *_):
        if error is None:
            RESULTS.mkdir(exist_ok=True)
            self._path.write_text("\n".join(self._lines) + "\n", encoding="utf-8")

    def text(self, paragraph):
        self._add("", paragraph)

    def header(self, *names):
        self._add("", f"| {' | '.join(names)} |", "|---" + "|--:" * (len(names) - 1) + "|")

    def row(self, *cells):
        self._add(f"| {' | '.join(map(str, cells))} |")

    def _add(self, *lines):
        self._lines += lines
        print(*lines, sep="\n", flush=True)


def percent(share):
    return "–" if np.isnan(share) else f"{100 * share:.1f}"


def sides_missed(estimates, truth):
    """Return the shares of the lower limits above the truth, and of the upper limits below it."""
    return np.mean([(found.lower > truth, found.upper < truth) for found in estimates], axis=0)
