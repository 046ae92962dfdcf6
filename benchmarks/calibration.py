"""How often the tests of fit reject a true distribution and a false one, and limits miss.

    ./run python -m benchmarks.calibration [rounding|censoring|tests|limits] [TRIALS]

Each part writes a page in benchmarks/results/.
"""

import sys
from collections import Counter
from functools import partial
from itertools import product

import numpy as np
from scipy import stats

from benchmarks import books
from benchmarks.durations import (
    DETECTED,
    FLEETS,
    LAWS,
    OBSERVED_IN_PART,
    OWN_INSPECTIONS,
    PARAMETERS,
    SCHEMES,
    STEP_MIN,
    mean_of,
    rounded,
)
from benchmarks.study_page import StudyPage, percent
from faultbook.compute.seeds import stream
from faultbook.fit.distributions.bootstrap import GoodnessTest
from faultbook.fit.distributions.estimate import fit_family
from faultbook.fit.distributions.limits import QUANTILES
from faultbook.fit.distributions.pearson import pearson_test
from faultbook.fit.distributions.prepared import Prepared
from faultbook.fit.distributions.sample import Sample
from faultbook.fit.distributions.study import (
    FAMILIES,
    LEAST_EVENTS_TO_TEST,
    likelihood_ratio_p,
    limits_of,
    study_laws,
)

LEVEL, CONFIDENCE = 0.05, 0.9
SAMPLES = 999  # at most: the tests stop early, as in a run
EVERY_SCHEME = SCHEMES | DETECTED | FLEETS | OBSERVED_IN_PART | OWN_INSPECTIONS
EVERY_SCHEME["Mixed clock times"] = books.mixed_book(books.HABITS["Clock times"], "Even", 45)
MEANS = {"Clock times, mean 30 min": 30, "Mixed clock times": 0.75}  # in their samples' units
ALTERNATIVES = {
    "Weibull, shape 0.8": stats.weibull_min(0.8),
    "Weibull, shape 1.3": stats.weibull_min(1.3),
    "Lognormal, σ 1": stats.lognorm(1),
    "Lognormal, σ 1.4": stats.lognorm(1.4),
}
WEAR, LONG_TAIL = stats.weibull_min(1.5), stats.lognorm(1.2)
COLUMNS = [("exponential", n) for n in (16, 73, 500)] + [(name, 73) for name in list(LAWS)[1:]]
TESTS = ("Deciding", "Kolmogorov-Smirnov", "Cramér-von Mises", "Pearson")
QUANTITIES = ("Parameters", "Mean", "B10", "Median", "90% quantile", "Chance of lasting")
TRUE_LAWS = (
    "The true distributions are the exponential, the Weibull with shape 1.5, the gamma with shape "
    "2, the lognormal with σ 1 and the log-logistic with shape 2.5."
)


@np.errstate(all="ignore")
def p_values(family, sample, rng, samples=SAMPLES):
    """Return a p-value for each of TESTS, as study_laws gets them; NaN where there is none."""
    fit, fitted = fit_family(FAMILIES[family], Prepared.from_sample(sample))
    if fitted is None or sample.events < LEAST_EVENTS_TO_TEST:
        return [np.nan] * len(TESTS)
    fit = GoodnessTest(fitted, LEVEL).added_to(fit, rng, samples=samples, sequential=True)
    others = fit.kolmogorov_smirnov, fit.cramer_von_mises, pearson_test(fitted)
    return [fit.deciding_p or np.nan, *(test.p_value if test else np.nan for test in others)]


def rejections(family, law, n, scheme, trials, samples=SAMPLES, name=""):
    """Return the share rejected by each of TESTS, where it could be made in half the trials."""
    rng = stream(1, family, str(n), name, law.dist.name)
    p = np.array([p_values(family, scheme(rng, law, n), rng, samples) for _ in range(trials)])
    made = np.isfinite(p).sum(axis=0)
    return np.where(made > trials / 2, (p <= LEVEL).sum(axis=0) / np.maximum(made, 1), np.nan)


