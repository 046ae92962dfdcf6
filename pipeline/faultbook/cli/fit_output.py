"""The readable output of `faultbook fit`."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence

from faultbook.fit.distributions.durations import CONFIDENCE, SIGNIFICANCE
from faultbook.messages.terminal import say, say_table, words
from faultbook.results.common import Estimate, OpenEstimate
from faultbook.results.laws import FamilyFit, FamilyName, FitTest, LawStudy, Pearson
from faultbook.workspace.durations_file import Durations

_Fits = Mapping[FamilyName, FamilyFit]


def say_study(study: LawStudy, durations: Durations, *, detected: bool) -> None:
    """`detected`: the resolution was not given."""
    size = "size" if durations.marked else "size_unmarked"
    _say_text(_text(size, name=durations.name, n=study.n, ended=study.events, open=study.censored))
    if study.events and study.untested != "intervals":
        taken = _text("rounded", step=f"{study.resolution:.6g}") if study.resolution else None
        _say_text(_text("detected" if detected else "given", taken=taken or _text("exact")))
    if study.mixed_precision:
        _say_text(_text("mixed_precision"))
    zeros = (durations.columns["durations"].values == 0).any() and study.untested != "intervals"
    if zeros and not study.resolution and len(study.ranking) < len(study.families):
        _say_text(_text("exact_zero"))
    say()
    _say_text(_conclusion(study))
    fits = {name: study.families[name] for name in study.ranking or ["exponential"]}
    if study.ranking:
        _say_fits(study, fits)
    _say_limits("quantiles", {name: fit.quantiles for name, fit in fits.items()})
    _say_limits("survival", {name: fit.survival for name, fit in fits.items()})
    if tests := [row for name, fit in fits.items() for row in _tests(name, fit)]:
        _say_table("tests", tests)
        _say_text(_text("tests_key"))
    for name, fit in fits.items():
        if fit.pearson and name in ("exponential", study.chosen):
            _say_cells(name, fit.pearson)


def _conclusion(study: LawStudy) -> str:
    exponential = study.families["exponential"]
    if study.conclusion == "no_estimate":
        text = _text("conclusion.no_estimate", why=_status(exponential))
        if limits := (exponential.intervals or {}).get("rate"):
            rate, mean = f"{limits.upper:.4g}", f"{1 / limits.upper:.5g}"
            confidence = f"{(1 + CONFIDENCE) / 2:.0%}"
            text += " " + _text("no_failure", rate=rate, mean=mean, confidence=confidence)
        return text
    if study.untested:
        text = _text(f"conclusion.{study.untested}")
        return f"{text} {_text('conclusion.not_tested', chosen=str(study.chosen))}"
    if exponential.p_value is None:
        return _text("conclusion.no_test")
    p_value = _p(exponential.p_value)
    text = _text(f"conclusion.{study.conclusion}", p=p_value, chosen=str(study.chosen))
    if power := study.power:
        key, chance = "power_high" if power.power > 0.99 else "power", f"{power.power:.0%}"
        text += " " + _text(key, shape=f"{power.shape:g}", chance=chance)
    return text


def _status(fit: FamilyFit) -> str:
    return f"{_text(f'status.{fit.status}')} ({fit.status})"


def _say_fits(study: LawStudy, fits: _Fits) -> None:
    _say_table("fits", [_summary(name, fit) for name, fit in fits.items()])
    for name, fit in study.families.items():
        if fit.status != "ok":
            say(f"{name}: {_status(fit)}")
    _say_table("parameters", [row for name, fit in fits.items() for row in _parameters(name, fit)])


def _summary(family: str, fit: FamilyFit) -> tuple[str, ...]:
    verdict = "not_tested"
    if fit.p_value is not None:
        verdict = "rejected" if fit.p_value <= SIGNIFICANCE else "not_rejected"
    aicc = "-" if fit.aicc is None else f"{fit.aicc:.2f}"
    return family, _number(fit.mean, 5), f"{fit.log_likelihood:.2f}", aicc, _text(verdict)


def _parameters(family: str, fit: FamilyFit) -> Iterator[tuple[str, ...]]:
    for place, (name, value) in enumerate((fit.parameters or {}).items()):
        limits = (fit.intervals or {}).get(name)
        interval = _interval(limits) if limits else _text("unbounded")
        yield "" if place else family, name, f"{value:.5g}", interval


def _say_limits(
    table: str, figures: Mapping[FamilyName, Mapping[str, Estimate | OpenEstimate] | None]
) -> None:
    rows = [
        ("" if place else family, key, _number(found.value, 5), _interval(found))
        for family, own in figures.items()
        for place, (key, found) in enumerate((own or {}).items())
    ]
    if rows:
        _say_table(table, rows)


def _tests(family: str, fit: FamilyFit) -> Iterator[tuple[str, ...]]:
    tests: tuple[FitTest | Pearson | None, ...]
    tests = (fit.anderson_darling, fit.kolmogorov_smirnov, fit.cramer_von_mises, fit.pearson)
    ratio = "" if fit.likelihood_ratio_p is None else _p(fit.likelihood_ratio_p)
    if any(tests) or ratio:
        yield family, _text("p_value"), *(_p(t.p_value) if t else "-" for t in tests), ratio
    if any(tests):
        yield "", _text("statistic"), *(f"{t.statistic:.4g}" if t else "-" for t in tests), ""


def _say_cells(family: str, test: Pearson) -> None:
    edges = [f"{edge:.5g}" for edge in test.edges]
    cells = zip(edges, [*edges[1:], _text("and_over")], test.observed, test.expected, strict=True)
    rows = [(low, high, f"{seen:.10g}", f"{expected:.2f}") for low, high, seen, expected in cells]
    statistic = f"{test.statistic:.4g}"
    _say_table("cells", rows, family=family, statistic=statistic, freedom=test.degrees_of_freedom)


def _interval(limits: Estimate | OpenEstimate) -> str:
    return _text("interval", lower=_number(limits.lower, 4), upper=_number(limits.upper, 4))


def _number(value: float | None, digits: int) -> str:
    if value is None:
        return _text("infinite")
    # A chance just short of 1 must not read as certainty.
    while value < 1 and float(f"{value:.{digits}g}") == 1:
        digits += 2
    return f"{value:.{digits}g}"


def _p(value: float) -> str:
    return "<0.001" if value < 0.001 else f"{value:.3f}"


def _text(key: str, /, **args: str | int) -> str:
    return words(f"fit_command.{key}", **args)


def _say_text(text: str) -> None:
    say(textwrap.fill(text, 80, break_on_hyphens=False))


def _say_table(key: str, rows: Sequence[Sequence[str]], **args: str | int) -> None:
    levels = {"significance": f"{SIGNIFICANCE:.0%}", "confidence": f"{CONFIDENCE:.0%}"}
    say("\n" + _text(f"table.{key}.title", **args))
    say_table(_text(f"table.{key}.columns", **levels).split(";"), rows)
