"""Warnings about what the safety figures rest on."""

from collections.abc import Iterator, Mapping

from faultbook.assess.parameters import uncounted_danger
from faultbook.messages.notices import notice
from faultbook.results.assessed import Solved
from faultbook.results.common import Notice, Parameter
from faultbook.results.fitted import Fitted
from faultbook.results.notice_groups import condense_notices

_SAFE_SHARES = ("failure_safe_share", "error_safe_share", "channel_safe_share")
_BEHIND_K_H = (
    "failure_safe_share",
    "detection_rate_per_h",
    "error_safe_share",
    "hazard_recovery_rate_per_h",
)
_NOTABLE_SHARE = 0.005  # of all hours


def assumption_notices(
    fitted: Fitted, solved: Mapping[str, Solved], assumptions: Mapping[str, Parameter]
) -> Iterator[Notice]:
    stations = solved.values()
    for fit in fitted.stations:
        if not fit.history.machine.lambda_per_h:
            yield notice("never_up", station=fit.station)
    unconfirmed = [n for n in _BEHIND_K_H if assumptions[n].method == "assumed_default"]
    if unconfirmed:
        yield notice("default_assumptions", names=", ".join(unconfirmed))
    count = sum(map(_rules_out_danger, stations))
    if count:
        yield notice("danger_assumed_away", count=count)
    count = sum(not station.history.operator.logged for station in stations)
    if count:
        yield notice("operator_assumed", count=count)
    count = sum(s.history.mmi.inputs["repair_rate_per_h"].basis == "assumed" for s in stations)
    if count:
        yield notice("repair_assumed", count=count)
    yield from condense_notices(
        [one for name in solved for one in _warn_of_availability(name, solved[name])]
    )
    for name, station in solved.items():
        history = station.history
        if uncounted_danger(history.operator):
            yield notice("danger_outside_log", station=name)
        if not history.tmr.what_if and history.tmr.inputs["beta"].value == 0:
            yield notice("no_common_cause", station=name)


def _rules_out_danger(station: Solved) -> bool:
    inputs = station.history.mmi.inputs | station.history.tmr.inputs
    return any(inputs[name].value == 1 for name in _SAFE_SHARES if name in inputs)


def _warn_of_availability(name: str, station: Solved) -> Iterator[Notice]:
    """Warn where an early outage, or a borrowed μ, parts the model from the log."""
    machine, k_am = station.history.machine, station.history.mmi.k_am.value
    if not machine.has_lengths:
        return
    up = (machine.up_h - (machine.unsure_h or 0) / 2) / (machine.up_h + machine.down_h)
    less, more = sorted((1 - up, 1 - k_am))
    if more > max(2 * less, less + _NOTABLE_SHARE):
        yield notice("unlike_logged", station=name, down=1 - up, modelled=1 - k_am)
