"""How often `faultbook check` proposes a wrong setting for an invented export.

    python benchmarks/proposals.py [--files 500] [--show]

It writes results/proposals.md. `--show` lists the faults among the headers for development, and
writes nothing.
"""

import argparse
import csv
import random
import tempfile
import tomllib
import zlib
from collections import Counter
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from faultbook.ingest.checking.check import preview_log

HERE = Path(__file__).parent
HEADERS, LATER_HEADERS = (
    tomllib.loads((HERE / f"{name}.toml").read_text(encoding="utf-8"))
    for name in ("export_headers", "export_headers_later")
)
PARTS = ("development", "held out", "later")
# The chance that an export has each column that a report needs.
NEEDED = {"start": 1, "station": 0.7, "device": 0.8, "cause": 0.5, "description": 0.5}
DECOYS = [role for role in HEADERS["en"] if role not in (*NEEDED, "end", "duration")]
# The fields that are right for a column. Any other proposal for it is wrong.
RIGHT = {
    **{role: {role} for role in (*NEEDED, "end", "duration")},
    "device": {"device", "asset"},
    "person": {"operator", "ignored"},
    "weather": {"ignored"},
    "measure": {"ignored"},
    "state": {"ignored"},
}
WORDS = {
    "latin": {
        "station": ["Alder", "Birch Road", "Cedar Junction", "Dunmore", "Elm Park", "Fairlie"],
        "person": ["Miller", "Okafor", "Jane Hart", "Novak", "Tom Reyes", "Lindqvist"],
        "weather": ["Clear", "Rain", "Fog", "Snow"],
        "state": ["Approved", "Waiting", "Invoiced"],
        "cause": ["Wear", "Lightning", "Loose wire", "Water ingress", "Vandalism"],
        "description": ["would not move when called", "alarm came up and stayed on"],
        "device": ["points", "pump", "signal"],
        "grade": ["Low", "Medium", "High"],
    },
    "cyrillic": {
        "station": ["Брезово", "Горна Елха", "Дъбник", "Липница", "Ясен", "Каменец"],
        "person": ["Петров", "Илиева", "Коваленко", "Иван Колев", "Сидоров А.", "Мельник"],
        "weather": ["Ясно", "Дъжд", "Мъгла", "Сняг"],
        "state": ["Одобрена", "Чака", "Платена"],
        "cause": ["Износване", "Мълния", "Разхлабен проводник", "Влага", "Кражба"],
        "description": ["не се задейства при команда", "появи се аларма и остана"],
        "device": ["стрелка", "помпа", "светофор"],
        "grade": ["ниска", "средна", "висока"],
    },
}


@dataclass(frozen=True)
class Column:
    header: str
    role: str
    cells: list[str]


def invent_export(rng: random.Random, part: str) -> list[Column]:
    """Return the columns of one export in a random order, with three to seven decoys."""
    language = rng.choices(list(HEADERS), weights=(5, 2, 2, 1))[0]
    roles = [role for role, chance in NEEDED.items() if rng.random() < chance]
    roles += rng.choice([["end"], ["end"], ["duration"], []])
    roles += rng.sample(DECOYS, rng.randint(3, 7))
    rng.shuffle(roles)
    style = rng.choice(["spaced", "upper", "snake", "camel"]) if language == "en" else "spaced"
    words = WORDS["cyrillic" if language in ("bg", "ru") else "latin"]
    minutes = sorted(rng.sample(range(500_000), rng.choice([12, 30, 80])))
    starts = [datetime(2025, 1, 1) + timedelta(minutes=minute) for minute in minutes]
    columns = []
    for role in roles:
        headers = [header for header in HEADERS[language][role] if part_of(header) == part]
        if part == "later":
            headers = LATER_HEADERS[language][role]
        if headers:
            header = write_in_style(rng.choice(headers), style)
            columns.append(Column(header, role, invent_cells(rng, role, starts, words)))
    return columns


def part_of(header: str) -> str:
    return PARTS[zlib.crc32(header.encode()) % 2]


def write_in_style(header: str, style: str) -> str:
    words = header.replace("(", "").replace(")", "").split()
    return {
        "spaced": header,
        "upper": "".join(words).upper(),
        "snake": "_".join(words).lower(),
        "camel": "".join(word.capitalize() for word in words),
    }[style]


