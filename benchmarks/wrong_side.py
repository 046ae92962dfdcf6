"""The two error rates of the wrong-side vocabulary, and its speed.

./run python -m benchmarks.wrong_side
"""

import csv
import random
import time
from pathlib import Path

from scipy.stats import binomtest

from benchmarks.study_page import StudyPage
from faultbook.ingest.vocabulary.wrong_side import wrong_side_kind

SENTENCES = Path(__file__).parents[1] / "tests" / "data" / "wrong_side"
TEXTS = 100_000
SETS = {
    "development": "Those on which the vocabulary was tuned",
    "held_out": "By its first author, before writing it",
    "held_out_terse": "Terse entries and near misses, by its second author, before seeing it",
    "independent": "By an author who never saw it",
}
ABOUT = """The sentences are in Bulgarian, Russian, Ukrainian and English. Models wrote and labelled
them, and wrote the vocabulary. The second and third sets still flatter it, because its authors knew
their own sentences. Of sentences that were written to be unusual, it missed 39% to 55% before it
was tuned on them. The limits are exact, at 90%."""


def share(errors: list[bool]) -> str:
    low, high = binomtest(sum(errors), len(errors)).proportion_ci(0.9)
    return f"{sum(errors)} of {len(errors)} ({low:.1%} to {high:.1%})"


def read_sentences(name: str) -> list[dict[str, str]]:
    with (SENTENCES / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def count_errors() -> None:
    with StudyPage("wrong-side", "Wrong-side wording", "wrong_side") as page:
        page.text(ABOUT)
        page.header("Sentences", "Dangerous, and missed", "Harmless, and asked about")
        for name, label in SETS.items():
            rows = read_sentences(name)
            missed = [not wrong_side_kind(r["text"]) for r in rows if r["wrong_side"] == "yes"]
            asked = [bool(wrong_side_kind(r["text"])) for r in rows if r["wrong_side"] == "no"]
            page.row(label, share(missed), share(asked))


def time_vocabulary() -> None:
    words = [word for name in SETS for row in read_sentences(name) for word in row["text"].split()]
    # Words in random order defeat every cache, which a real book does not.
    draw = random.Random(1)
    texts = [f"{' '.join(draw.choices(words, k=8))} {number}" for number in range(TEXTS)]
    began = time.process_time()
    for text in texts:
        wrong_side_kind(text)
    print(f"{TEXTS} distinct texts of 8 words: {time.process_time() - began:.1f} s of CPU time")


if __name__ == "__main__":
    count_errors()
    time_vocabulary()
