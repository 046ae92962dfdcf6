"""The time to fit and test the distributions, beside SciPy, lifelines and surpyval.

    ./run --group bench python -m benchmarks.laws_speed

Times are CPU seconds on simulated samples. Without surpyval its column is left out.
"""

import platform
import time
import tracemalloc
from functools import partial
from importlib.util import find_spec

import lifelines
import numpy as np
from scipy import stats

from benchmarks.durations import LAWS, censored, exact, one_censored, rounded
from benchmarks.study_page import StudyPage
from faultbook.fit.distributions.estimate import fit_family
from faultbook.fit.distributions.prepared import Prepared
from faultbook.fit.distributions.study import FAMILIES, study_laws

SAMPLES, LARGE = 999, 100_000
# SciPy would take many minutes at the large size, so it draws this many and the time is scaled.
FEW_SAMPLES = 9
SCIPY = (stats.expon, stats.weibull_min, stats.gamma, stats.lognorm)
PEERS = {
    "exponential": (lifelines.ExponentialFitter, "Exponential"),
    "weibull": (lifelines.WeibullFitter, "Weibull"),
    "lognormal": (lifelines.LogNormalFitter, "LogNormal"),
    "loglogistic": (lifelines.LogLogisticFitter, "LogLogistic"),
}
SCHEMES = {
    "Exact, 30% censored": censored,
    "Clock times, mean 150 min, one censored": rounded(one_censored, 150, "clock"),
}


def cpu_seconds(work, repeats=1):
    """Return the median time of the repeats, each of which gets its own number."""
    found = []
    for repeat in range(repeats):
        start = time.process_time()
        work(repeat)
        found.append(time.process_time() - start)
    return float(np.median(found))


def draw_sample(scheme, n, seed):
    return scheme(np.random.default_rng(seed), LAWS["exponential"], n)


def study(scheme, n, sequential, seed):
    options = {"samples": SAMPLES, "significance": 0.05, "confidence": 0.9}
    sample, rng = draw_sample(scheme, n, seed), np.random.default_rng([1, seed])
    return study_laws(sample, rng, thorough=not sequential, **options)


def scipy_tests(n, samples, seed):
    data = draw_sample(exact, n, seed).time
    for law in SCIPY:
        stats.goodness_of_fit(law, data, known_params={"loc": 0}, n_mc_samples=samples, rng=seed)


def write_testing(page):
    page.header("Five families", "n", "All 999 samples", "Sequential", "SciPy, four, uncensored")
    for n, samples, repeats in ((73, SAMPLES, 15), (LARGE, FEW_SAMPLES, 1)):
        theirs = cpu_seconds(partial(scipy_tests, n, samples), min(repeats, 3))
        theirs *= (SAMPLES + 1) / (samples + 1)
        for name, scheme in SCHEMES.items():
            ours = [cpu_seconds(partial(study, scheme, n, stop), repeats) for stop in (False, True)]
            page.row(name, f"{n:,}", *(f"{each:.3g} s" for each in (*ours, theirs)))


def write_growth(page):
    sizes = (200, 2000, 10_000, LARGE)
    page.header("Sequential", *(f"n = {n:,}" for n in sizes), "Memory at the largest")
    for name, scheme in SCHEMES.items():
        work = partial(study, scheme)
        times = [cpu_seconds(partial(work, n, True), 9 if n < 1000 else 1) for n in sizes[:-1]]
        tracemalloc.start()
        times.append(cpu_seconds(partial(work, LARGE, True)))
        peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        page.row(name, *(f"{own:.3g} s" for own in times), f"{peak_mb:.0f} MB")


def our_fits(sample, _):
    with np.errstate(all="ignore"):
        data = Prepared.from_sample(sample)
        for name in PEERS:
            fit_family(FAMILIES[name], data)


def lifelines_fits(sample, _):
    for fitter, _ in PEERS.values():
        fitter().fit(sample.time, sample.observed)


def surpyval_fits(sample, _):
    import surpyval

    for _, name in PEERS.values():
        getattr(surpyval, name).fit(sample.time, c=(~sample.observed).astype(int))


def write_fitting(page):
    peers = {"lifelines": lifelines_fits}
    if find_spec("surpyval"):
        peers["surpyval"] = surpyval_fits
    page.header("Four fits, 30% censored", "faultbook", *peers)
    for n, repeats in ((73, 9), (LARGE, 3)):
        sample = draw_sample(censored, n, 1)
        times = (cpu_seconds(partial(f, sample), repeats) for f in (our_fits, *peers.values()))
        page.row(f"n = {n:,}", *(f"{each:.2g} s" for each in times))


if __name__ == "__main__":
    with StudyPage("laws-speed", "The speed of fitting and testing", "laws_speed") as page:
        page.text(f"CPU seconds on {platform.machine()}. SciPy's time at the large size is scaled.")
        write_testing(page)
        write_growth(page)
        write_fitting(page)
