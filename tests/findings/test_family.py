"""The kinds of test share the significance, so that a sound network seldom has a finding."""

import pytest

from faultbook.findings.family import WEIGHTS, adjust_as_one_family, share_significance
from faultbook.results.devices import (
    Channel,
    Costs,
    Device,
    DeviceResults,
    Maintenance,
    Repeats,
    Scorecard,
    Scores,
)
from faultbook.results.fitted import Fitted
from faultbook.results.network import Network, NetworkTrend
from tests.findings.partial_results import make


def adjust(devices=(), channels=(), repeats_p=None, trend_p=None):
    year = make(Scores, repeats=make(Repeats, p_value=repeats_p))
    upkeep = make(Maintenance, channels=channels, scorecard=make(Scorecard, trailing_year=year))
    trend = trend_p and make(NetworkTrend, direction="worsening", p_value=trend_p)
    fitted = make(Fitted, stations=[], network=make(Network, trend=trend))
    return adjust_as_one_family(
        fitted, make(DeviceResults, devices=devices, maintenance=upkeep), 0.05
    )


def test_the_kinds_that_made_a_test_share_the_whole_significance():
    assert sum(share_significance(dict.fromkeys(WEIGHTS, True)).values()) == pytest.approx(1)
    shares = share_significance({kind: kind in ("devices", "high_rate") for kind in WEIGHTS})
    assert (shares["devices"], shares["high_rate"]) == (0.8, 0.2)


def test_each_q_value_is_divided_by_the_share_of_its_kind():
    alone = make(Device, q_value=0.008)
    assert adjust([alone])[1].devices[0].q_value == 0.008
    # The weights are 8 for the devices, and 1 each for their repeats, their costs and the channels.
    device = make(Device, q_value=0.008, repeats_q_value=0.5, costs=make(Costs, q_value=0.002))
    _, found = adjust([device], [make(Channel, q_value=0.003)])
    (device,), (channel,) = found.devices, found.maintenance.channels
    q_values = device.q_value, device.repeats_q_value, device.costs.q_value, channel.q_value
    assert q_values == pytest.approx((0.011, 1, 0.022, 0.033))


@pytest.mark.parametrize(("scale", "found"), [(0.99, True), (1.01, False)])
def test_a_trend_has_four_times_the_share_of_the_repeats(scale, found):
    fitted, devices = adjust(repeats_p=0.01 * scale, trend_p=0.04 * scale)
    assert devices.maintenance.scorecard.trailing_year.repeats.above_chance == found
    assert fitted.network.trend.direction == ("worsening" if found else "none")
