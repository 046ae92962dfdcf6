"""How often a station of known hazard rate is called met, through the stages of a run.

    ./run python -m benchmarks.verdicts [NETWORKS]

Each network has stations of every kind below, so that no kind is found out by its neighbours. All
assumptions are stated and true. Only the stations whose books are lost have no return.
"""

import sys
from collections import Counter

from benchmarks.simulated import HOURS, YEAR_H, Log, in_episodes, run_network, steady
from faultbook.compute.seeds import stream

THR = 1e-5
SAFE_SHARES = (0.999, 0.99)  # 131 and 13 failures a year, at 1.5 times the THR
SAFE = "A fifth of the THR"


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


if __name__ == "__main__":
    networks = int(sys.argv[1]) if sys.argv[1:] else 10
    columns = [count_met(share, range(networks)) for share in SAFE_SHARES]
    print(f"| Station | {' | '.join(f'Safe share {share}' for share in SAFE_SHARES)} |")
    print("|---" * (1 + len(columns)) + "|")
    for kind in columns[0]:
        cells = [f"{met} of {seen}" for met, seen in (column[kind] for column in columns)]
        print(f"| {kind} | {' | '.join(cells)} |")
