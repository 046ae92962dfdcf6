"""Whether the dangerous events on record refute an assumed safe share.

Of n events, the dangerous ones are binomial with the chance 1 − p. The test is its upper tail, and
the limits of the logged share are those of Clopper and Pearson, "The use of confidence or fiducial
limits illustrated in the case of the binomial", Biometrika 26 (1934), 404-413. Where stations
assume different shares their weighted mean is used, which refutes less readily. A share that is
not refuted is not thereby confirmed: that takes thousands of events.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from scipy.stats import binom, binomtest

from faultbook.assess.parameters import CHANNEL, MACHINE, OPERATOR, Party
from faultbook.conventions.names import name_key
from faultbook.messages.catalogue import Phrase, phrase
from faultbook.messages.problems import problem
from faultbook.results.common import Estimate, LogName
from faultbook.results.fitted import Process, StationFit
from faultbook.results.verdicts import Obstacle, Question, Refutation
from faultbook.settings.params import Settings

_BEARS_ON: dict[Party, list[Question]] = {
    MACHINE: ["safety"],
    OPERATOR: ["safety", "rest"],
    CHANNEL: ["safety", "voted"],
}


class _Count(NamedTuple):
    station: str
    interlocking: str | None
    dangerous: int
    events: int
    safe_share: float


def list_refuted_shares(fits: Sequence[StationFit], settings: Settings) -> Iterator[Obstacle]:
    """Yield an obstacle for each assumed safe share that the logs refute, or that is 1."""
    assumptions = [settings.assumptions_at(fit.station) for fit in fits]
    for party in _BEARS_ON:
        counts = [
            _Count(
                fit.station,
                fit.interlocking,
                process.dangerous,
                # A dangerous record always counts, so an overlapping protective one must too.
                process.dangerous + (process.protective_failures or 0) + (process.overlapping or 0),
                getattr(own, party.safe_share).value,
            )
            for fit, own in zip(fits, assumptions, strict=True)
            if (process := _process(party, fit)) and process.logged
        ]
        # The assumed share also stands for the stations that keep no log of their own.
        resting = [fit for fit in fits if _process(party, fit)]
        found = _test_share(counts, None, settings)
        if found:
            scope = phrase("scope.network")
            yield _word_refutation(party, found, scope, [fit.station for fit in resting])
            continue
        for interlocking, group in _list_groups(counts):
            found = _test_share(group, interlocking, settings)
            if found:
                names = [count.station for count in group]
                scope = phrase("scope.stations", stations="; ".join(names))
                if interlocking:
                    scope = phrase("scope.interlocking", name=interlocking)
                yield _word_refutation(party, found, scope, names)
        certain = [
            fit.station
            for fit, own in zip(fits, assumptions, strict=True)
            if _process(party, fit) and getattr(own, party.safe_share).value == 1
        ]
        if certain:
            yield Obstacle(
                reason="share_refuted",
                problem=problem("share_refuted.one", share=phrase(f"input.{party.safe_share}")),
                stations=certain,
                bears_on=_BEARS_ON[party],
                assumption=party.safe_share,
            )


def _process(party: Party, fit: StationFit) -> Process | None:
    window = fit.history
    return {MACHINE: window.machine, OPERATOR: window.operator, CHANNEL: window.channel}[party]


def _list_groups(counts: Sequence[_Count]) -> Iterator[tuple[str | None, list[_Count]]]:
    """Return each type of interlocking, and each set of stations that assume one share."""
    by_type: dict[str, list[_Count]] = {}
    by_share: dict[float, list[_Count]] = {}
    for count in counts:
        by_share.setdefault(count.safe_share, []).append(count)
        if count.interlocking:
            by_type.setdefault(name_key(count.interlocking), []).append(count)
    yield from ((group[0].interlocking, group) for group in by_type.values())
    yield from ((None, group) for group in by_share.values() if group not in by_type.values())


def _test_share(
    counts: Sequence[_Count], interlocking: str | None, settings: Settings
) -> Refutation | None:
    dangerous, events = sum(c.dangerous for c in counts), sum(c.events for c in counts)
    if not dangerous:
        return None
    chance = sum(c.events * (1 - c.safe_share) for c in counts) / events
    p_value = float(binom.sf(dangerous - 1, events, chance))
    if p_value >= settings.statistics.significance:
        return None
    lower, upper = binomtest(dangerous, events).proportion_ci(settings.statistics.confidence)
    return Refutation(
        interlocking=interlocking,
        dangerous=dangerous,
        events=events,
        assumed_safe_share=round(1 - chance, 12),
        dangerous_share=Estimate(value=dangerous / events, lower=float(lower), upper=float(upper)),
        p_value=p_value,
    )


def _word_refutation(
    party: Party, found: Refutation, scope: Phrase, stations: list[str]
) -> Obstacle:
    log: LogName = "errors" if party is OPERATOR else "failures"
    return Obstacle(
        reason="share_refuted",
        problem=problem(
            "share_refuted.count",
            scope=scope,
            events=phrase(f"events.{party.safe_share}", count=found.events),
            dangerous=found.dangerous,
            assumed=found.assumed_safe_share,
            lower=found.dangerous_share.lower,
            upper=found.dangerous_share.upper,
        ),
        stations=stations,
        bears_on=_BEARS_ON[party],
        log=log,
        assumption=party.safe_share,
        refutation=found,
    )
