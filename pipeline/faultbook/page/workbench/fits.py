"""A study of durations as sentences, tables and figures."""

from collections.abc import Iterator
from math import inf

from faultbook.messages.catalogue import catalogue
from faultbook.page.wording import language, say, word
from faultbook.page.workbench.result import (
    ResultCell,
    ResultTable,
    WorkbenchResult,
    WrittenNumber,
    number_cell,
)
from faultbook.page.workbench.samples import StudiedSample
from faultbook.report.locale import Locale
from faultbook.results.laws import FamilyFit, FamilyName, LawStudy
from faultbook.workspace.plotting import study_drawings

_SMALLEST_P = 0.001


def result_of_study(sample: StudiedSample) -> WorkbenchResult:
    tables = [_tests_table(sample), _parameters_table(sample), *_pearson_tables(sample.study)]
    drawings = study_drawings(sample.study, sample.title, sample.unit)
    for family in set(sample.study.ranking) - {sample.study.chosen}:
        del drawings[f"paper_{family}"]  # each takes time to draw
    return WorkbenchResult(
        title=sample.title,
        sentences=list(_conclusions(sample)),
        cautions=sample.cautions,
        tables=[table for table in tables if table.rows],
        drawings={name.replace("_", "-"): drawing for name, drawing in drawings.items()},
        invented=sample.invented,
    )


def _conclusions(sample: StudiedSample) -> Iterator[str]:
    study, locale = sample.study, Locale(language())
    conclusion = "too_coarse" if study.too_coarse else study.conclusion
    yield _say("conclusion", conclusion=word(f"report.conclusion.{conclusion}"))
    deciding_p = study.families["exponential"].deciding_p
    if deciding_p is not None:
        yield _say("deciding_p", p=locale.number(deciding_p, 2))
    if study.conclusion in ("exponential_rejected", "no_family_fits") and study.chosen:
        yield _say(study.conclusion, family=_family_name(study.chosen))
    if study.conclusion == "exponential_kept":
        yield _say("not_proof")
    if study.conclusion == "exponential_kept" and (power := study.power):
        chance = locale.percent(power.power, 2)
        yield _say("power", shape=locale.number(power.shape), chance=chance)
    counts = {name: locale.count(getattr(study, name)) for name in ("n", "events", "censored")}
    yield _say("size", **counts)
    if study.steps:
        steps = "; ".join(locale.number(found.step) for found in study.steps)
        yield _say("mixed_steps", steps=f"{steps} {sample.unit}".strip())
    elif study.resolution:
        yield _say("rounded", step=f"{locale.number(study.resolution)} {sample.unit}".strip())
    if sample.unit:
        yield _say("unit_is", unit=sample.unit)


def _tests_table(sample: StudiedSample) -> ResultTable:
    study = sample.study
    rows = []
    for family in dict.fromkeys([*study.ranking, *study.families]):
        fit = study.families[family]
        tests = (fit.anderson_darling, fit.kolmogorov_smirnov, fit.cramer_von_mises, fit.pearson)
        aicc_digits = len(f"{abs(fit.aicc or 0):.0f}") + 1
        rows.append(
            [
                *(_family_name(family), _test_outcome(fit, sample.significance)),
                *(number_cell(fit.mean), number_cell(fit.aicc, aicc_digits)),
                *(_p_value_cell(test.p_value) if test else "–" for test in tests),
            ]
        )
    level = Locale(language()).percent(sample.significance)
    heads = _say("tests.heads", level=level).split(";")
    return ResultTable(_say("tests.title"), heads, rows, 2, _say("tests.note"))


def _test_outcome(fit: FamilyFit, significance: float) -> str:
    if fit.verdict_p is None:
        return word(f"report.fit_status.{fit.status}")
    return _say("rejected" if fit.verdict_p <= significance else "not_rejected")


def _parameters_table(sample: StudiedSample) -> ResultTable:
    rows = []
    for family in sample.study.ranking:
        fit = sample.study.families[family]
        for name, value in (fit.parameters or {}).items():
            limits = (fit.intervals or {}).get(name)
            numbers = (value, limits.lower, limits.upper) if limits else (value, None, None)
            label = catalogue(language()).get(f"page.workbench.fits.parameter.{name}", name)
            if fit.rough_limits:
                label = _say("rough_limits", parameter=label)
            rows.append([_family_name(family), label, *map(number_cell, numbers)])
    level = Locale(language()).percent(sample.confidence)
    heads = _say("parameters.heads", level=level).split(";")
    return ResultTable(_say("parameters.title"), heads, rows, 2)


def _pearson_tables(study: LawStudy) -> Iterator[ResultTable]:
    """Yield the observed and expected counts, for the exponential and the chosen distribution."""
    for family, fit in study.families.items():
        if family in ("exponential", study.chosen) and (test := fit.pearson):
            cells = zip(
                test.edges, [*test.edges[1:], inf], test.observed, test.expected, strict=True
            )
            rows = [[number_cell(value) for value in cell] for cell in cells]
            title = _say("pearson.title", family=_family_name(family))
            statistic = str(number_cell(test.statistic))
            note = _say("pearson.note", statistic=statistic, freedom=test.degrees_of_freedom)
            yield ResultTable(title, _say("pearson.heads").split(";"), rows, 0, note)


def _p_value_cell(p_value: float) -> ResultCell:
    if p_value < _SMALLEST_P:
        return WrittenNumber(p_value, f"< {number_cell(_SMALLEST_P)}")
    return number_cell(p_value, 3)


def _family_name(family: FamilyName) -> str:
    return word(f"report.family.{family}")


def _say(key: str, /, **args: object) -> str:
    return say(f"workbench.fits.{key}", **args)
