"""The readable output of `faultbook fit`."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from faultbook.fit.distributions.durations import CONFIDENCE, SIGNIFICANCE, Direction
from faultbook.messages.terminal import say, say_table, words
from faultbook.results.common import Estimate, OpenEstimate
from faultbook.results.laws import (
    FamilyFit,
    FamilyName,
    FitTest,
    GroupStudies,
    GroupTest,
    LawStudy,
    Pearson,
)

_Row = tuple[str, ...]
_WIDTH = 80
_LARGEST_IN_FULL = 1e9  # a fleet's hours read better as 96260 than as 9.626e+04
_MOST_GROUPS_IN_FULL = 6
# Beside a figure, each with a note under the tables.
_SIGNS = {"extrapolated": "*", "rejected": "!", "rough": "~"}


@dataclass(frozen=True)
class SampleFacts:
    """What the command knows of a sample that its study does not say."""

    name: str
    marked: bool  # something says which durations ended
    in_hours: bool
    rounded: Direction
    step_given: bool


def say_result(result: LawStudy | GroupStudies, facts: SampleFacts) -> None:
    """Print a study, or those of some groups and then their comparison."""
    if isinstance(result, LawStudy):
        _say_study(result, facts)
        return
    in_full = len(result.groups) <= _MOST_GROUPS_IN_FULL
    for number, (group, study) in enumerate(result.groups.items() if in_full else ()):
        if number:
            say("\n" + "=" * _WIDTH + "\n")
        _say_study(study, replace(facts, name=f"{facts.name}, {group}"))
    if len(result.groups) > 1:
        _say_comparison(result, facts)
    if not in_full:
        _say_text(_text("groups.only_summary"))


def _say_study(study: LawStudy, facts: SampleFacts) -> None:
    size = "size" if facts.marked else "size_unmarked"
    _say_text(_text(size, name=facts.name, n=study.n, ended=study.events, open=study.censored))
    for sentence in _describe_rounding(study, facts):
        _say_text(sentence)
    say()
    _say_text(_describe_conclusion(study))
    fits = {name: study.families[name] for name in study.ranking or ["exponential"]}
    level = _percent(study.confidence or CONFIDENCE)
    if study.ranking:
        _say_table("fits", [_summary_row(name, fit) for name, fit in fits.items()])
        for name, fit in study.families.items():
            if fit.status != "ok":
                say(f"{name}: {_describe_status(fit)}")
    estimates: dict[str, list[_Row]] = {
        "parameters": [],
        "mean": [],
        "quantiles": [],
        "survival": [],
    }
    for name, fit in fits.items():
        estimates["parameters"] += _parameter_rows(name, fit)
        if fit.mean_interval:
            estimates["mean"].append((name, *_figure_cells(fit, "mean", fit.mean_interval)))
        estimates["quantiles"] += _keyed_rows(name, fit, "quantiles", fit.quantiles)
        estimates["survival"] += _keyed_rows(name, fit, "survival", fit.survival)
    for key, rows in estimates.items():
        _say_table(key, rows, confidence=level)
    _say_signs([row for rows in estimates.values() for row in rows])
    tests = [row for name, fit in fits.items() for row in _test_rows(name, fit)]
    if tests:
        _say_table("tests", tests)
        _say_text(_text("tests_key"))
    for name, fit in fits.items():
        if fit.pearson and name in ("exponential", study.chosen):
            _say_cells(name, fit.pearson)


def _describe_rounding(study: LawStudy, facts: SampleFacts) -> Iterator[str]:
    def length(step: float) -> str:
        if not facts.in_hours:
            return f"{step:.6g}"
        unit, per_hour = ("h", 1) if step > 1 else ("min", 60) if step > 0.016 else ("s", 3600)
        return _text(f"step_in.{unit}", step=f"{per_hour * step:.6g}")

    in_intervals = study.untested or (study.plot and study.plot.estimator == "turnbull")
    if not study.events or in_intervals:
        return
    if study.steps:
        steps = (
            _text("step_share", step=length(found.step), share=f"{found.share:.0%}")
            for found in study.steps
        )
        yield _text("mixed_steps", steps=", ".join(steps))
        if facts.rounded != "nearest":
            yield _text(f"mixed_direction.{facts.rounded}")
        return
    taken = _text("exact")
    if study.resolution:
        taken = _text(f"rounded.{facts.rounded}", step=length(study.resolution))
    yield _text("given" if facts.step_given else "detected", taken=taken)
    has_zero = study.plot is not None and study.plot.survival.x[0] == 0
    if has_zero and not study.resolution and len(study.ranking) < len(study.families):
        yield _text("exact_zero")


def _describe_conclusion(study: LawStudy) -> str:
    exponential = study.families["exponential"]
    if study.conclusion == "no_estimate":
        text = _text("conclusion.no_estimate", why=_describe_status(exponential))
        limits = (exponential.intervals or {}).get("rate")
        if limits:
            rate, mean = _number(limits.upper, 4), _number(1 / limits.upper, 5)
            confidence = _percent((1 + (study.confidence or CONFIDENCE)) / 2)
            text += " " + _text("no_failure", rate=rate, mean=mean, confidence=confidence)
        return text
    chosen = words(f"report.family.{study.chosen}")
    if study.untested:
        return _text("conclusion.not_tested", chosen=chosen)
    if exponential.deciding_p is None:
        return _text("conclusion.no_test")
    key = "too_coarse" if study.too_coarse else study.conclusion
    text = _text(f"conclusion.{key}", p=_p_value(exponential.deciding_p), chosen=chosen)
    if study.power:
        chance = study.power.power
        how = "power_high" if chance > 0.99 else "power_low" if chance < 0.01 else "power"
        text += " " + _text(how, shape=f"{study.power.shape:g}", chance=f"{chance:.0%}")
    return text


def _describe_status(fit: FamilyFit) -> str:
    return f"{_text(f'status.{fit.status}')} ({fit.status})"


def _summary_row(family: str, fit: FamilyFit) -> _Row:
    verdict = {None: "not_tested", True: "rejected", False: "not_rejected"}[fit.rejected]
    aicc = "-" if fit.aicc is None else f"{fit.aicc:.2f}"
    p_value = "-" if fit.deciding_p is None else _p_value(fit.deciding_p)
    return family, f"{fit.log_likelihood:.2f}", aicc, p_value, _text(verdict)


def _parameter_rows(family: str, fit: FamilyFit) -> Iterator[_Row]:
    for place, (name, value) in enumerate((fit.parameters or {}).items()):
        limits, error = (fit.intervals or {}).get(name), (fit.standard_errors or {}).get(name)
        interval = _interval(fit, limits) if limits else _text("unbounded")
        yield "" if place else family, name, _number(value, 5), _number(error, 3), interval


def _keyed_rows(
    family: FamilyName,
    fit: FamilyFit,
    table: str,
    figures: Mapping[str, Estimate | OpenEstimate] | None,
) -> Iterator[_Row]:
    for place, (key, found) in enumerate((figures or {}).items()):
        yield "" if place else family, key, *_figure_cells(fit, f"{table}.{key}", found)


def _figure_cells(fit: FamilyFit, name: str, found: Estimate | OpenEstimate) -> tuple[str, str]:
    """Write a figure and its interval, each with the signs of what it rests on."""
    signs = _SIGNS["extrapolated"] * (name in (fit.extrapolated or ()))
    signs += _SIGNS["rejected"] * bool(fit.rejected)
    return f"{_number(found.value, 5)} {signs}".strip(), _interval(fit, found)


def _say_signs(rows: Sequence[_Row]) -> None:
    """Explain the signs that stand in the last two cells of some row."""
    cells = " ".join(cell for row in rows for cell in row[-2:])
    for key, sign in _SIGNS.items():
        if sign in cells:
            _say_text(f"{sign} {_text(f'sign.{key}')}")


def _test_rows(family: str, fit: FamilyFit) -> Iterator[_Row]:
    tests: tuple[FitTest | Pearson | None, ...]
    tests = (fit.anderson_darling, fit.kolmogorov_smirnov, fit.cramer_von_mises, fit.pearson)
    ratio = "" if fit.likelihood_ratio_p is None else _p_value(fit.likelihood_ratio_p)
    if any(tests) or ratio:
        yield family, _text("p_value"), *(_p_value(t.p_value) if t else "-" for t in tests), ratio
    if any(tests):
        yield "", _text("statistic"), *(f"{t.statistic:.4g}" if t else "-" for t in tests), ""


def _say_cells(family: str, test: Pearson) -> None:
    edges = [_number(edge, 5) for edge in test.edges]
    cells = zip(edges, [*edges[1:], _text("and_over")], test.observed, test.expected, strict=True)
    rows = [(low, high, f"{seen:.10g}", f"{expected:.2f}") for low, high, seen, expected in cells]
    statistic = f"{test.statistic:.4g}"
    _say_table("cells", rows, family=family, statistic=statistic, freedom=test.degrees_of_freedom)


def _say_comparison(result: GroupStudies, facts: SampleFacts) -> None:
    rows, level = [], CONFIDENCE
    for group, study in result.groups.items():
        fit, level = study.families[study.chosen or "exponential"], study.confidence or level
        mean = _figure_cells(fit, "mean", fit.mean_interval) if fit.mean_interval else ("-", "-")
        rows.append((group, str(study.n), str(study.events), study.chosen or "-", *mean))
    _say_table("groups", rows, name=facts.name, confidence=_percent(level))
    _say_signs(rows)
    say()
    if not result.tests:
        _say_text(_text("groups.no_test"))
        return
    deciding, *_ = result.tests
    _say_text(_text("groups.differ" if deciding.p_value <= SIGNIFICANCE else "groups.not_shown"))
    for test in result.tests:
        _say_text(_describe_group_test(test))


def _describe_group_test(test: GroupTest) -> str:
    return _text(
        f"groups.{test.test}",
        family=words(f"report.family.{test.family}") if test.family else "",
        statistic=f"{test.statistic:.4g}",
        freedom=test.degrees_of_freedom,
        p=_p_value(test.p_value),
    )


def _interval(fit: FamilyFit, limits: Estimate | OpenEstimate) -> str:
    text = _text("interval", lower=_number(limits.lower, 4), upper=_number(limits.upper, 4))
    return f"{text} {_SIGNS['rough']}" if fit.rough_limits else text


def _number(value: float | None, digits: int) -> str:
    if value is None:
        return _text("infinite")
    # A chance just short of 1 must not read as certainty.
    while value < 1 and float(f"{value:.{digits}g}") == 1:
        digits += 2
    text = f"{value:.{digits}g}"
    return f"{float(text):.0f}" if 10**digits <= float(text) < _LARGEST_IN_FULL else text


def _p_value(value: float) -> str:
    return "<0.001" if value < 0.001 else f"{value:.3f}"


def _percent(share: float) -> str:
    return f"{100 * share:.6g}%"


def _text(key: str, /, **args: str | int) -> str:
    return words(f"fit_command.{key}", **args)


def _say_text(text: str) -> None:
    say(textwrap.fill(text, _WIDTH, break_on_hyphens=False))


def _say_table(key: str, rows: Sequence[_Row], **args: str | int) -> None:
    if rows:
        say("\n" + _text(f"table.{key}.title", **args))
        columns = _text(f"table.{key}.columns", significance=_percent(SIGNIFICANCE), **args)
        say_table(columns.split(";"), rows)
