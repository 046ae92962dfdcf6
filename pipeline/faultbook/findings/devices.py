"""Conclusions about devices: which stand out, which targets they meet, which actions worked."""

from collections.abc import Iterator

from msgspec.structs import replace

from faultbook.findings.gate import Gate, Subject
from faultbook.findings.targets import place_bounds
from faultbook.fit.rates import poisson
from faultbook.results.devices import Action, Channel, Claim, Device, DeviceResults
from faultbook.results.reasons import Conclusion, Reason
from faultbook.settings.observation import Statistics


def judge_devices(results: DeviceResults, gate: Gate, statistics: Statistics) -> DeviceResults:
    """Fill in the flags, the claims' verdicts and the actions' effects."""
    significance, upkeep = statistics.significance, results.maintenance

    def judge_flag(one: Device | Channel) -> dict[str, object]:
        flagged, reasons = gate.judge_excess(
            Subject("flag", [one.station]), one.q_value, significance
        )
        return {"flagged": flagged, "withheld": reasons}

    return replace(
        results,
        devices=[replace(device, **judge_flag(device)) for device in results.devices],
        actions=[judge_action(action, gate, statistics.confidence) for action in results.actions],
        maintenance=replace(
            upkeep,
            claims=[judge_claim(claim, gate, significance) for claim in upkeep.claims],
            channels=[replace(channel, **judge_flag(channel)) for channel in upkeep.channels],
        ),
    )


def judge_claim(claim: Claim, gate: Gate, significance: float) -> Claim:
    """Hold the pooled rate against the MTBF of a type or make, or against the THR."""
    if claim.target is None:
        return claim
    kind: Conclusion = "interlocking" if claim.group == "interlocking" else "mtbf"
    most_per_h = claim.target if kind == "interlocking" else 1 / claim.target
    placing = place_bounds(kind, claim.lambda_per_h.lower, claim.lambda_per_h.upper, most_per_h)
    doubts = _list_doubts_of_claim(claim, most_per_h, significance)
    status, reasons = gate.judge_bounds(Subject(kind, claim.stations), placing, doubts)
    return replace(claim, status=status, withheld=reasons)


def judge_action(action: Action, gate: Gate, confidence: float) -> Action:
    """Say what the failures after an action show. One that could not be tested stays as it is."""
    test = action.test
    if test is None or action.done is None:
        return action
    if test.fresh:
        return replace(action, effect="too_early")
    if test.after > test.predicted.upper:
        return replace(action, effect="more")
    if shows_fewer(test.p_fewer, confidence):
        # A book that stops naming its devices cures none of them.
        doubts = [] if shows_fewer(test.p_fewer_with_unnamed, confidence) else ["unnamed_failures"]
        effect, reasons = gate.judge_fall(Subject("action", [action.station], action.done), doubts)
        return replace(action, effect=effect, withheld=reasons)
    undecidable = test.running and not shows_fewer(test.p_none, confidence)
    return replace(action, effect="too_early" if undecidable else "not_shown")


def shows_fewer(chance: float | None, confidence: float) -> bool:
    """Say whether a count with this chance of so few is below the prediction's two-sided limits."""
    return chance is not None and chance < (1 - confidence) / 2


def _list_doubts_of_claim(claim: Claim, most_per_h: float, significance: float) -> Iterator[Reason]:
    if (claim.recent_failures or 0) > most_per_h * (claim.recent_h or 0):
        yield "recent"
    at_worst = claim.failures + (claim.unnamed or 0)
    _, upper = poisson.limits(at_worst, claim.exposure_h, 2 * claim.confidence - 1)
    if claim.unnamed and upper > most_per_h:
        yield "unnamed_failures"
    if claim.alike_p_value is not None and claim.alike_p_value < significance:
        yield "units_differ"
