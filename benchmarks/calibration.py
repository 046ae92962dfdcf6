"""How often the tests reject a true distribution and a false one, and how often limits hold.

    ./run python -m benchmarks.calibration [size|detected|large|usual|power|intervals] [TRIALS]

All samples are simulated. docs/validation.md has the tables.
"""

import sys
from functools import partial

import numpy as np
from scipy import stats

from benchmarks.durations import (
    DETECTED,
    FLEETS,
    LAWS,
    OTHERS,
    PARAMETERS,
    SCHEMES,
    STEP_MIN,
    rounded,
)
from faultbook.compute.seeds import stream
from faultbook.fit.distributions import bootstrap
from faultbook.fit.distributions.estimate import fit_family
from faultbook.fit.distributions.limits import QUANTILES
from faultbook.fit.distributions.pearson import pearson
from faultbook.fit.distributions.prepared import Prepared
from faultbook.fit.distributions.sample import Sample
from faultbook.fit.distributions.study import FAMILIES, likelihood_ratio_p

LEVEL, CONFIDENCE = 0.05, 0.9
SAMPLES = 999  # at most: the tests stop early, as in a run
EVERY_SCHEME = SCHEMES | DETECTED | FLEETS | OTHERS
ALTERNATIVES = {
    "Weibull, shape 0.8": stats.weibull_min(0.8),
    "Weibull, shape 1.3": stats.weibull_min(1.3),
    "Lognormal, σ 1": stats.lognorm(1),
    "Lognormal, σ 1.4": stats.lognorm(1.4),
}


COLUMNS = [("exponential", n) for n in (16, 73, 500)] + [(name, 73) for name in list(LAWS)[1:]]
TESTS = ("Anderson-Darling", "Kolmogorov-Smirnov", "Cramér-von Mises", "Pearson")


def p_values(family, sample, rng, samples=SAMPLES):
    """One for each of TESTS; NaN where the test cannot be made."""
    with np.errstate(all="ignore"):
        data = Prepared.of(sample)
        _, law = fit_family(FAMILIES[family], data, CONFIDENCE)
        if law is None:
            return [np.nan] * len(TESTS)
        trial = bootstrap.bootstrap_of(data, law)
        tests = bootstrap.goodness_of_fit(
            trial, law, rng, samples=samples, significance=LEVEL, sequential=True
        )
        found = (*(tests or [None] * 3), pearson(data, law))
    return [test.p_value if test else np.nan for test in found]


def false_rejections(family, n, scheme, trials, samples=SAMPLES):
    """For each of TESTS, of the trials in which it could be made; NaN if under half."""
    rng = stream(1, family, str(n), scheme)
    drawn = (EVERY_SCHEME[scheme](rng, LAWS[family], n) for _ in range(trials))
    p = np.array([p_values(family, sample, rng, samples) for sample in drawn])
    made = np.isfinite(p).sum(axis=0)
    return np.where(made > trials / 2, (p <= LEVEL).sum(axis=0) / np.maximum(made, 1), np.nan)


def powers(alternative, n, trials, samples=999):
    """SciPy's and ours on the same exact samples, and ours with those samples rounded."""
    rng, law = stream(1, alternative, str(n)), ALTERNATIVES[alternative]
    times = law.rvs((trials, n), random_state=rng)
    # The statistic's law is free of the rate, so one simulation of SciPy's serves every sample.
    scipy_test = partial(stats.goodness_of_fit, stats.expon, known_params={"loc": 0}, rng=rng)
    null = scipy_test(times[0], n_mc_samples=19_999).null_distribution
    p = []
    for time in times:
        sample = Sample(time, np.ones(n, bool))
        in_book = rounded(lambda *_, given=sample: given, 150, "clock")(rng, law, n)
        theirs = np.mean(null >= scipy_test(time, n_mc_samples=1).statistic)
        p.append(
            [theirs, *(p_values("exponential", s, rng, samples)[0] for s in (sample, in_book))]
        )
    return np.mean(np.array(p) <= LEVEL, axis=0)


def coverage(family, n, scheme, trials):
    """The shares of intervals that hold the truth: for each parameter, for the three quantiles, and
    for the chance of lasting to the true B10 life. Samples with no limits are left out."""
    rng, law, held = stream(1, "intervals", family, str(n), scheme), LAWS[family], []
    truths = [*PARAMETERS[family].values(), *law.ppf(QUANTILES), 0.9]
    b10 = [float(law.ppf(0.1))]
    with np.errstate(all="ignore"):
        for _ in range(trials):
            data = Prepared.of(EVERY_SCHEME[scheme](rng, law, n))
            fit, _ = fit_family(FAMILIES[family], data, CONFIDENCE, at=b10)
            parts = (fit.intervals, fit.quantiles, fit.survival)
            found = [limits for part in parts for limits in (part or {}).values()]
            if len(found) == len(truths):
                pairs = zip(found, truths, strict=True)
                held.append([x.lower <= true <= (x.upper or np.inf) for x, true in pairs])
    return np.mean(held, axis=0)


