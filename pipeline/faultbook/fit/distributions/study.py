"""Fit every family to a sample, test each, and say which distribution the models should use."""

from collections.abc import Mapping, Sequence
from functools import partial
from math import inf

import numpy as np
from msgspec.structs import replace
from scipy import special

from faultbook.compute.rounding_error import gain_beyond_rounding
from faultbook.compute.seeds import branch
from faultbook.conventions.distributions import DISTRIBUTIONS, FamilyName
from faultbook.fit.distributions.bootstrap import Bootstrap, bootstrap_of, goodness_of_fit, power
from faultbook.fit.distributions.estimate import fit_family
from faultbook.fit.distributions.family import FittedMember, Member
from faultbook.fit.distributions.gamma import Gamma
from faultbook.fit.distributions.limits import QUANTILES
from faultbook.fit.distributions.location_scale import Exponential, Loglogistic, Lognormal, Weibull
from faultbook.fit.distributions.pearson import pearson
from faultbook.fit.distributions.plot import plot_points
from faultbook.fit.distributions.prepared import Prepared
from faultbook.fit.distributions.sample import Sample
from faultbook.results.laws import Conclusion, FamilyFit, LawStudy, Power, Untested

FAMILIES = {f.name: f for f in (Exponential(), Weibull(), Gamma(), Lognormal(), Loglogistic())}
LEAST_EVENTS_TO_TEST = 3
_WEAR_SHAPE = 1.5  # of the Weibull distribution against which the power is stated
_LEAST_POWER = 0.5
_POWER_SAMPLES = 400
# With this many events the power is usually 1, which fewer samples can show.
_MANY_EVENTS, _FEWER_POWER_SAMPLES = 100, 100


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
    quantiles: Sequence[float] = QUANTILES,
    at: Sequence[float] = (),
) -> LawStudy:
    """docs/laws.md gives the method. `samples` is the most bootstrap samples for one family.

    Only the seed of `rng` matters: each family, and the power, has a stream of its own from it.
    """
    data, untested = Prepared.of(sample), _untested(sample)
    test = partial(
        goodness_of_fit, samples=samples, significance=significance, sequential=sequential
    )
    fits: dict[FamilyName, FamilyFit] = {}
    members: dict[FamilyName, FittedMember] = {}
    stated_power = None
    for name, distribution in DISTRIBUTIONS.items():
        fit, fitted = fit_family(FAMILIES[name], data, confidence, quantiles, at)
        testable = fitted is not None and sample.events >= LEAST_EVENTS_TO_TEST
        if testable and distribution.contains_exponential:
            fit = replace(fit, likelihood_ratio_p=likelihood_ratio_p(fit, fits["exponential"]))
        if fitted and testable and not untested:
            bootstrap = bootstrap_of(data, fitted)
            if tests := test(bootstrap, fitted, branch(rng, name)):
                fit = replace(fit, p_value=tests.anderson_darling.p_value, **tests._asdict())
            fit = replace(fit, pearson=pearson(data, fitted))
            if name == "exponential" and (fit.p_value or 0) > significance:
                stated_power = _power(data, bootstrap, fitted, rng, samples, significance)
        fits[name] = fit
        if fitted:
            members[name] = fitted

    ranking = sorted(members, key=lambda name: _score(fits[name]))
    conclusion, chosen = _conclude(fits, ranking, stated_power, significance, untested)
    drawn = plot and members
    return LawStudy(
        n=len(sample.time),
        events=sample.events,
        censored=len(sample.time) - sample.events,
        resolution=sample.usual_step,
        families=fits,
        ranking=ranking,
        chosen=chosen,
        conclusion=conclusion,
        power=stated_power,
        plot=plot_points(sample, [*members.values()], data.unit, confidence) if drawn else None,
        mixed_precision=sample.precision is not None,
        untested=untested,
    )


def likelihood_ratio_p(wider: FamilyFit, exponential: FamilyFit) -> float | None:
    """Twice the gain in log-likelihood is about chi-square with one degree of freedom.

    S. Wilks, "The large-sample distribution of the likelihood ratio for testing composite
    hypotheses", Annals of Mathematical Statistics 9 (1938), 60-62.
    """
    if wider.log_likelihood is None or exponential.log_likelihood is None:
        return None
    gain = gain_beyond_rounding(wider.log_likelihood, exponential.log_likelihood)
    return float(special.chdtrc(1, 2 * gain))


def _untested(sample: Sample) -> Untested | None:
    """The bootstrap would need each unit's later inspections, or those that were never seen."""
    if sample.upper is not None:
        return "intervals"
    return None if sample.entry is None else "late_entry"


def _score(fit: FamilyFit) -> float:
    # Families that fit a few cells perfectly are tied, and must not be ranked by their last digits.
    return inf if fit.aicc is None else round(fit.aicc, 4)


def _power(
    data: Prepared,
    bootstrap: Bootstrap,
    fitted: Member,
    rng: np.random.Generator,
    samples: int,
    significance: float,
) -> Power | None:
    """Against the Weibull distribution of the stated shape that suits the sample best."""
    if 1 / (samples + 1) > significance:  # no p-value can be that small
        return Power(family="weibull", shape=_WEAR_SHAPE, power=0.0)
    a = np.log((data.sample.above_zero**_WEAR_SHAPE).sum() / data.sample.events)
    wear = Member(Weibull(), np.array([a, _WEAR_SHAPE]))
    simulated = partial(power, bootstrap, fitted, wear, significance=significance)
    chance = None
    if data.sample.events >= _MANY_EVENTS:
        chance = simulated(branch(rng, "power"), samples=_FEWER_POWER_SAMPLES)
    if chance != 1:
        chance = simulated(branch(rng, "power"), samples=_POWER_SAMPLES)
    return None if chance is None else Power(family="weibull", shape=_WEAR_SHAPE, power=chance)


def _conclude(
    fits: Mapping[FamilyName, FamilyFit],
    ranking: list[FamilyName],
    stated_power: Power | None,
    significance: float,
    untested: Untested | None,
) -> tuple[Conclusion, FamilyName | None]:
    """Anderson-Darling's test alone decides, so `significance` is the rate of false rejections."""
    exponential = fits["exponential"]
    if exponential.status != "ok":
        return "no_estimate", None
    if untested:
        return "not_tested", ranking[0]
    if exponential.p_value is None or exponential.p_value > significance:
        telling = stated_power is not None and stated_power.power >= _LEAST_POWER
        return "exponential_kept" if telling else "too_few_to_tell", "exponential"
    for name in ranking:
        if (fits[name].p_value or 0) > significance:
            return "exponential_rejected", name
    return "no_family_fits", ranking[0]
