"""The other four models on the example's fitted stations, against formulas written out here."""

import math

import pytest
from msgspec.structs import replace
from scipy import integrate, stats

from faultbook import FaultbookError
from faultbook.assess.run import read_graphs
from faultbook.conventions import layout
from faultbook.results.fitted import Fitted
from faultbook.results.storage import load
from faultbook.settings.params import Settings
from tests.assess.workspaces import STATED
from tests.fit.books import concluded


@pytest.fixture(scope="module")
def fitted(example_workspace):
    return load(Fitted, example_workspace / layout.FITTED)


@pytest.fixture(scope="module")
def assess(fitted, example_workspace):
    def one(name, **given):
        settings = Settings(timezone="Europe/Sofia", **given)
        only = replace(fitted, stations=[s for s in fitted.stations if s.station == name])
        return concluded(only, settings, read_graphs(example_workspace, settings))

    return one


def test_a_what_if_takes_the_stations_rates_as_one_channels(assess):
    history = assess("Примерово").stations[0].history
    lam, mu = history.machine.lambda_per_h.value / 0.999, history.machine.mu_per_h.value
    n = mu / lam
    assert history.tmr.what_if
    assert history.tmr.availability.unavailability.value == pytest.approx(6 / (n * n + 3 * n + 6))
    assert history.tmr.safety.mttf_h.value == pytest.approx((1000 * n + 5) / (6 * lam / 1000))
    assert history.tmr.safety.verdict is None


def test_voted_equipment_is_rated_per_channel_and_summed_over_units(assess):
    found = assess("Образцово", assumptions={"diagnosis_h": 8}, targets={"tmr_thr_per_h": 1e-6})
    tmr = found.stations[0].history.tmr
    channel = tmr.equipment.channel
    lam = 18 / channel.exposure_h  # as many dangerous as protective, at a safe share of a half
    restoration_h = 8 + 1 / channel.mu_per_h.value
    assert channel.exposure_h == pytest.approx(2 * 3 * 1826 * 24, rel=0.01)
    assert tmr.safety.hazard_rate_per_h.value == pytest.approx(
        2 * 6 * lam / (1 / (restoration_h * lam) + 5)
    )
    assert tmr.safety.max_channel_rate_per_h.value == pytest.approx(
        math.sqrt(1e-6 / 2 / (6 * restoration_h))
    )
    assert "no_common_cause" in [notice.code for notice in found.notices]
    halved = {h.time: h for h in found.stations[0].history.sensitivity.halvings}["diagnosis"]
    assert halved.after / halved.before == pytest.approx(1 - 4 / restoration_h, rel=0.01)


def test_the_rest_needed_allows_for_the_rest_already_in_the_logged_rate(assess, fitted):
    history = assess("Примерово", assumptions=STATED | {"usual_rest_h": 24}).stations[0].history
    nu = fitted.network.recovery.nu_per_h.value
    unrested = 16 / history.operator.exposure_h / 99 * math.exp(24 * nu)
    expected = math.log(unrested * 12 / -math.log(1 - 1e-6)) / nu
    assert history.fatigue.rest_h.value == pytest.approx(expected)
    assert (history.fatigue.rest_given_h, history.fatigue.status) == (24, "missed")


def test_the_ergatic_risk_uses_the_fitted_repair_law(assess):
    staff = {"series": [{"rate_per_h": 0.01, "count": 3}, {"rate_per_h": 5, "enabled": False}]}
    station = assess("Измислица", assumptions={"staff": staff, "allowed_downtime_h": 3}).stations[0]
    ergatic, machine = station.history.ergatic, station.history.machine
    sigma = station.analysis.laws["repair_times"].families["lognormal"].parameters["sigma"]
    law = stats.lognorm(sigma, scale=math.exp(-(sigma**2) / 2) / machine.mu_per_h.value)
    expected, _ = integrate.quad(lambda r: -math.expm1(-0.03 * (r - 3)) * law.pdf(r), 3, 200)
    assert (ergatic.repair_law, ergatic.staff) == ("lognormal", 3)
    assert ergatic.q_per_outage.value == pytest.approx(expected, rel=1e-6)
    assert ergatic.q_shift.value == pytest.approx(-math.expm1(-0.36))
    outages = 150 / 20  # in a quarter
    assert ergatic.q_quarter.value == pytest.approx(-math.expm1(-outages * expected), rel=0.01)


