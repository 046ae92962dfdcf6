"""The two error rates of the wrong-side vocabulary, and its speed.

python benchmarks/wrong_side.py
"""

import csv
import random
import time
from pathlib import Path

from scipy.stats import binomtest

from faultbook.ingest.vocabulary.wrong_side import wrong_side_kind

SENTENCES = Path(__file__).parents[1] / "tests" / "data" / "wrong_side"
TEXTS = 100_000


def share(errors: list[bool]) -> str:
    low, high = binomtest(sum(errors), len(errors)).proportion_ci(0.9)
    return f"{sum(errors)} of {len(errors)} ({low:.1%} to {high:.1%})"


def main() -> None:
    words: list[str] = []
    print("| Sentences | Missed | Asked about needlessly |\n|---|--:|--:|")
    for name in ("development", "held_out", "held_out_terse", "independent"):
        with (SENTENCES / f"{name}.csv").open(encoding="utf-8", newline="") as file:
            rows = list(csv.DictReader(file))
        words += [word for row in rows for word in row["text"].split()]
        missed = [not wrong_side_kind(r["text"]) for r in rows if r["wrong_side"] == "yes"]
        asked = [bool(wrong_side_kind(r["text"])) for r in rows if r["wrong_side"] == "no"]
        print(f"| {name} | {share(missed)} | {share(asked)} |")

    # Words in random order defeat every cache, which a real book does not.
    draw = random.Random(1)
    texts = [f"{' '.join(draw.choices(words, k=8))} {number}" for number in range(TEXTS)]
    began = time.process_time()
    for text in texts:
        wrong_side_kind(text)
    print(f"{TEXTS} distinct texts of 8 words: {time.process_time() - began:.1f} s of CPU time")


if __name__ == "__main__":
    main()
