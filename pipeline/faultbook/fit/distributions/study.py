"""Fit every family to a sample, test each, and say which distribution the models should use."""

from collections.abc import Mapping, Sequence
from math import inf

import numpy as np
from msgspec.structs import replace
from scipy.special import chdtrc

from faultbook.compute.rounding_error import gain_beyond_rounding
from faultbook.compute.seeds import branch
from faultbook.conventions.distributions import DISTRIBUTIONS, FamilyName
from faultbook.fit.distributions.bootstrap import GoodnessTest
from faultbook.fit.distributions.estimate import FittedLaw, fit_family
from faultbook.fit.distributions.family import Law
from faultbook.fit.distributions.gamma import Gamma
from faultbook.fit.distributions.limits import QUANTILES, Limits, limits_without_failures
from faultbook.fit.distributions.location_scale import WEIBULL, Exponential, Loglogistic, Lognormal
from faultbook.fit.distributions.newton import maximise
from faultbook.fit.distributions.pearson import pearson_test
from faultbook.fit.distributions.plot import plot_points
from faultbook.fit.distributions.prepared import Prepared
from faultbook.fit.distributions.region import exponential_region, normal_region, profile_region
from faultbook.fit.distributions.sample import OFF_THE_EDGE, Sample, middle_value
from faultbook.results.laws import Conclusion, FamilyFit, LawStudy, Power, StepShare, Untested

FAMILIES = {f.name: f for f in (Exponential(), WEIBULL, Gamma(), Lognormal(), Loglogistic())}
LEAST_EVENTS_TO_TEST = 3
_WEAR_SHAPE = 1.5  # of the Weibull distribution against which the power is stated
_LEAST_POWER = 0.5
_POWER_SAMPLES, _FEWER_POWER_SAMPLES = 400, 100
_HOPELESS, _CERTAIN = 0.25, 0.95  # a power outside these is clear from the fewer samples
_SAMPLES_FOR_THE_RECORD = 99  # for a test that cannot change which family is chosen
# So many exact times would give the least power. A step over a third of their mean is coarse.
_ENOUGH_IF_EXACT, _COARSE = 25, 1 / 3
_LEAST_SHARE_NAMED = 0.02


# Overflow on the way to a maximum is expected. What is reported is checked to be finite.
@np.errstate(all="ignore")
def study_laws(
    sample: Sample,
    rng: np.random.Generator,
    *,
    samples: int,
    significance: float,
    confidence: float,
    thorough: bool = False,
    plot: bool = True,
    quantiles: Sequence[float] = QUANTILES,
    at: Sequence[float] = (),
) -> LawStudy:
    """Fit and test every family, and choose one. docs/laws.md gives the method.

    `samples` is the most bootstrap samples for one family. Unless the study is `thorough`, a test
    stops once its verdict is settled, and only the chosen family gets profile limits and a band.
    Only the seed of `rng` matters: each family, and the power, has a stream of its own from it.
    """
    data, untested = Prepared.from_sample(sample), _why_untested(sample)
    fits, laws = _fit_every_family(data)
    ranking = sorted(laws, key=lambda name: _rank_by_aicc(fits[name]))
    power, choice_made = None, False
    if "exponential" in laws and not untested and sample.events >= LEAST_EVENTS_TO_TEST:
        # In the order in which they can be chosen.
        for name in dict.fromkeys(["exponential", *ranking]):
            most = samples
            if choice_made and not thorough:
                most = min(samples, max(_SAMPLES_FOR_THE_RECORD, round(2 / significance)))
            test = GoodnessTest(laws[name], significance)
            fit = test.added_to(
                fits[name], branch(rng, name), samples=most, sequential=not thorough
            )
            fits[name] = replace(fit, pearson=pearson_test(laws[name]))
            choice_made = choice_made or fit.rejected is False
            if name == "exponential" and choice_made:
                can_reject = 1 / (samples + 1) <= significance
                power = _power_against_wear(test if can_reject else None, laws[name], rng)

    conclusion, chosen = _conclude(fits, ranking, power, untested)
    in_full = ranking if thorough or not chosen else [chosen]
    limits = {name: limits_of(laws[name], confidence, profile=name in in_full) for name in laws}
    for name, found in limits.items():
        fits[name] = found.added_to(fits[name], quantiles, at)
    if fits["exponential"].status == "all_censored":
        fits["exponential"] = limits_without_failures(data, confidence, quantiles, at)
    chosen_law = laws[chosen] if chosen else None
    steps = _steps_found(sample, chosen_law)
    commonest = max(steps, key=lambda found: found.share).step if steps else sample.usual_step
    mean_step = sum(found.step * found.share for found in steps) or sample.usual_step
    drawn = plot and laws
    return LawStudy(
        n=sample.size,
        events=sample.events,
        censored=sample.size - sample.events,
        resolution=commonest,
        families=fits,
        ranking=ranking,
        chosen=chosen,
        conclusion=conclusion,
        power=power,
        plot=plot_points(sample, limits, in_full, chosen_law, steps, confidence) if drawn else None,
        mixed_precision=len(steps) > 1,
        untested=untested,
        steps=steps if len(steps) > 1 else None,
        too_coarse=conclusion == "too_few_to_tell" and _is_too_coarse(sample, mean_step),
        confidence=confidence,
    )


