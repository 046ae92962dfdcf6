"""Conclusions about devices: which stand out, which targets they meet, which actions worked."""

from collections.abc import Iterator

from msgspec.structs import replace

from faultbook.findings.gate import Gate, Subject
from faultbook.findings.targets import place_bounds
from faultbook.fit.rates import poisson
from faultbook.messages.notices import notice
from faultbook.messages.places import some
from faultbook.results.common import Notice
from faultbook.results.devices import Action, Channel, Claim, Device, DeviceResults, SinceMended
from faultbook.results.reasons import Conclusion, Reason
from faultbook.settings.observation import Statistics

_COSTLY = 2  # times the cost of its like, below which a difference is not worth a task
_FEWEST_REPEATS = 2  # since a device was mended, to say that its repairs still do not hold


def judge_devices(results: DeviceResults, gate: Gate, statistics: Statistics) -> DeviceResults:
    """Fill in the flags, the claims' verdicts and the actions' effects."""
    significance, upkeep = statistics.significance, results.maintenance
    devices = [judge_device(device, gate, significance) for device in results.devices]
    claims = [judge_claim(claim, gate, significance) for claim in upkeep.claims]
    channels = [judge_channel(channel, gate, significance) for channel in upkeep.channels]
    return replace(
        results,
        devices=devices,
        actions=[judge_action(action, gate, statistics.confidence) for action in results.actions],
        maintenance=replace(upkeep, claims=claims, channels=channels),
        notices=[*results.notices, *_ask_before_blaming(devices, claims)],
    )


def judge_device(device: Device, gate: Gate, significance: float) -> Device:
    """Flag a device that fails more than its like, and one whose repairs do not hold."""
    subject, since = Subject("flag", [device.station]), device.since_mended
    cured = _is_sound(since, significance)
    doubts = ["mended"] if cured else []
    without_outside = device.q_value_without_outside
    if device.maybe_outside and (without_outside is None or without_outside >= significance):
        doubts.append("outside_cause")
    flagged, reasons = _judge_flag(gate, subject, device.q_value, significance, doubts)
    holding = ["mended"] if since and since.repeats < _FEWEST_REPEATS else []
    repeating, _ = _judge_flag(gate, subject, device.repeats_q_value, significance, holding)
    costs = device.costs
    if costs and costs.trimmed_total > _COSTLY * costs.like_total:
        changed = ["mended"] if since else []
        costly, _ = _judge_flag(gate, subject, costs.q_value, significance, changed)
        costs = replace(costs, flagged=costly)
    return replace(
        device,
        costs=costs,
        flagged=flagged,
        withheld=reasons,
        cured=cured and not repeating,
        repeats_flagged=repeating,
    )


def judge_channel(channel: Channel, gate: Gate, significance: float) -> Channel:
    """Flag a channel that fails more than the others, unless it has been sound since a repair."""
    doubts = ["mended"] if _is_sound(channel.since_mended, significance) else []
    subject = Subject("flag", [channel.station])
    flagged, reasons = _judge_flag(gate, subject, channel.q_value, significance, doubts)
    return replace(channel, flagged=flagged, withheld=reasons)


def judge_claim(claim: Claim, gate: Gate, significance: float) -> Claim:
    """Hold the pooled rate against the MTBF of a type or make, or against the THR."""
    if claim.target is None:
        return claim
    kind: Conclusion = "interlocking" if claim.group == "interlocking" else "mtbf"
    most_per_h = claim.target if kind == "interlocking" else 1 / claim.target
    placing = place_bounds(kind, claim.lambda_per_h.lower, claim.lambda_per_h.upper, most_per_h)
    if placing == "outside":
        # A make is blamed only for what its units share, and for what is surely its fault.
        for reason, rest in (
            ("outside_cause", claim.without_outside_per_h),
            ("bad_units", claim.without_bad_units_per_h),
        ):
            if rest and place_bounds(kind, rest.lower, rest.upper, most_per_h) != "outside":
                return replace(claim, status="not_shown", withheld=[reason])
    doubts = _list_doubts_of_claim(claim, most_per_h, significance)
    status, reasons = gate.judge_bounds(Subject(kind, claim.stations), placing, doubts)
    return replace(claim, status=status, withheld=reasons)


def judge_action(action: Action, gate: Gate, confidence: float) -> Action:
    """Say what the episodes after an action show. One that could not be tested stays as it is."""
    test = action.test
    if test is None or action.done is None:
        return action
    if test.fresh:
        return replace(action, effect="too_early")
    if test.after > test.predicted.upper:
        return replace(action, effect="more")
    if shows_fewer(test.p_fewer, confidence):
        # Failures that are only filed another way cure nothing.
        doubts = [why for why, p in test.p_fewer_if.items() if not shows_fewer(p, confidence)]
        doubts += ["other_action"] if test.joint else []
        effect, reasons = gate.judge_fall(Subject("action", [action.station], action.done), doubts)
        return replace(action, effect=effect, withheld=reasons)
    if shows_fewer(test.p_none, confidence):
        return replace(action, effect="not_shown")
    # Even no failure at all would show nothing.
    if test.crowded:
        return replace(action, effect="not_shown", withheld=["other_action"])
    return replace(action, effect="too_early" if test.running else "not_shown")


def shows_fewer(chance: float | None, confidence: float) -> bool:
    """Say whether a count with this chance of so few is below the prediction's two-sided limits."""
    return chance is not None and chance < (1 - confidence) / 2


def _list_doubts_of_claim(claim: Claim, most_per_h: float, significance: float) -> Iterator[Reason]:
    if (claim.recent_failures or 0) > most_per_h * (claim.recent_h or 0):
        yield "recent"
    at_worst = (claim.failures + (claim.unnamed or 0)) / claim.dispersion
    _, upper = poisson.limits(
        at_worst, claim.exposure_h / claim.dispersion, 2 * claim.confidence - 1
    )
    if claim.unnamed and upper > most_per_h:
        yield "unnamed_failures"
    if claim.alike_p_value is not None and claim.alike_p_value < significance:
        yield "units_differ"


def _judge_flag(
    gate: Gate, subject: Subject, q_value: float | None, significance: float, doubts: list[Reason]
) -> tuple[bool, list[Reason]]:
    flagged, reasons = gate.judge_excess(subject, q_value, significance)
    if doubts and (flagged or reasons):
        return False, gate.list_reasons(subject, doubts)
    return flagged, reasons


def _is_sound(since: SinceMended | None, significance: float) -> bool:
    """Say whether a device was mended, and has not failed more than its like since."""
    return since is not None and (since.p_value is None or since.p_value >= significance)


def _ask_before_blaming(devices: list[Device], claims: list[Claim]) -> Iterator[Notice]:
    names = [
        f"{d.station}: {d.device or d.type}" for d in devices if d.withheld == ["outside_cause"]
    ]
    names += [claim.name for claim in claims if claim.withheld == ["outside_cause"]]
    if names:
        yield notice("blame_not_settled", names=some(names))