def ratio_rejections(family, n, scheme, trials):
    """How often the likelihood ratio rejects a true exponential within this family."""
    rng, found = stream(1, "ratio", family, str(n), scheme), []
    with np.errstate(all="ignore"):
        for _ in range(trials):
            data = Prepared.of(EVERY_SCHEME[scheme](rng, LAWS["exponential"], n))
            fits = (fit_family(FAMILIES[x], data, CONFIDENCE)[0] for x in (family, "exponential"))
            found.append(likelihood_ratio_p(*fits))
    return np.mean([p <= LEVEL for p in found if p is not None])


def header(*names):
    print("\n|", " | ".join(names), "|\n" + "|---" * len(names) + "|")


def row(name, cells):
    print(f"| {name} |", " | ".join(cells), "|", flush=True)


def percents(shares, between=", "):
    return between.join(f"{100 * share:.1f}" for share in shares)


def size_tables(trials):
    header("Sample", *(f"{family}, {n}" for family, n in COLUMNS))
    found = {}
    for scheme in SCHEMES:
        found[scheme] = np.array([false_rejections(*column, scheme, trials) for column in COLUMNS])
        row(scheme, (percents(cell[:1]) for cell in found[scheme]))
    header("Least to greatest over those distributions and sizes", *TESTS[1:])
    for scheme in ("One censored", "30% censored", *list(SCHEMES)[-5:]):
        row(scheme, (percents([np.nanmin(x), np.nanmax(x)], " to ") for x in found[scheme].T[1:]))


def detected_table(trials):
    """Rounding that `faultbook fit` has to find for itself, and a short test of many units."""
    columns = [*COLUMNS[:4], COLUMNS[5]]
    header("Sample", *(f"{family}, {n}" for family, n in columns))
    for scheme in (*DETECTED, "90% censored at one time"):
        row(scheme, (percents(false_rejections(*x, scheme, trials)[:1]) for x in columns))


def large_table(trials):
    """Samples so large that exact times are counted in cells too."""
    header("Sample", "exponential, 5000", "weibull, 5000")
    exact = ("Exact", "30% censored", "30% censored at one time", *FLEETS)
    for scheme in (*exact, *list(SCHEMES)[-2:]):
        cells = (false_rejections(name, 5000, scheme, trials // 2) for name in list(LAWS)[:2])
        row(scheme, (percents(cell[:1]) for cell in cells))


def usual_table(trials):
    """Two usual ways to test 73 true exponential times, with a mean of 30 minutes."""
    rng, found, zeros_min = stream(1, "usual"), [], (1, 0.01)
    for time in rng.exponential(30, (trials, 73)):
        by_table = stats.kstest(time, stats.expon.cdf, (0, time.mean())).pvalue
        # The statistic takes logarithms, so something must stand for a 0.
        books = (np.maximum(np.round(time / STEP_MIN) * STEP_MIN, zero) for zero in zeros_min)
        as_exact = [p_values("exponential", Sample(book, book > 0), rng)[0] for book in books]
        found.append([by_table, *as_exact])
    header("Test", "False rejections")
    names = ["Kolmogorov-Smirnov by its table"]
    names += [f"Anderson-Darling, rounded times taken as exact, 0 as {z} min" for z in zeros_min]
    for name, share in zip(names, np.mean(np.array(found) <= LEVEL, axis=0), strict=True):
        row(name, [percents([share])])


def power_table(trials):
    header("True distribution", "n = 16", "n = 73")
    for name in ALTERNATIVES:
        row(name, (percents(powers(name, n, trials), " / ") for n in (16, 73)))


def interval_tables(trials):
    cells = [(5, "Exact"), (16, "Exact"), (16, "30% censored"), (73, "30% censored")]
    cells += [(30, "90% censored at one time"), *((73, scheme) for scheme in OTHERS)]
    header("Sample", "Exponential, all", "Parameters", "B10", "Median", "90%", "Chance of lasting")
    for n, scheme in cells:
        exponential, *others = (coverage(family, n, scheme, trials) for family in LAWS)
        shares = np.array(others)
        groups = (exponential, shares[:, :2], *shares.T[2:])
        row(f"{scheme}, {n}", (percents(np.unique([x.min(), x.max()]), " to ") for x in groups))
    cells = [(16, "Exact"), (73, "Exact"), *((73, scheme) for scheme in list(OTHERS)[1:])]
    header("Likelihood ratio within", *(f"{scheme}, {n}" for n, scheme in cells))
    for family in ("weibull", "gamma"):
        row(family, (percents([ratio_rejections(family, *cell, trials)]) for cell in cells))


def main(part=None, trials=2000):
    parts = {
        "size": size_tables,
        "detected": detected_table,
        "large": large_table,
        "usual": usual_table,
        "power": power_table,
        "intervals": interval_tables,
    }
    for name in [part] if part else parts:
        parts[name](int(trials))


if __name__ == "__main__":
    main(*sys.argv[1:])