def limits_of(fitted: FittedLaw, confidence: float, *, profile: bool = True) -> Limits:
    """Return the limits of a fit, by the method that suits its family."""
    if fitted.family.size == 1:
        return Limits(fitted, exponential_region(fitted, confidence))
    return Limits(fitted, (profile_region if profile else normal_region)(fitted, confidence))


def likelihood_ratio_p(wider: FamilyFit, exponential: FamilyFit) -> float | None:
    """Test the exponential within a wider family: twice the gain is about chi-square.

    S. Wilks, "The large-sample distribution of the likelihood ratio for testing composite
    hypotheses", Annals of Mathematical Statistics 9 (1938), 60-62.
    """
    if wider.log_likelihood is None or exponential.log_likelihood is None:
        return None
    gain = gain_beyond_rounding(wider.log_likelihood, exponential.log_likelihood)
    return float(chdtrc(1, 2 * gain))


def _fit_every_family(
    data: Prepared,
) -> tuple[dict[FamilyName, FamilyFit], dict[FamilyName, FittedLaw]]:
    fits: dict[FamilyName, FamilyFit] = {}
    laws: dict[FamilyName, FittedLaw] = {}
    for name, distribution in DISTRIBUTIONS.items():
        fit, fitted = fit_family(FAMILIES[name], data)
        if fitted:
            laws[name] = fitted
            if distribution.contains_exponential and data.sample.events >= LEAST_EVENTS_TO_TEST:
                fit = replace(fit, likelihood_ratio_p=likelihood_ratio_p(fit, fits["exponential"]))
        fits[name] = fit
    return fits, laws


def _why_untested(sample: Sample) -> Untested | None:
    """Tell whether a bootstrap would need each unit's later inspections, which are not known."""
    return "intervals" if sample.upper is not None and sample.shared_inspections is None else None


def _rank_by_aicc(fit: FamilyFit) -> float:
    # Families that fit a few cells perfectly are tied, and must not be ranked by their last digits.
    return inf if fit.aicc is None else round(fit.aicc, 4)


def _power_against_wear(
    test: GoodnessTest | None, exponential: FittedLaw, rng: np.random.Generator
) -> Power | None:
    """State the test's power against the Weibull of the stated shape that suits the sample best."""
    if test is None:
        return Power(family="weibull", shape=_WEAR_SHAPE, power=0.0)
    sample = exponential.data.sample
    worn = sample.counts * (sample.above_zero**_WEAR_SHAPE - sample.entries**_WEAR_SHAPE)
    theta = np.array([[np.log(worn.sum() / sample.events)], [_WEAR_SHAPE]])
    if (sample.above_zero != sample.time).any():  # zeros and intervals make that estimate rough
        refined = maximise(WEIBULL, exponential.terms, theta, 0.1, fixed_shape=True)
        theta = refined if np.isfinite(refined).all() else theta
    wear = Law(WEIBULL, theta[:, 0])
    rng = branch(rng, "power")
    chance = test.power(wear, rng, _FEWER_POWER_SAMPLES)
    if chance is not None and _HOPELESS < chance < _CERTAIN:
        chance = test.power(wear, rng, _POWER_SAMPLES)
    return None if chance is None else Power(family="weibull", shape=_WEAR_SHAPE, power=chance)


def _conclude(
    fits: Mapping[FamilyName, FamilyFit],
    ranking: list[FamilyName],
    power: Power | None,
    untested: Untested | None,
) -> tuple[Conclusion, FamilyName | None]:
    """Keep the exponential unless it is rejected, and then take the best family that is not."""
    exponential = fits["exponential"]
    if exponential.status != "ok":
        return "no_estimate", None
    if untested:
        return "not_tested", ranking[0]
    if not exponential.rejected:
        telling = power is not None and power.power >= _LEAST_POWER
        return "exponential_kept" if telling else "too_few_to_tell", "exponential"
    for name in ranking:
        if fits[name].rejected is False:
            return "exponential_rejected", name
    return "no_family_fits", ranking[0]


def _steps_found(sample: Sample, chosen: FittedLaw | None) -> list[StepShare]:
    """List the steps of a sample that mixes them, with the share of the durations at each."""
    if not sample.mixed or not chosen or not chosen.spread_times:
        return []
    shares = (chosen.spread_times.step_shares * OFF_THE_EDGE).round(2).tolist()
    return [
        StepShare(step=float(f"{step:.12g}"), share=share)
        for step, share in zip(sample.mixed.steps.tolist(), shares, strict=True)
        if share >= _LEAST_SHARE_NAMED
    ]


def _is_too_coarse(sample: Sample, step: float) -> bool:
    """Tell whether the test is weak because of the rounding, and not for want of durations."""
    if sample.events < _ENOUGH_IF_EXACT:
        return False
    ended, counts = sample.observed, sample.counts[sample.observed]
    if sample.upper is not None:
        step = middle_value((sample.upper - sample.time)[ended], counts)
    return bool(
        step > _COARSE * OFF_THE_EDGE * np.average(sample.above_zero[ended], weights=counts)
    )
