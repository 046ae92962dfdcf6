"""The readable output of `faultbook fit`."""

import textwrap
from collections.abc import Iterator, Sequence

from faultbook.fit.distributions.durations import CONFIDENCE, SIGNIFICANCE
from faultbook.messages.terminal import say, say_table
from faultbook.results.laws import FamilyFit, FitTest, LawStudy, Pearson

_STATUSES = {
    "no_data": "there are no durations",
    "all_censored": "no duration has ended",
    "too_few_events": "too few durations",
    "all_equal": "all the ended durations are equal",
    "no_finite_estimate": "these durations give no finite estimate",
    "failed": "the fit did not converge",
}
_KEY = (
    "A-D: Anderson-Darling, which decides. K-S: Kolmogorov-Smirnov. CvM: Cramér-von Mises. "
    "LR: likelihood ratio, which tests the exponential within that law."
)


def say_study(study: LawStudy, name: str, *, detected: bool, marked: bool, zeros: bool) -> None:
    """`marked`: an event column was given. `zeros`: some ended duration is 0."""
    count = f"{study.n} duration{'s' if study.n != 1 else ''}"
    ended = f"{study.events} ended, {study.censored} censored"
    _say_text(f"{name}: {count}, {ended if marked else 'all taken as ended (see --event)'}.")
    _say_text(_rounding(study.resolution, detected))
    if zeros and not study.resolution:
        _say_text("No law gives an exact 0. If the durations were rounded, give --resolution.")
    say()
    _say_text(_conclusion(study))
    if not study.ranking:
        return
    fits = {family: study.families[family] for family in study.ranking}
    _say_table(
        "Laws, best AICc first",
        ("law", "mean", "log-likelihood", "AICc", f"at {SIGNIFICANCE:.0%}"),
        [_summary(family, fit) for family, fit in fits.items()],
    )
    for family, fit in study.families.items():
        if fit.status != "ok":
            say(f"{family}: {_STATUSES[fit.status]} ({fit.status})")
    _say_table(
        "Parameters",
        ("law", "parameter", "estimate", f"{CONFIDENCE:.0%} interval"),
        [row for family, fit in fits.items() for row in _parameters(family, fit)],
    )
    if tests := [row for family, fit in fits.items() for row in _tests(family, fit)]:
        _say_table("Tests", ("law", "", "A-D", "K-S", "CvM", "chi-square", "LR"), tests)
        _say_text(_KEY)
    for family, fit in fits.items():
        if fit.pearson and family in ("exponential", study.chosen):
            _say_cells(family, fit.pearson)


def _rounding(step: float, detected: bool) -> str:
    taken = f"Taken as rounded to the nearest {step:.6g}" if step else "Taken as exact"
    return taken + (", judging by the values (see --resolution)." if detected else ".")


def _conclusion(study: LawStudy) -> str:
    exponential = study.families["exponential"]
    if study.conclusion == "no_estimate":
        return f"No law can be fitted: {_STATUSES[exponential.status]} ({exponential.status})."
    if exponential.p_value is None:
        return "Too few to tell which law holds: no test can be made."
    test = f"(Anderson-Darling p = {_p(exponential.p_value)})"
    text = {
        "too_few_to_tell": f"Too few to tell which law holds. The exponential is kept {test}.",
        "exponential_kept": f"The exponential law is kept {test}.",
        "exponential_rejected": f"The exponential law is rejected {test}. "
        f"The best law that passes the test is the {study.chosen}.",
        "no_family_fits": f"The exponential law is rejected {test}, and no other passes the test. "
        f"The nearest is the {study.chosen}.",
    }[study.conclusion]
    if power := study.power:
        chance = "over 99%" if power.power > 0.99 else f"about {power.power:.0%}"
        text += (
            f" If the true law were Weibull with shape {power.shape:g},"
            f" the test would notice with a chance of {chance}."
        )
    return text


def _summary(family: str, fit: FamilyFit) -> tuple[str, ...]:
    verdict = "not tested"
    if fit.p_value is not None:
        verdict = "rejected" if fit.p_value <= SIGNIFICANCE else "not rejected"
    mean = "infinite" if fit.mean is None else f"{fit.mean:.5g}"
    aicc = "-" if fit.aicc is None else f"{fit.aicc:.2f}"
    return family, mean, f"{fit.log_likelihood:.2f}", aicc, verdict


def _parameters(family: str, fit: FamilyFit) -> Iterator[tuple[str, ...]]:
    for place, (name, value) in enumerate((fit.parameters or {}).items()):
        limits = (fit.intervals or {}).get(name)
        interval = f"{limits.lower:.4g} to {limits.upper:.4g}" if limits else "unbounded"
        yield "" if place else family, name, f"{value:.5g}", interval


def _tests(family: str, fit: FamilyFit) -> Iterator[tuple[str, ...]]:
    tests: tuple[FitTest | Pearson | None, ...]
    tests = (fit.anderson_darling, fit.kolmogorov_smirnov, fit.cramer_von_mises, fit.pearson)
    if any(tests):
        ratio = "" if fit.likelihood_ratio_p is None else _p(fit.likelihood_ratio_p)
        yield family, "p-value", *(_p(test.p_value) if test else "-" for test in tests), ratio
        yield "", "statistic", *(f"{test.statistic:.4g}" if test else "-" for test in tests), ""


def _say_cells(family: str, test: Pearson) -> None:
    edges = [f"{edge:.5g}" for edge in test.edges]
    cells = zip(edges, [*edges[1:], "and over"], test.observed, test.expected, strict=True)
    _say_table(
        f"Chi-square, {family}: {test.statistic:.4g}, df = {test.degrees_of_freedom}",
        ("from", "to", "observed", "expected"),
        [(low, high, f"{seen:.0f}", f"{expected:.2f}") for low, high, seen, expected in cells],
    )


def _p(value: float) -> str:
    return "<0.001" if value < 0.001 else f"{value:.3f}"


def _say_text(text: str) -> None:
    say(textwrap.fill(text, 80, break_on_hyphens=False))


def _say_table(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    say(f"\n{title}")
    say_table(header, rows)
