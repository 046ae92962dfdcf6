"""Short ways to make a sample and to study it."""

import numpy as np
from scipy import stats

from faultbook.fit.distributions.sample import Sample
from faultbook.fit.distributions.study import study_laws

NAMES = ("exponential", "weibull", "gamma", "lognormal", "loglogistic")
SHAPED = NAMES[1:]


def sample_of(ended, censored=(), resolution=0.0, rounding="once"):
    time = np.array([*ended, *censored], dtype=float)
    return Sample(time, np.arange(len(time)) < len(ended), resolution, rounding)


def studied(sample, samples=19, seed=1, **options):
    rng = np.random.default_rng(seed)
    return study_laws(sample, rng, samples=samples, significance=0.05, confidence=0.9, **options)


def invented(seed, n=60, resolution=0.0, rounding="once", censored=True):
    """Weibull times with a mean near 30, about a quarter of them censored."""
    rng = np.random.default_rng(seed)
    time = 30 * rng.weibull(rng.uniform(0.7, 2), n)
    limit = rng.exponential(100, n) if censored else np.inf
    written = np.minimum(time, limit)
    if np.any(resolution):
        phase = rng.random(n) if rounding == "clock" else 0.5
        written = np.floor(written / resolution + phase) * resolution
    return Sample(written, time <= limit, resolution, rounding)


def in_scipy(family, p):
    """The law with these parameters, as the docs define them."""
    if family == "exponential":
        return stats.expon(scale=1 / p["rate"])
    if family == "lognormal":
        return stats.lognorm(p["sigma"], scale=np.exp(p["mu"]))
    law = {"weibull": stats.weibull_min, "gamma": stats.gamma, "loglogistic": stats.fisk}[family]
    return law(p["shape"], scale=p["scale"])
