"""How often a station of known hazard rate is called met, through the stages of a run.

    ./run python -m benchmarks.verdicts [NETWORKS [FILINGS]]

Each network has stations of every kind below, so that no kind is found out by its neighbours. All
assumptions are stated and true. Only the stations whose books are lost have no return. A second
study files an unsafe station in each of the ways of tests/evidence/ways.py.
"""

import contextlib
import io
import sys
from collections import Counter
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.simulated import HOURS, YEAR_H, Log, in_episodes, run_network, steady
from benchmarks.study_page import StudyPage
from faultbook.compute.seeds import stream
from tests.evidence.filing import Filing, conclude, row, verdicts
from tests.evidence.ways import WAYS

THR = 1e-5
SAFE_SHARES = (0.999, 0.99)  # 131 and 13 failures a year, at 1.5 times the THR
SAFE = "A fifth of the THR"
NO_ERRORS = {"assumptions.protective_error_rate_per_h": 0}


def stations(rng, safe_share):
    """One log of each kind that has 1.5 times the THR, and three that have a fifth of it."""
    count = 1.5 * THR * HOURS / (1 - safe_share)

    def log(hours, repair_h=2.5, **options):
        return Log.of(rng, hours, rng.exponential(repair_h, len(hours)), safe_share, **options)

    def without(first_year, last_year):
        whole = log(steady(rng, count))
        year = 1 + whole.start_h // YEAR_H
        return whole.where((year < first_year) | (year > last_year))

    # The rate was at 0.3 times the THR until the last year.
    hours = steady(rng, count)
    stepped = hours[(hours > 4 * YEAR_H) | (rng.random(len(hours)) < 0.2)]
    slow_h = 1.5 * HOURS / count  # so long that the station is down three quarters of the time
    unsafe = {
        "Complete books": log(steady(rng, count)),
        "First three years lost": without(1, 3),
        "Middle three years lost": without(2, 4),
        "Last three years lost": without(3, 5),
        "All years lost": without(1, 5),
        "Slow repairs": log(steady(rng, count), slow_h),
        "Slow repairs, all under one device's name": log(steady(rng, count), slow_h, devices=1),
        "A step up in the last year": log(stepped),
        "Failures in episodes": log(in_episodes(rng, count)),
    }
    return [*unsafe.items(), *((SAFE, log(steady(rng, count / 7.5))) for _ in range(3))]


def count_met(safe_share, networks, each=5):
    """For each kind of station, how many were called met, and of how many.

    `networks` are numbers, each of which seeds one network.
    """
    met, seen = Counter(), Counter()
    for network in networks:
        rng = stream(1, "verdicts", str(safe_share), str(network))
        drawn = [pair for _ in range(each) for pair in stations(rng, safe_share)]
        kinds = {f"Station {number}": kind for number, (kind, _) in enumerate(drawn, 1)}
        settings = {
            "targets.thr_per_h": THR,
            "assumptions.failure_safe_share": safe_share,
            "assumptions.protective_error_rate_per_h": 0,
        }
        logs = {name: log for name, (_, log) in zip(kinds, drawn, strict=True)}
        complete = [name for name, kind in kinds.items() if not kind.endswith("lost")]
        (answer,) = run_network("findings", logs, complete=complete, **settings).answers
        seen.update(kinds[one.station] for one in answer.stations)
        met.update(kinds[one.station] for one in answer.stations if one.status == "met")
    return {kind: (met[kind], seen[kind]) for kind in dict.fromkeys(kinds.values())}


def invent_bad_summer(rng):
    """Alder has a fifth of the THR, and a summer that brings its three years to 1.5 times it."""
    per_thr = THR * 1096 * 24 / 0.01  # failures, at a safe share of 0.99

    def rows(station, count, first, days, device, cause):
        hours = sorted(rng.choice(days * 24, rng.poisson(count), replace=False).tolist())
        sides = ["dangerous" if rng.random() < 0.01 else "protective" for _ in hours]
        starts = (first + timedelta(hours=hour) for hour in hours)
        return [
            row(station, at, 0.75, device, s, cause) for at, s in zip(starts, sides, strict=True)
        ]

    good = [
        cells
        for station in ("Alder", "Birch")
        for cells in rows(station, 0.2 * per_thr, datetime(2023, 1, 1), 1096, "points 1", "wear")
    ]
    bad = rows("Alder", 1.3 * per_thr, datetime(2025, 6, 2), 88, "cable 1", "flood")
    return Filing(good, bad, settings={"assumptions.failure_safe_share": 0.99} | NO_ERRORS)


def count_adjusted(filings):
    """For each kind of adjustment: the filings, those met or gone, and those not named for it."""
    counts = {}
    for name, (kind, file_it) in WAYS.items():
        for number in range(filings):
            filing = invent_bad_summer(stream(1, "adjusted", name, str(number)))
            file_it(filing)
            with TemporaryDirectory() as folder, contextlib.redirect_stderr(io.StringIO()):
                results = conclude(filing.write(Path(folder) / "w"))
            verdict = verdicts(results).get(("Alder", "safety"))
            passed = (verdict or results.answers[0]).status == "met"
            named = any("safety" in one.decides for one in results.adjustments)
            counts.setdefault(kind, Counter()).update(
                filed=1, met=int(passed), unnamed=int(passed and not named)
            )
    return counts


def write_page(networks, filings):
    title = "How often a station is called met"
    with StudyPage("verdicts", title, f"verdicts {networks} {filings}") as page:
        page.text(
            "One station has 1.5 times the THR because of one summer, and is filed so as to hide "
            "that. If it is gone from the report, the network's verdict is counted."
        )
        page.header("Adjustment", "Filings", "Met", "Met, and page 1 names no cause")
        for kind, count in count_adjusted(filings).items():
            page.row(kind, count["filed"], count["met"], count["unnamed"])
        page.text(
            "The THR is 1e-5, and the history five years. All but the last kind have 1.5 times the "
            "THR. The station that steps up had 0.3 times the THR until its last year."
        )
        columns = [count_met(share, range(networks)) for share in SAFE_SHARES]
        page.header("Station", *(f"Met, at a safe share of {share}" for share in SAFE_SHARES))
        for kind in columns[0]:
            page.row(kind, *("{} of {}".format(*column[kind]) for column in columns))


if __name__ == "__main__":
    write_page(*map(int, [*sys.argv[1:], *("10", "3")[len(sys.argv) - 1 :]]))
