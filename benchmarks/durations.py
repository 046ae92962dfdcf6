"""Simulated samples of durations, in each way that they are censored and written down."""

from functools import cache, partial
from math import exp

import numpy as np
from scipy import optimize, stats

from faultbook.fit.distributions.durations import sample_from
from faultbook.fit.distributions.sample import Sample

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


@cache
def mean_of(law):
    return law.mean()


@cache
def median_of(law):
    return law.median()


@cache
def censoring_mean(law):
    """Return the mean of exponential censoring times that cut 30% of the law's durations short."""
    times = law.ppf((np.arange(10_000) + 0.5) / 10_000)
    return exp(optimize.brentq(lambda x: np.exp(-times / exp(x)).mean() - 0.7, -5, 5))


def exact(rng, law, n):
    return Sample(law.rvs(n, random_state=rng), np.ones(n, bool))


def one_censored(rng, law, n):
    """Draw the up times in a window of n mean times. The one running at its end is censored."""
    ends, window = law.rvs(3 * n + 50, random_state=rng).cumsum(), n * mean_of(law)
    time = np.diff([0, *ends[ends < window], window])
    return Sample(time, np.arange(len(time)) < len(time) - 1)


def censored(rng, law, n):
    time, limit = law.rvs(n, random_state=rng), rng.exponential(censoring_mean(law), n)
    return Sample(np.minimum(time, limit), time <= limit)


def stopped(rng, law, n, share=0.7):
    time, limit = law.rvs(n, random_state=rng), law.ppf(share)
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


def typed(write):
    """Draw durations with a mean of 30 minutes, and let `faultbook fit` find their rounding."""

    def written(rng, law, n):
        time = law.rvs(n, random_state=rng) * 30 / mean_of(law)
        return sample_from(write(rng, time), {}, None)

    return written


def to_step(time, step):
    return np.round(time / step) * step


def either_step(fine, coarse):
    return lambda rng, time: to_step(time, rng.choice([fine, coarse], len(time)))


def two_digits(_, time):
    return to_step(time, 10 ** np.maximum(np.floor(np.log10(time)) - 1, -2))


def inspected(visits):
    """Each unit has its own times of inspection, the last at one and a half medians on average."""

    def seen(rng, law, n):
        time = law.rvs((n, 1), random_state=rng)
        looks = rng.uniform(0, 3 * median_of(law) / visits, (n, visits)).cumsum(axis=1)
        low = np.where(looks < time, looks, 0).max(axis=1)
        return sample_from(low, {"upper": np.where(looks < time, np.inf, looks).min(axis=1)}, 0)

    return seen


def inspected_together(rng, law, n):
    """All units are inspected at six ages, and at each a tenth of those working are withdrawn."""
    looks = median_of(law) * np.array([0, 0.25, 0.5, 1, 1.5, 2, 3])
    found = looks.searchsorted(law.rvs(n, random_state=rng))
    last = np.minimum(rng.geometric(0.1, n), len(looks) - 1)
    upper = np.where(found <= last, looks[np.minimum(found, last)], np.inf)
    return sample_from(looks[np.minimum(found - 1, last)], {"upper": upper}, 0)


def entered_late(rng, law, n, ages=(0, 1), watched=2.0, until=np.inf):
    """Units enter between two ages, and are watched for a time or to an age, all in medians."""
    median = median_of(law)
    time, entry = law.rvs(12 * n, random_state=rng), median * rng.uniform(*ages, 12 * n)
    time, entry = time[time > entry][:n], entry[time > entry][:n]
    limit = np.minimum(entry + watched * median, until * median)
    return sample_from(np.minimum(time, limit), {"event": time <= limit, "entry": entry}, 0)


def staggered(rng, law, n, share=0.067):
    """Units were put in service at an even pace. Of the oldest, this share has failed."""
    time, limit = law.rvs(n, random_state=rng), rng.uniform(0, law.ppf(share), n)
    return Sample(np.minimum(time, limit), time <= limit)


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
DETECTED = {
    "Middles of 10-minute classes": typed(lambda _, time: time // 10 * 10 + 5),
    "Two significant digits": typed(two_digits),
    "Half to 1 minute, half to 5": typed(either_step(1, 5)),
    "Half to 5 minutes, half to 10": typed(either_step(5, 10)),
    "To 1 minute, but to 15 from an hour": typed(
        lambda _, time: to_step(time, np.where(time < 60, 1, 15))
    ),
}
FLEETS = {
    "One in 30 failed, all of one age": partial(stopped, share=1 / 30),
    "One in 30 failed, of mixed ages": staggered,
}
OBSERVED_IN_PART = {
    "90% censored at one time": partial(stopped, share=0.1),
    "Inspected together": inspected_together,
    "Late entry": entered_late,
    "Late entry, watched to one age": partial(entered_late, watched=np.inf, until=2),
    "Late entry, none seen young": partial(entered_late, ages=(0.8, 1.2), watched=0.3),
}
OWN_INSPECTIONS = {"Inspected four times": inspected(4), "Inspected once": inspected(1)}