def false_rejections(family, n, scheme, trials, samples=SAMPLES):
    """Return how often each of TESTS rejects the true family, under a named scheme."""
    return rejections(family, LAWS[family], n, EVERY_SCHEME[scheme], trials, samples, scheme)


def powers(alternative, n, trials, samples=SAMPLES):
    """Return SciPy's power and ours on the same exact samples, and ours on those rounded."""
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
        ours = (p_values("exponential", s, rng, samples)[0] for s in (sample, in_book))
        p.append([theirs, *ours])
    return np.mean(np.array(p) <= LEVEL, axis=0)


@np.errstate(all="ignore")
def misses(family, n, scheme, trials):
    """Return how often each of QUANTITIES has its lower and its upper limit on the wrong side.

    The parameters count by the worse of them. The share of fits that warn of rough limits follows.
    """
    rng, law = stream(1, "intervals", family, str(n), scheme), LAWS[family]
    b10, missed, warned = float(law.ppf(0.1)), [], []
    truths = [*PARAMETERS[family].values(), mean_of(law), *law.ppf(QUANTILES), 0.9]
    for _ in range(trials):
        sample = EVERY_SCHEME[scheme](rng, law, n)
        if scheme in MEANS:
            sample = sample.in_units_of(MEANS[scheme] / mean_of(law))
        fit, fitted = fit_family(FAMILIES[family], Prepared.from_sample(sample))
        if fitted:
            fit = limits_of(fitted, CONFIDENCE).added_to(fit, QUANTILES, [b10])
            found = [(fit.intervals or {}).get(name) for name in PARAMETERS[family]]
            found += [fit.mean_interval, *fit.quantiles.values(), *fit.survival.values()]
            missed.append([_sides_missed(*pair) for pair in zip(found, truths, strict=True)])
            warned.append(fit.rough_limits)
    parameters, others = np.split(np.mean(missed, axis=0), [len(PARAMETERS[family])])
    return np.vstack([parameters.max(axis=0), others]), np.mean(warned)


def _sides_missed(limits, truth):
    if limits is None:
        return False, False
    lower, upper = (np.inf if x is None else x for x in (limits.lower, limits.upper))
    return lower > truth, upper < truth


@np.errstate(all="ignore")
def ratio_rejections(law, n, scheme, trials):
    """Return how often the likelihood ratio rejects the exponential within the Weibull."""
    rng, found = stream(1, "ratio", str(n), scheme), []
    for _ in range(trials):
        data = Prepared.from_sample(EVERY_SCHEME[scheme](rng, law, n))
        fits = (fit_family(FAMILIES[name], data)[0] for name in ("weibull", "exponential"))
        found.append(likelihood_ratio_p(*fits))
    return np.mean([p <= LEVEL for p in found if p is not None])


def write_rounding(trials):
    few = trials // 5
    with StudyPage(
        "mixed-rounding", "Books that mix their rounding", "calibration rounding"
    ) as page:
        page.text("Each entry has one of these steps. The table gives the percentage at each.")
        page.header("Mix", *(f"{step} min" for step in books.STEPS_MIN))
        for name, shares in books.MIXES.items():
            page.row(name, *(f"{100 * share:.0f}" for share in shares))
        page.text(
            "The records go through a run's timeline, its search for the steps and its test. "
            "The tables give the percentage of books in which the exponential is rejected at 5%: "
            f"of {trials} where it is true, and of {few} for each power."
        )
        sizes, worst = (15, 73, 200), 0
        tables = {
            name: (partial(books.mixed_book, habit), books.MIXES, (45, 150), sizes)
            for name, habit in books.HABITS.items()
        }
        for name, habit in books.OTHER_HABITS.items():
            tables[name] = (partial(books.mixed_book, habit), ["Even"], [45], sizes)
        tables["A column, in `faultbook fit`"] = (books.mixed_column, ["Even"], [45], sizes)
        for title, (scheme_of, *cells) in tables.items():
            page.text(f"## {title}")
            page.header(
                "Mix", "Mean, min", "n", "False rejections", "Power: Weibull 1.5", "Lognormal 1.2"
            )
            for mix, mean, n in product(*cells):
                test = partial(rejections, "exponential", n=n, scheme=scheme_of(mix, mean))
                found = [
                    test(law=law, trials=count, name=f"{title} {mix} {mean}")[0]
                    for law, count in ((LAWS["exponential"], trials), (WEAR, few), (LONG_TAIL, few))
                ]
                page.row(mix, mean, n, *map(percent, found))
                worst = max(worst, found[0])
        page.text(f"The highest rate of false rejections is {percent(worst)}%.")
        _write_choices(page, few)


