"""How often the tests of a law reject it when it is true, and how often when it is not.

    ./run python -m benchmarks.calibration [size|large|usual|power|intervals] [TRIALS]

All samples are simulated. docs/laws.md has the tables.
"""

import sys
from functools import cache, partial
from math import exp

import numpy as np
from scipy import optimize, stats

from faultbook.compute.seeds import stream
from faultbook.fit.distributions import bootstrap
from faultbook.fit.distributions.estimate import fit_family
from faultbook.fit.distributions.pearson import pearson
from faultbook.fit.distributions.prepared import Prepared
from faultbook.fit.distributions.sample import Sample
from faultbook.fit.distributions.study import FAMILIES, likelihood_ratio_p

LEVEL, CONFIDENCE = 0.05, 0.9
# Any number one short of a multiple of 20 gives a test at exactly 5%.
SAMPLES = 99
STEP_MIN, DAY_MIN = 5, 1440
LAWS = {
    "exponential": stats.expon(),
    "weibull": stats.weibull_min(1.5),
    "gamma": stats.gamma(2),
    "lognormal": stats.lognorm(1),
    "loglogistic": stats.fisk(2.5),
}
PARAMETERS = {
    "exponential": {"rate": 1},
    "weibull": {"shape": 1.5, "scale": 1},
    "gamma": {"shape": 2, "scale": 1},
    "lognormal": {"mu": 0, "sigma": 1},
    "loglogistic": {"shape": 2.5, "scale": 1},
}
ALTERNATIVES = {
    "Weibull, shape 0.8": stats.weibull_min(0.8),
    "Weibull, shape 1.3": stats.weibull_min(1.3),
    "Lognormal, σ 1": stats.lognorm(1),
    "Lognormal, σ 1.4": stats.lognorm(1.4),
}


@cache
def mean_of(law):
    return law.mean()


@cache
def censoring_mean(law):
    """Of the exponential censoring times that cut 30% of the law's durations short."""
    times = law.ppf((np.arange(10_000) + 0.5) / 10_000)
    return exp(optimize.brentq(lambda x: np.exp(-times / exp(x)).mean() - 0.7, -5, 5))


def exact(rng, law, n):
    return Sample(law.rvs(n, random_state=rng), np.ones(n, bool))


def one_censored(rng, law, n):
    """Up times in a window of n mean times: the one running at its end is censored."""
    ends, window = law.rvs(3 * n + 50, random_state=rng).cumsum(), n * mean_of(law)
    time = np.diff([0, *ends[ends < window], window])
    return Sample(time, np.arange(len(time)) < len(time) - 1)


def censored(rng, law, n):
    time, limit = law.rvs(n, random_state=rng), rng.exponential(censoring_mean(law), n)
    return Sample(np.minimum(time, limit), time <= limit)


def stopped(rng, law, n):
    time, limit = law.rvs(n, random_state=rng), law.ppf(0.7)
    return Sample(np.minimum(time, limit), time <= limit)


def rounded(scheme, mean_min, rounding, day_only=0.0):
    def written(rng, law, n):
        true = scheme(rng, law, n)
        time, size = true.time * mean_min / mean_of(law), len(true.time)
        step = np.where(rng.random(size) < day_only, DAY_MIN, STEP_MIN)
        start = rng.uniform(0, DAY_MIN, size) if rounding == "clock" else 0
        steps = np.round((start + time) / step) - np.round(start / step)
        return Sample(steps * step, true.observed, step, rounding)

    return written


SCHEMES = {
    "Exact": exact,
    "One censored": one_censored,
    "30% censored": censored,
    **{f"Durations, mean {m} min": rounded(exact, m, "once") for m in (150, 30, 15)},
    **{f"Clock times, mean {m} min": rounded(exact, m, "clock") for m in (150, 30, 15)},
    "30% censored at one time": stopped,
    "Clock times, mean 30 min, 30% censored": rounded(censored, 30, "clock"),
    "Clock times, mean 2 days, a fifth to the day": rounded(one_censored, 2880, "clock", 0.2),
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
    drawn = (SCHEMES[scheme](rng, LAWS[family], n) for _ in range(trials))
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
    """For each parameter, the share of intervals that hold the truth."""
    rng, truth, held = stream(1, "intervals", family, str(n), scheme), PARAMETERS[family], []
    with np.errstate(all="ignore"):
        for _ in range(trials):
            data = Prepared.of(SCHEMES[scheme](rng, LAWS[family], n))
            found = fit_family(FAMILIES[family], data, CONFIDENCE)[0].intervals or {}
            if len(found) == len(truth):
                held.append([found[k].lower <= true <= found[k].upper for k, true in truth.items()])
    return np.mean(held, axis=0)


def ratio_rejections(family, n, trials):
    """How often the likelihood ratio rejects a true exponential within this family."""
    rng, count = stream(1, "ratio", family, str(n)), 0
    with np.errstate(all="ignore"):
        for _ in range(trials):
            data = Prepared.of(exact(rng, LAWS["exponential"], n))
            fits = (
                fit_family(FAMILIES[name], data, CONFIDENCE)[0] for name in (family, "exponential")
            )
            count += likelihood_ratio_p(*fits) <= LEVEL
    return count / trials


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
    header("Least to greatest over those laws and sizes", *TESTS[1:])
    for scheme in ("One censored", "30% censored", *list(SCHEMES)[-5:]):
        row(scheme, (percents([np.nanmin(x), np.nanmax(x)], " to ") for x in found[scheme].T[1:]))


def large_table(trials):
    """Samples so large that exact times are counted in cells too."""
    header("Sample", "exponential, 5000", "weibull, 5000")
    for scheme in ("Exact", "30% censored", "30% censored at one time", *list(SCHEMES)[-2:]):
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
    header("True law", "n = 16", "n = 73")
    for name in ALTERNATIVES:
        row(name, (percents(powers(name, n, trials), " / ") for n in (16, 73)))


def interval_tables(trials):
    cells = [(5, "Exact"), (16, "Exact"), (16, "30% censored"), (73, "30% censored")]
    header("Law", *(f"{scheme}, {n}" for n, scheme in cells))
    for family, truth in PARAMETERS.items():
        texts = (percents(coverage(family, *cell, trials)) for cell in cells)
        row(f"{family}: {', '.join(truth)}", texts)
    header("Likelihood ratio within", "n = 16", "n = 73")
    for family in ("weibull", "gamma"):
        row(family, (percents([ratio_rejections(family, n, trials)]) for n in (16, 73)))


def main(part=None, trials=2000):
    parts = {
        "size": size_tables,
        "large": large_table,
        "usual": usual_table,
        "power": power_table,
        "intervals": interval_tables,
    }
    for name in [part] if part else parts:
        parts[name](int(trials))


if __name__ == "__main__":
    main(*sys.argv[1:])
