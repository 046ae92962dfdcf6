"""A lost book shows neither a long MTBF nor a cure."""

from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from faultbook.results.devices import Action, Claim, DeviceResults
from faultbook.results.verdicts import Obstacle, Question

_OF_THE_BOOKS = ("open_question", "no_return", "unconfirmed_time")


def withheld(results: DeviceResults, obstacles: Sequence[Obstacle]) -> DeviceResults:
    """With no claim met, and no action effective, where a failure book may be incomplete."""
    gaps = [o for o in obstacles if o.reason in _OF_THE_BOOKS and o.log != "errors"]
    claims = [_claim(claim, gaps) for claim in results.maintenance.claims]
    return replace(
        results,
        actions=[_action(action, gaps) for action in results.actions],
        maintenance=replace(results.maintenance, claims=claims),
    )


def _claim(claim: Claim, gaps: Sequence[Obstacle]) -> Claim:
    if claim.status != "met" and not claim.withheld:
        return claim
    reasons = _reasons(
        gaps, claim.stations, "safety" if claim.group == "interlocking" else "availability"
    )
    return (
        replace(claim, status="not_shown", withheld=reasons + claim.withheld) if reasons else claim
    )


def _action(action: Action, gaps: Sequence[Obstacle]) -> Action:
    if action.effect != "fewer":
        return action
    later = (
        gap for gap in gaps if not (gap.last_day and action.done and gap.last_day < action.done)
    )
    reasons = _reasons(later, [action.station], "availability")
    return replace(action, effect="not_shown", withheld=reasons) if reasons else action


def _reasons(gaps: Iterable[Obstacle], stations: list[str], question: Question) -> list[str]:
    """A gap that bears on availability may hide any failure; one on safety, a dangerous one."""
    own = set(stations)
    found = {
        gap.reason
        for gap in gaps
        if question in gap.bears_on and (gap.stations is None or not own.isdisjoint(gap.stations))
    }
    return [reason for reason in _OF_THE_BOOKS if reason in found]