def invent_cells(
    rng: random.Random, role: str, starts: list[datetime], words: dict[str, list[str]]
) -> list[str]:
    if role in ("start", "end", "other_time"):
        later = {"start": (0, 0), "end": (10, 600), "other_time": (60, 9000)}[role]
        sign = rng.choice([1, 1, -20]) if role == "other_time" else 1
        moments = [start + sign * timedelta(minutes=rng.randint(*later)) for start in starts]
        return [f"{moment:%Y-%m-%d %H:%M}" for moment in moments]
    if role == "order":
        prefix = rng.choice(["", "WO-", "R"])
        return [f"{prefix}{70_000 + 3 * row}" for row in range(len(starts))]
    if role in ("duration", "other_length", "measure"):
        return [str(rng.randint(2, 240)) for _ in starts]
    if role == "description":
        return [f"{rng.choice(words[role])} ({row})" for row in range(len(starts))]
    choices = {
        "device": [
            [str(number) for number in rng.sample(range(9000), 7)],
            [f"EL{number}" for number in range(101, 108)],
            [f"{noun} {number}" for noun in words["device"] for number in (1, 2)],
        ],
        "grade": [["1", "2", "3"], ["A", "B", "C", "D"], words["grade"]],
        "category": [["JT01", "JT02", "JT07"], ["410", "420", "515", "630"]],
        "other_place": [words["station"][:4]],
    }
    values = rng.choice(choices[role]) if role in choices else words[role]
    return [rng.choice(values) for _ in starts]


def judge_export(columns: list[Column], path: Path) -> tuple[Counter[str], list[str]]:
    """Check one export, and return what to count and a line for each fault."""
    with path.open("w", encoding="utf-8", newline="") as file:
        rows = zip(*([column.header, *column.cells] for column in columns), strict=True)
        csv.writer(file).writerows(rows)
    counts, faults = Counter[str](), []
    (sheet,) = preview_log(path).log.sheets
    for column, seen in zip(columns, sheet.all_columns, strict=True):
        right = RIGHT.get(column.role, set())
        read, proposal, guess = (
            field and field.partition("_")[0] for field in (seen.field, seen.proposal, seen.guess)
        )
        if proposal:
            counts["proposals"] += 1
            counts["right"] += proposal in right
            if proposal not in right:
                faults.append(f"proposed {proposal}: {column.header} ({column.role})")
        elif read in (*NEEDED, "end", "duration") and read not in right:
            counts["misread"] += 1
            faults.append(f"read as {read}: {column.header} ({column.role})")
        if column.role not in DECOYS and read not in right:
            counts["needed"] += 1
            counts["found"] += proposal in right
            counts["guessed"] += guess in right
    counts["wrong files"] = int(counts["right"] < counts["proposals"])
    counts["whole files"] = int(not faults and counts["found"] == counts["needed"])
    return counts, faults


def study(part: str, files: int) -> tuple[Counter[str], Counter[str]]:
    """Return the counts of so many exports, and how often each fault came up."""
    rng, counts, faults = random.Random(part), Counter[str](), Counter[str]()
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(files):
            own, lines = judge_export(invent_export(rng, part), Path(folder) / "export.csv")
            counts.update(own)
            faults.update(lines)
    return counts, faults


def results_page(files: int) -> str:
    each = [study(part, files)[0] + Counter(files=files) for part in PARTS]
    measures = (
        ("Files with a wrong proposal", "wrong files", "files"),
        ("Proposals that are right", "right", "proposals"),
        ("Needed columns that the reader lacks: rightly proposed", "found", "needed"),
        ("The same: rightly offered as a guess", "guessed", "needed"),
        ("Files that the proposals alone make wholly right", "whole files", "files"),
        ("Columns that the reader itself takes wrongly, per file", "misread", "files"),
    )
    lines = [
        "# Proposals for invented exports",
        "",
        f"Written by `python benchmarks/proposals.py --files {files}`. Each export has three to",
        "seven decoy columns, and no register or earlier book. The first two sets of headers were",
        "written before the vocabulary, and only the faults of the first were looked at. The third",
        "was written after it, of unusual wordings. Its first trial gave a wrong proposal in 8 of",
        "300 files, all by one rule, which was then mended. One model wrote all the headers, so",
        "real exports may fare worse.",
        "",
        "| Measure | Headers for development | Held-out headers | Later headers |",
        "|---|--:|--:|--:|",
    ]
    for title, part, whole in measures:
        cells = [f"{own[part]} of {own[whole]} ({own[part] / own[whole]:.1%})" for own in each]
        lines.append(f"| {title} | {' | '.join(cells)} |")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--files", type=int, default=500)
    parser.add_argument("--show", action="store_true")
    arguments = parser.parse_args()
    if arguments.show:
        print(*study(PARTS[0], arguments.files), sep="\n")
    else:
        page = results_page(arguments.files)
        (HERE / "results").mkdir(exist_ok=True)
        (HERE / "results" / "proposals.md").write_text(page, encoding="utf-8")
        print(page)
