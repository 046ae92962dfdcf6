"""Which distribution each of a station's samples follows."""

from collections.abc import Iterator
from functools import partial
from math import inf

from faultbook.report import figures
from faultbook.report.cells import range_cell
from faultbook.report.document import (
    Block,
    Bullets,
    Cell,
    Label,
    Number,
    Paragraph,
    Range,
    Reach,
    Table,
    Tested,
)
from faultbook.report.showing import word_p_value
from faultbook.report.words import Words, columns, noted_column
from faultbook.results.laws import FamilyFit, FamilyName, LawStudy
from faultbook.results.safety import Station

_NOT_EXPONENTIAL = ("exponential_rejected", "no_family_fits")
_UNTOLD = ("no_estimate", "too_few_to_tell")
_SAMPLES = (
    columns("text", "sample")
    + columns("number", "size", "complete", "censored", "resolution_h")
    + columns("text", "conclusion", "chosen")
)
_FITS = (
    noted_column("law", "law_parameters")
    + columns("range", "parameter_1", "parameter_2")
    + columns("number", "mean_h", "aicc")
    + columns("tested", "anderson_darling", "kolmogorov_smirnov", "cramer_von_mises", "pearson")
    + columns("number", "likelihood_ratio")
    + columns(
        "number", "log_likelihood", "degrees_of_freedom", "bootstrap_samples", reach="workbook"
    )
)
_CELLS = columns("number", "from_h", "to_h", "observed_count", "expected_count")


def blocks(w: Words, station: Station) -> Iterator[Block]:
    """Yield a station's section on distributions: conclusions, figures, and tables of fits."""
    yield w.heading("laws")
    studies = _studies_by_sample(station)
    if not studies:
        yield w.paragraph("law.no_samples")
        return
    titled = {name: w.say(f"sample.{name}") for name in studies}
    yield Bullets(
        [Paragraph(_describe_conclusion(w, studies[n]), f"{t}.") for n, t in titled.items()]
    )
    yield samples_table(w, station)
    histograms, papers = [], []
    for name, study in studies.items():
        drawn = (study, f"{station.station}: {titled[name]}", w.say("unit.h"))
        if study.conclusion not in _UNTOLD:
            histograms.append(partial(figures.histogram, *drawn))
        if study.conclusion in _NOT_EXPONENTIAL:
            papers.append(partial(figures.probability_paper, *drawn))
    # The equipment's two samples come first, and they are the ones that decide the models.
    yield w.figures(*histograms[:2])
    yield w.figures(*histograms[2:], *papers, reach="screen")
    on_paper = 2
    for name, study in studies.items():
        reach: Reach = (
            "workbook" if study.conclusion in _UNTOLD else "paper" if on_paper else "screen"
        )
        on_paper -= reach == "paper"
        if study.conclusion != "no_estimate":
            families = dict.fromkeys([*study.ranking, *study.families])
            fits = (_fit_row(w, study, family) for family in families)
            yield w.table("fits", _FITS, fits, about=titled[name], reach=reach, dense=True)
            yield from _pearson_tables(
                w, study, titled[name], "workbook" if reach == "workbook" else "screen"
            )


def samples_table(w: Words, station: Station) -> Table:
    """Return a table with a row for each of a station's samples."""
    rows = (
        (
            w.say(f"sample.{name}"),
            study.n,
            study.events,
            study.censored,
            study.resolution,
            w.say(
                "conclusion.too_coarse" if study.too_coarse else f"conclusion.{study.conclusion}"
            ),
            w.family(study.chosen) if study.chosen else None,
        )
        for name, study in _studies_by_sample(station).items()
    )
    return w.table("samples", _SAMPLES, rows, reach="screen")


def _studies_by_sample(station: Station) -> dict[str, LawStudy]:
    studies: dict[str, LawStudy] = {str(k): study for k, study in station.analysis.laws.items()}
    voted = station.history.tmr.equipment
    if voted and voted.repair_law:
        studies["channel_repair_times"] = voted.repair_law
    return studies


def _describe_conclusion(w: Words, study: LawStudy) -> str:
    exponential = study.families.get("exponential")
    by_test = ""
    if exponential and exponential.verdict_p is not None:
        test = "by_test" if exponential.deciding_p is None else "by_both_tests"
        by_test = f" ({w.say(f'law.{test}', p=word_p_value(w, exponential.verdict_p))})"
    text = w.say(
        "law.too_coarse" if study.too_coarse else f"law.{study.conclusion}",
        count=study.events,
        p=by_test,
        chosen=w.family(study.chosen) if study.chosen else "–",
        why=w.say(f"fit_status.{exponential.status if exponential else 'failed'}"),
    )
    if study.power and study.conclusion == "exponential_kept":
        family, chance = (
            w.family(study.power.family),
            w.locale.percent(min(study.power.power, 0.99), 2),
        )
        text += " " + w.say("law.power", family=family, shape=study.power.shape, power=chance)
    if study.steps:
        finest, coarsest = (60 * study.steps[end].step for end in (0, -1))
        text += " " + w.say("law.mixed_steps", finest=finest, coarsest=coarsest)
    return text


def _fit_row(w: Words, study: LawStudy, family: FamilyName) -> list[Cell]:
    fit, name = study.families[family], w.family(family)
    if fit.status != "ok" or not fit.parameters:
        return [Label(name, w.say(f"fit_status.{fit.status}")), *[None] * (len(_FITS) - 1)]
    names = ", ".join(w.say_or(f"report.law_parameter.{key}", key) for key in fit.parameters)
    if fit.rough_limits:
        names = w.say("law.rough_limits", parameters=names)
    tests = (fit.anderson_darling, fit.kolmogorov_smirnov, fit.cramer_von_mises, fit.pearson)
    return [
        Label(f"{name}\u00a0●" if family == study.chosen else name, names),
        *[*_parameter_cells(fit), None][:2],
        fit.mean,
        None if fit.aicc is None else Number(fit.aicc, len(f"{abs(fit.aicc):.0f}") + 1),
        *(Tested(test.p_value, test.statistic) if test else None for test in tests),
        None if fit.likelihood_ratio_p is None else Tested(fit.likelihood_ratio_p),
        fit.log_likelihood,
        fit.pearson.degrees_of_freedom if fit.pearson else None,
        fit.anderson_darling.samples if fit.anderson_darling else None,
    ]


def _parameter_cells(fit: FamilyFit) -> Iterator[Range]:
    for name, value in (fit.parameters or {}).items():
        interval = (fit.intervals or {}).get(name)
        yield range_cell(interval) if interval else Range(value, value, value)


def _pearson_tables(w: Words, study: LawStudy, sample: str, reach: Reach) -> Iterator[Table]:
    for family in dict.fromkeys(("exponential", study.chosen)):
        fit = study.families.get(family) if family else None
        test = fit.pearson if fit else None
        if family and test:
            ends = [*test.edges[1:], inf]
            rows = zip(test.edges, ends, test.observed, test.expected, strict=True)
            about = f"{sample}, {w.family(family)}"
            yield w.table("pearson", _CELLS, rows, about=about, reach=reach)
