"""Fit five families to a sample, test each, and say which law the models should use."""

from collections.abc import Mapping
from math import inf

import numpy as np
from msgspec.structs import replace
from scipy import special

from faultbook.fit.distributions import bootstrap
from faultbook.fit.distributions.estimate import Law, Prepared, fit_family
from faultbook.fit.distributions.gamma import Gamma
from faultbook.fit.distributions.location_scale import Exponential, Loglogistic, Lognormal, Weibull
from faultbook.fit.distributions.pearson import pearson
from faultbook.fit.distributions.plot import law_plot
from faultbook.fit.distributions.sample import Sample
from faultbook.results.laws import Conclusion, FamilyFit, FamilyName, LawStudy, Power

FAMILIES = (Exponential(), Weibull(), Gamma(), Lognormal(), Loglogistic())
LEAST_EVENTS_TO_TEST = 3
_AROUND_THE_EXPONENTIAL: tuple[FamilyName, ...] = ("weibull", "gamma")
_WEAR_SHAPE = 1.5  # of the Weibull law against which the power is stated
_LEAST_POWER = 0.5


# Overflow on the way to a maximum is expected. What is reported is checked to be finite.
@np.errstate(all="ignore")
def study_laws(
    sample: Sample,
    rng: np.random.Generator,
    *,
    samples: int,
    significance: float,
    confidence: float,
    sequential: bool = True,
    plot: bool = True,
) -> LawStudy:
    """docs/laws.md gives the method. `samples` is the most bootstrap samples for one family."""
    data = Prepared.of(sample)
    *streams, power_stream = rng.spawn(len(FAMILIES) + 1)
    fits: dict[FamilyName, FamilyFit] = {}
    laws: dict[FamilyName, Law] = {}
    for family, stream in zip(FAMILIES, streams, strict=True):
        fit, law = fit_family(family, data, confidence)
        if law and sample.events >= LEAST_EVENTS_TO_TEST:
            tests = bootstrap.goodness_of_fit(
                bootstrap.trial_of(data, law),
                law,
                stream,
                samples=samples,
                significance=significance,
                sequential=sequential,
            )
            if tests:
                fit = replace(fit, p_value=tests.anderson_darling.p_value, **tests._asdict())
            fit = replace(fit, pearson=pearson(data, law))
            if family.name in _AROUND_THE_EXPONENTIAL:
                fit = replace(fit, likelihood_ratio_p=likelihood_ratio_p(fit, fits["exponential"]))
        fits[family.name] = fit
        if law:
            laws[family.name] = law

    ranking = sorted(laws, key=lambda name: inf if (aicc := fits[name].aicc) is None else aicc)
    p_value, power = fits["exponential"].p_value, None
    if p_value is not None and p_value > significance:
        power = _power(data, laws["exponential"], power_stream, samples, significance)
    conclusion, chosen = _conclude(fits, ranking, power, significance)
    return LawStudy(
        n=len(sample.time),
        events=sample.events,
        censored=len(sample.time) - sample.events,
        resolution=sample.usual_step,
        families=fits,
        ranking=ranking,
        chosen=chosen,
        conclusion=conclusion,
        power=power,
        plot=law_plot(sample, [*laws.values()], data.unit, confidence) if plot and laws else None,
    )


def likelihood_ratio_p(wider: FamilyFit, exponential: FamilyFit) -> float | None:
    if wider.log_likelihood is None or exponential.log_likelihood is None:
        return None
    return float(special.chdtrc(1, max(0, 2 * (wider.log_likelihood - exponential.log_likelihood))))


def _power(
    data: Prepared, law: Law, rng: np.random.Generator, samples: int, significance: float
) -> Power | None:
    """Against the Weibull law of the stated shape that suits the sample best."""
    if 1 / (samples + 1) > significance:  # no p-value can be that small
        return Power(family="weibull", shape=_WEAR_SHAPE, power=0.0)
    a = np.log((data.sample.above_zero**_WEAR_SHAPE).sum() / data.sample.events)
    wear = Law(Weibull(), np.array([a, _WEAR_SHAPE]))
    chance = bootstrap.power(bootstrap.trial_of(data, law), law, wear, rng, significance)
    return None if chance is None else Power(family="weibull", shape=_WEAR_SHAPE, power=chance)


def _conclude(
    fits: Mapping[FamilyName, FamilyFit],
    ranking: list[FamilyName],
    power: Power | None,
    significance: float,
) -> tuple[Conclusion, FamilyName | None]:
    """Anderson-Darling's test alone decides, so `significance` is the rate of false rejections."""
    exponential = fits["exponential"]
    if exponential.status != "ok":
        return "no_estimate", None
    if exponential.p_value is None or exponential.p_value > significance:
        telling = power is not None and power.power >= _LEAST_POWER
        return "exponential_kept" if telling else "too_few_to_tell", "exponential"
    for name in ranking:
        if (fits[name].p_value or 0) > significance:
            return "exponential_rejected", name
    return "no_family_fits", ranking[0]