def test_a_graph_takes_the_stations_rate_and_its_interval(assess):
    settings = {"flow_graphs": [{"file": "graphs/station.yaml", "stations": ["примерово"]}]}
    assert assess("Приказно", **settings).stations[0].history.flows == []
    (flow,) = assess("Примерово", **settings).stations[0].history.flows
    rate = flow.accident_rate_per_h
    assert rate.lower < rate.value < rate.upper
    assert flow.q.value == pytest.approx(-math.expm1(-rate.value * flow.horizon_h))
    averted = [measure.damage_averted.value for measure in flow.measures]
    assert averted == sorted(averted, reverse=True)


def test_a_stations_own_assumption_overrides_the_networks_and_keeps_the_rest(assess):
    inputs = (
        assess(
            "Примерово",
            assumptions={"detection_rate_per_h": 1, "error_safe_share": 0.9},
            station_assumptions={
                "ПРИМЕРОВО": {"detection_rate_per_h": {"value": 2, "source": "x"}}
            },
        )
        .stations[0]
        .history.mmi.inputs
    )
    assert (inputs["detection_rate_per_h"].value, inputs["detection_rate_per_h"].source) == (2, "x")
    assert inputs["error_safe_share"].value == 0.9
    assert inputs["error_safe_share"].method == "assumed_stated"
    assert inputs["failure_safe_share"].method == "assumed_default"


def test_assumptions_for_a_misspelt_station_are_refused(assess):
    with pytest.raises(FaultbookError, match=r"Примерова.*Did you mean Примерово"):
        assess("Примерово", station_assumptions={"Примерова": {"beta": 0.1}})


def test_other_stations_move_no_draw(assess, fitted):
    together = concluded(fitted, Settings(timezone="Europe/Sofia"))
    assert assess("Приказно").stations[0] in together.stations


def test_a_target_missed_only_under_stress_is_flagged(assess):
    given = {"assumptions": STATED | {"stress_factor": 10_000}, "targets": {"thr_per_h": 1e-4}}
    station = assess("Примерово", **given).stations[0]
    mmi = station.history.mmi
    assert mmi.coupled.verdict.status == "missed" != mmi.verdict.status
    assert "thr_missed" in station.attention


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_an_assumption_beyond_any_arithmetic_is_refused(assess):
    with pytest.raises(FaultbookError, match="cannot be solved"):
        assess("Примерово", assumptions={"failure_safe_share": 1e-300})


def test_a_vote_that_failed_dangerously_is_judged_by_that_too(fitted):
    fit = next(s for s in fitted.stations if s.voted)
    hours = fit.voted.channel.exposure_h / 6
    channel = replace(fit.voted.channel, dangerous=2)
    machine = replace(fit.history.machine, dangerous=2)
    history = replace(fit.history, machine=machine, channel=channel)
    settings = Settings(
        timezone="UTC", targets={"thr_per_h": 1e-5}, assumptions={"channel_safe_share": 0.5}
    )

    def judged(unmasked):
        voted = replace(fit.voted, channel=channel, unmasked=unmasked)
        one = replace(fitted, stations=[replace(fit, history=history, voted=voted)], obstacles=[])
        return concluded(one, settings).stations[0].history.tmr

    masked, failed = judged(0), judged(1)
    assert masked.safety.verdict.status == masked.logs_alone.verdict.status == "met"
    for verdict in (failed.safety.verdict, failed.logs_alone.verdict):
        assert (verdict.status, verdict.sil) == ("not_shown", None)
        assert verdict.upper == pytest.approx(stats.chi2.ppf(0.9, 4) / 2 / hours)
    assert verdict.hours_needed == pytest.approx(stats.chi2.ppf(0.9, 4) / 2e-5 - hours)


def test_a_safe_share_of_one_is_warned_of(assess):
    for share, warned in ((1, True), (0.9999, False)):
        found = assess("Примерово", assumptions={"error_safe_share": share})
        assert ("danger_assumed_away" in [notice.code for notice in found.notices]) == warned


def test_down_time_that_the_model_does_not_see_is_warned_of(fitted):
    fit = next(s for s in fitted.stations if s.station == "Безметежно")
    inherited = replace(fit.history, machine=replace(fit.history.machine, down_h=5000.0))
    for history, warned in ((inherited, True), (fit.history, False)):
        one = replace(fitted, stations=[replace(fit, history=history)])
        found = concluded(one, Settings(timezone="Europe/Sofia"))
        assert ("unlike_logged" in [notice.code for notice in found.notices]) == warned
