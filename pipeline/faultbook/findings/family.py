"""Treats all the tests behind page 1 as one family, so that a sound network seldom has a finding.

Each kind of test is already adjusted over its own devices or stations. Here the kinds share the
significance by fixed weights, as in a weighted Bonferroni test (R. Rosenthal and D. B. Rubin,
Psychological Bulletin 94, 1983, 540-541). A kind that made no test leaves its share to the others.
Every q-value is divided by its kind's share, and is then compared with the significance itself.
"""

from collections.abc import Mapping

from msgspec.structs import replace

from faultbook.results.devices import DeviceResults
from faultbook.results.fitted import Fitted, StationFit
from faultbook.results.network import Network, NetworkTrend

WEIGHTS = {
    "devices": 8,
    "channels": 1,
    "repeats_of_devices": 1,
    "repeats": 1,
    "costs": 1,
    "high_rate": 2,
    "worsening": 2,
    "worse_period": 2,
    "errors_of_stations": 2,
    "trend_of_outages": 4,
    "trend_of_errors": 2,
}
# A station's tests have two sides, and only the worse one is a finding.
_SIDES = 2


def adjust_as_one_family(
    fitted: Fitted, devices: DeviceResults, significance: float
) -> tuple[Fitted, DeviceResults]:
    """Raise every q-value to allow for the other kinds of test."""
    shares = share_significance(_find_kinds(fitted, devices))
    stations = [_adjust_station(fit, shares) for fit in fitted.stations]
    network = _adjust_network(fitted.network, shares, significance)
    fitted = replace(fitted, stations=stations, network=network)
    return fitted, _adjust_devices(devices, shares, significance)


def share_significance(tested: Mapping[str, bool]) -> dict[str, float]:
    """Give each kind its share. That of a kind which made no test is never used."""
    total = sum(weight for kind, weight in WEIGHTS.items() if tested[kind])
    return {kind: weight / max(total, weight) for kind, weight in WEIGHTS.items()}


def _find_kinds(fitted: Fitted, devices: DeviceResults) -> dict[str, bool]:
    errors, upkeep = fitted.network.errors, devices.maintenance
    analyses = [fit.analysis for fit in fitted.stations]
    return {
        "devices": any(device.q_value is not None for device in devices.devices),
        "channels": bool(upkeep.channels),
        "repeats_of_devices": any(d.repeats_q_value is not None for d in devices.devices),
        "repeats": upkeep.scorecard.trailing_year.repeats.p_value is not None,
        "costs": any(device.costs for device in devices.devices),
        "high_rate": any(one.standing.q_value is not None for one in analyses),
        "worsening": any(one.failures.trend.p_value is not None for one in analyses),
        "worse_period": any(one.failures.comparison for one in analyses),
        "errors_of_stations": bool(errors and errors.history.errors),
        "trend_of_outages": fitted.network.trend is not None,
        "trend_of_errors": bool(errors and errors.trend),
    }


def _adjust(q_value: float | None, share: float) -> float | None:
    return None if q_value is None else min(1.0, q_value / share)


def _adjust_station(fit: StationFit, shares: Mapping[str, float]) -> StationFit:
    standing = fit.analysis.standing
    worse = {
        flag: min(1.0, q / _SIDES / shares[flag]) for flag, q in standing.worse_q_values.items()
    }
    standing = replace(standing, worse_q_values=worse)
    return replace(fit, analysis=replace(fit.analysis, standing=standing))


def _adjust_network(network: Network, shares: Mapping[str, float], significance: float) -> Network:
    def adjust_trend(trend: NetworkTrend | None, kind: str) -> NetworkTrend | None:
        if trend and trend.direction != "none" and trend.p_value >= significance * shares[kind]:
            return replace(trend, direction="none", doubt="weak")
        return trend

    errors = network.errors
    if errors:
        share = _SIDES * shares["errors_of_stations"]
        errors = replace(
            errors,
            stations=[replace(one, q_value=_adjust(one.q_value, share)) for one in errors.stations],
            trend=adjust_trend(errors.trend, "trend_of_errors"),
        )
    return replace(network, trend=adjust_trend(network.trend, "trend_of_outages"), errors=errors)


def _adjust_devices(
    results: DeviceResults, shares: Mapping[str, float], significance: float
) -> DeviceResults:
    devices = [
        replace(
            device,
            q_value=_adjust(device.q_value, shares["devices"]),
            q_value_without_outside=_adjust(device.q_value_without_outside, shares["devices"]),
            repeats_q_value=_adjust(device.repeats_q_value, shares["repeats_of_devices"]),
            costs=device.costs
            and replace(device.costs, q_value=_adjust(device.costs.q_value, shares["costs"])),
        )
        for device in results.devices
    ]
    upkeep = results.maintenance
    channels = [replace(c, q_value=_adjust(c.q_value, shares["channels"])) for c in upkeep.channels]
    year = upkeep.scorecard.trailing_year
    adjusted = _adjust(year.repeats.p_value, shares["repeats"])
    repeats = replace(year.repeats, above_chance=adjusted is not None and adjusted < significance)
    scorecard = replace(upkeep.scorecard, trailing_year=replace(year, repeats=repeats))
    upkeep = replace(upkeep, channels=channels, scorecard=scorecard)
    return replace(results, devices=devices, maintenance=upkeep)
