"""Chooses each model input, from the logs where they have it and else from the assumptions."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from msgspec.structs import replace

from faultbook.assess.uncertainty import Array, Draws
from faultbook.fit.rates.poisson import rate
from faultbook.results.common import Parameter
from faultbook.results.fitted import Process
from faultbook.settings.assumptions import Assumption, Assumptions

# One exponential repair in twenty lasts more than three times the mean.
_OVERDUE = 3
_ROUNDING = 1e-12

UP_SHARE = "logged_up_share"


class Values(Protocol):
    """Arrays by input name: draws, or plain values."""

    def __getitem__(self, name: str, /) -> Array: ...
    def __contains__(self, name: str, /) -> bool: ...


def assumed_parameter(given: Assumption, *, stated: bool = True) -> Parameter:
    lower, upper = given.ends
    return Parameter(
        value=given.value,
        lower=lower,
        upper=upper,
        basis="assumed",
        method="assumed_stated" if stated else "assumed_default",
        source=given.source,
    )


def assumed_parameters(assumptions: Assumptions) -> dict[str, Parameter]:
    return {
        name: assumed_parameter(given, stated=name in assumptions.model_fields_set)
        for name, given in assumptions
        if isinstance(given, Assumption)
    }


def from_logs(parameter: Parameter | None) -> Parameter | None:
    return None if parameter is None or parameter.basis == "assumed" else parameter


def uncounted_danger(process: Process) -> bool:
    """Say whether a dangerous event is on record, with no log kept to make a rate of it."""
    return process.dangerous > 0 and from_logs(process.lambda_per_h) is None


def _overdue(process: Process, borrowed: Parameter) -> bool:
    """Say whether no repair has ended, and those under way are far too long for a borrowed μ."""
    overdue = process.down_h * borrowed.value > _OVERDUE * process.censored > 0
    return overdue and not process.ended and not process.day_only


@dataclass(frozen=True)
class Party:
    """The input names of one source of events: the equipment, the operator or a voted channel.

    `protective` is the rate of outages, which the models' chains need. The safe share applies to
    `counted`, the rate of failures, which is an input of its own wherever the two counts differ.
    """

    total: str
    protective: str
    counted: str
    dangerous: str
    safe_share: str
    repair: str
    assumed_repair: str

    def inputs(
        self, process: Process, assumptions: Mapping[str, Parameter], confidence: float
    ) -> dict[str, Parameter]:
        """Choose the party's inputs. A dangerous rate is among them only if one was logged."""
        repair = from_logs(process.mu_per_h) or assumptions[self.assumed_repair]
        # Not for the operator: a slower recovery from a safe error would only lower the hazard.
        if self is not OPERATOR and _overdue(process, repair):
            repair = replace(
                rate(process.censored, process.down_h, confidence), method="open_repairs"
            )
        found = {self.safe_share: assumptions[self.safe_share], self.repair: repair}
        logged = from_logs(process.lambda_per_h)
        if logged:
            hours, spread = self._working_h(process), logged.dispersion
            found[self.protective] = rate(process.protective, hours, confidence, spread)
            failures = process.protective_failures
            if failures not in (None, process.protective):
                spread = process.failure_dispersion or 1.0
                found[self.counted] = rate(failures or 0, hours, confidence, spread)
            if process.dangerous:
                found[self.dangerous] = rate(process.dangerous, hours, confidence)
            if self is MACHINE and failures is not None:
                share = hours / (process.up_h + process.down_h)
                found[UP_SHARE] = Parameter(
                    value=share, lower=share, upper=share, basis="fitted", method="up_share"
                )
        else:
            found[self.protective] = assumptions[self.protective]
        return found

    def logs_alone(
        self, process: Process, inputs: Mapping[str, Parameter], confidence: float
    ) -> dict[str, Parameter]:
        """Drop the safe share, and take the dangerous rate as counted, even if it is none."""
        found = {
            name: p for name, p in inputs.items() if name not in (self.safe_share, self.counted)
        }
        if from_logs(process.lambda_per_h):
            found[self.dangerous] = rate(process.dangerous, self._working_h(process), confidence)
        return found

    def _working_h(self, process: Process) -> float:
        """Return the exposure, less the hours for which the outages with no end were down.

        The log counts those hours as up, and a model takes each such outage to last the MTTR.
        They get at most half of the exposure, since the MTTR may rest on one long repair.
        """
        repair = from_logs(process.mu_per_h)
        if self is not MACHINE or repair is None or repair.method == "network":
            return process.exposure_h
        return max(process.exposure_h - process.endless / repair.value, process.exposure_h / 2)

    def dangerous_rate(self, values: Values) -> Array:
        """Return the larger of what was seen and what the safe share implies, per working hour."""
        protective = values[self.protective]
        seen = values[self.dangerous] if self.dangerous in values else np.zeros(())
        larger = seen
        if self.safe_share in values:
            share = values[self.safe_share]
            failures = values[self.counted if self.counted in values else self.protective]
            larger = np.maximum(seen, failures * (1 - share) / share)
        if self is not MACHINE or UP_SHARE not in values:
            return larger
        # The chain fails only while it works. Its share of working time is replaced by the logged
        # one, so that the hazards per hour follow the count, however slow or uncertain the repairs.
        return larger * values[UP_SHARE] * (1 + (protective + seen) / values[self.repair])

    def total_rate(self, values: Values) -> Array:
        return values[self.protective] + self.dangerous_rate(values)

    def describe_rates(self, draws: Draws) -> dict[str, Parameter]:
        """Return the dangerous and the total rate, as the models got them."""
        dangerous = draws.estimate(self.dangerous_rate(draws))
        total = draws.estimate(self.total_rate(draws))
        inputs = draws.inputs
        seen, share = inputs.get(self.dangerous), inputs[self.safe_share].value
        failures = inputs.get(self.counted, inputs[self.protective]).value
        if seen and seen.value * share >= failures * (1 - share) * (1 - _ROUNDING):
            used = replace(
                seen,
                value=dangerous.value,
                lower=dangerous.lower,
                upper=dangerous.upper,
                method="observed_dangerous",
            )
        else:
            used = Parameter(
                value=dangerous.value,
                lower=dangerous.lower,
                upper=dangerous.upper,
                basis="assumed",
                method="from_safe_share",
                source=inputs[self.safe_share].source,
            )
        summed = Parameter(
            value=total.value,
            lower=total.lower,
            upper=total.upper,
            basis=inputs[self.protective].basis,
            method="protective_plus_dangerous",
            source=inputs[self.protective].source,
        )
        return {self.dangerous: used, self.total: summed}


def _party(event: str, repair: str, assumed_repair: str) -> Party:
    name = f"{event}_rate_per_h"
    share = f"{event}_safe_share"
    return Party(
        name,
        f"protective_{name}",
        f"counted_{name}",
        f"dangerous_{name}",
        share,
        repair,
        assumed_repair,
    )


MACHINE = _party("failure", "repair_rate_per_h", "repair_rate_per_h")
OPERATOR = _party("error", "safe_recovery_rate_per_h", "safe_recovery_rate_per_h")
CHANNEL = _party("channel", "channel_repair_rate_per_h", "repair_rate_per_h")