def _write_choices(page, trials):
    page.text("## The distribution that is chosen")
    page.text(
        f"Each row has {trials} books of 200 lognormal repairs with σ 1.2 and a mean of 45 minutes."
        " It gives the percentage in which each family is chosen, and the median of the fitted σ."
    )
    page.header("Book", *FAMILIES, "σ")
    schemes = {"Clock times, all to 5 minutes": rounded(SCHEMES["Exact"], 45, "clock")}
    for (name, habit), mix in product(books.HABITS.items(), ("Mostly fine", "Even")):
        schemes[f"{name}, {mix.lower()}"] = books.mixed_book(habit, mix, 45)
    options = {"samples": SAMPLES, "significance": LEVEL, "confidence": CONFIDENCE, "plot": False}
    for name, scheme in schemes.items():
        rngs = (stream(1, name, str(trial)) for trial in range(trials))
        studies = [study_laws(scheme(rng, LONG_TAIL, 200), rng, **options) for rng in rngs]
        chosen = Counter(study.chosen for study in studies)
        sigma = np.median([study.families["lognormal"].parameters["sigma"] for study in studies])
        page.row(name, *(percent(chosen[family] / trials) for family in FAMILIES), f"{sigma:.2f}")


def write_censoring(trials):
    title = "Fleets, inspections and late entry"
    with StudyPage("censored-tests", title, "calibration censoring") as page:
        page.text(
            f"The percentage of samples in which the true distribution is rejected at 5%, of "
            f"{trials} for the exponential and {trials // 2} for the others. {TRUE_LAWS}"
        )
        cells = [(name, 600) for name in FLEETS] + [(name, 120) for name in OBSERVED_IN_PART]
        page.header("Sample", "n", *LAWS)
        for scheme, n in cells:
            counts = {name: trials if name == "exponential" else trials // 2 for name in LAWS}
            found = (false_rejections(name, n, scheme, count)[0] for name, count in counts.items())
            page.row(scheme, n, *map(percent, found))
        page.text(
            f"The percentage of {trials // 2} samples in which wear is found, when the truth is a "
            "Weibull with shape 2.5. The likelihood ratio is the best test for that alone."
        )
        page.header("Sample", "n", "The test that decides", "Likelihood ratio")
        wear, count = stats.weibull_min(2.5), trials // 2
        for scheme, n in cells:
            ours = rejections("exponential", wear, n, EVERY_SCHEME[scheme], count, name=scheme)[0]
            page.row(scheme, n, percent(ours), percent(ratio_rejections(wear, n, scheme, count)))


def write_tests(trials):
    with StudyPage("tests-of-fit", "The tests of fit", "calibration tests") as page:
        page.text(
            f"The percentage of {trials} samples in which the true distribution is rejected at 5%. "
            f"{TRUE_LAWS} Rounding is to five minutes, unless a row names it: `faultbook fit` must "
            "then find it. Each column names the distribution and the size of the sample."
        )
        page.header("Sample", *(f"{family}, {n}" for family, n in COLUMNS))
        found = {}
        for scheme in SCHEMES | DETECTED:
            found[scheme] = np.array([false_rejections(*x, scheme, trials) for x in COLUMNS])
            page.row(scheme, *map(percent, found[scheme][:, 0]))
        page.text("The highest of each row, for the tests that do not decide:")
        page.header("Sample", *TESTS[1:])
        for scheme, cells in found.items():
            page.row(scheme, *map(percent, np.fmax.reduce(cells[:, 1:])))
        page.text("Samples of 5,000:")
        page.header("Sample", "exponential", "weibull")
        for scheme in ("Exact", "30% censored", *list(SCHEMES)[-2:]):
            cells = (false_rejections(name, 5000, scheme, trials)[0] for name in list(LAWS)[:2])
            page.row(scheme, *map(percent, cells))
        _write_usual_tests(page, trials)
        page.text(
            f"## Power\n\nThe percentage of {trials // 2} samples in which the exponential is "
            "rejected. The clock times are the same samples, with a mean of 150 minutes."
        )
        page.header("True distribution", "n", "SciPy's Anderson-Darling", "Ours", "Clock times")
        for name, n in product(ALTERNATIVES, (16, 73)):
            page.row(name, n, *map(percent, powers(name, n, trials // 2)))


def _write_usual_tests(page, trials):
    rng, found, zeros_min = stream(1, "usual"), [], (1, 0.01)
    for time in rng.exponential(30, (trials, 73)):
        by_table = stats.kstest(time, stats.expon.cdf, (0, time.mean())).pvalue
        # The statistic takes logarithms, so something must stand for a 0.
        typed = (np.maximum(np.round(time / STEP_MIN) * STEP_MIN, zero) for zero in zeros_min)
        as_exact = [p_values("exponential", Sample(book, book > 0), rng)[0] for book in typed]
        found.append([by_table, *as_exact])
    page.text("Two usual ways to test 73 exponential repairs with a mean of 30 minutes:")
    page.header("Test", "False rejections")
    names = ["Kolmogorov-Smirnov by its table, exact times"]
    names += [f"Rounded times taken as exact, 0 as {zero} min" for zero in zeros_min]
    for name, share in zip(names, np.mean(np.array(found) <= LEVEL, axis=0), strict=True):
        page.row(name, percent(share))


def write_limits(trials):
    cells = [(5, "Exact"), (16, "Exact"), (25, "Exact"), (73, "30% censored")]
    cells += [(73, "Clock times, mean 30 min"), (73, "Mixed clock times")]
    cells += [(73, "90% censored at one time"), (600, "One in 30 failed, all of one age")]
    cells += [(73, scheme) for scheme in (*OWN_INSPECTIONS, "Inspected together", "Late entry")]
    cells += [(120, "Late entry, none seen young")]
    with StudyPage(
        "distribution-limits", "Limits of the distributions", "calibration limits"
    ) as page:
        page.text(
            f"The percentage of {trials} samples in which a limit of a 90% interval is on the "
            "wrong side of the truth, where 5% is stated. Each figure is the worst of the five "
            f"distributions. {TRUE_LAWS} The chance of lasting is taken at the true B10 life. "
            "The last column is the least share of fits, among the four with a shape, that warn "
            "that their limits are rough. Samples with no estimate are left out."
        )
        page.header("Sample", "n", "Limit", *QUANTITIES, "Warned")
        for n, scheme in cells:
            found = [misses(family, n, scheme, trials) for family in LAWS]
            worst = np.max([missed for missed, _ in found], axis=0)
            warned = min(share for _, share in found[1:])
            for side, shares in zip(("lower", "upper"), worst.T, strict=True):
                page.row(scheme, n, side, *map(percent, shares), percent(warned))


PARTS = {
    "rounding": write_rounding,
    "censoring": write_censoring,
    "tests": write_tests,
    "limits": write_limits,
}
TRIALS = {"rounding": 500, "censoring": 500, "tests": 200, "limits": 1000}


def main(part=None, trials=None):
    for name in [part] if part else PARTS:
        PARTS[name](int(trials or TRIALS[name]))


if __name__ == "__main__":
    main(*sys.argv[1:])
