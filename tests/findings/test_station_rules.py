"""Each rule on a station's doubts, safe shares and hours of rest at its edge."""

from math import log

import pytest
from msgspec.structs import replace

from faultbook.findings.doubts import (
    BoundedWindow,
    list_doubts,
    list_doubts_of_miss,
    list_recent_dissent,
)
from faultbook.findings.operators import advise_on_rest
from faultbook.findings.shares import list_refuted_shares
from faultbook.findings.targets import list_targets
from faultbook.fit.rates.windows import NO_LOG
from faultbook.results.common import Parameter
from faultbook.results.fitted import StationFit
from faultbook.results.network import RecoveryFit
from faultbook.results.safety import Fatigue
from faultbook.settings.assumptions import Targets
from faultbook.settings.params import Settings
from tests.assess.cases import process, window
from tests.findings.partial_results import between, make
from tests.findings.test_rules import LOGS, OUTSIDE, WITHIN, bounds, doubts


def borrow_repair_rate(machine):
    return replace(machine, mu_per_h=replace(machine.mu_per_h, method="network"))


def test_voted_equipment_falls_back_on_the_thr_and_rest_needs_a_stated_risk():
    assert list_targets(Targets(thr_per_h=1e-5)) == {"safety": 1e-5, "voted": 1e-5}
    stated = Targets(thr_per_h=1e-5, tmr_thr_per_h=1e-8, shift_risk=0.01)
    assert list_targets(stated) == {"safety": 1e-5, "voted": 1e-8, "rest": 0.01}


def test_a_default_can_neither_earn_met_nor_cause_a_miss():
    def excuses(limits):
        missed = replace(OUTSIDE, cautious={"without_defaults": limits})
        return list_doubts_of_miss(BoundedWindow(LOGS, {"safety": missed}), "safety")

    assert doubts("safety", safety=replace(WITHIN, defaults=["beta"])) == ["default_assumption"]
    assert (excuses((1.0, 3)), excuses((1.1, 3))) == (["default_assumption"], [])


def test_the_logs_alone_show_nothing_without_an_error_log():
    logs = BoundedWindow(window(LOGS.machine, NO_LOG), {"safety": WITHIN, "logs_alone": WITHIN})
    assert list(list_doubts(logs, "logs_alone")) == ["no_error_log"]
    assert list(list_doubts(logs, "safety")) == []


def test_a_dangerous_error_outside_any_log_withholds_the_figures_of_operators():
    logs = window(LOGS.machine, replace(NO_LOG, dangerous=1))
    for figure in ("safety", "coupled", "rest"):
        assert doubts(figure, logs) == ["no_error_log"]
    assert doubts("voted", logs) == []


def test_an_unknown_end_is_not_tried_at_a_borrowed_repair_time():
    machine = replace(process(10, 10_000), unknown_length=1)
    available = {"availability": bounds(0.99, 1, 0.5)}
    assert doubts("availability", replace(LOGS, machine=machine), **available) == []
    borrowed = replace(LOGS, machine=borrow_repair_rate(machine))
    assert doubts("availability", borrowed, **available) == ["unknown_down_time"]


@pytest.mark.parametrize(
    ("down_h", "modelled", "borrowed", "dissent"),
    [
        (100, 0.95, False, []),
        (101, 0.95, False, [0.899]),
        (50, 0.8, False, [0.8]),
        (50, 0.8, True, []),
    ],
)
def test_a_year_is_no_more_available_than_its_log_shows(down_h, modelled, borrowed, dissent):
    machine = process(1, 1000 - down_h, down_h)
    logs = replace(LOGS, machine=borrow_repair_rate(machine) if borrowed else machine)
    year = BoundedWindow(logs, {"availability": bounds(modelled, modelled, 0.9)})
    history = BoundedWindow(LOGS, {"availability": bounds(0.99, 1, 0.9)}, year=year)
    assert [one.value for one in list_recent_dissent(history, "availability")] == dissent


def refuted_at(*machines, types=None):
    """Stations A, B and so on assume that one failure in 100 is dangerous."""
    fits = [
        make(StationFit, station=name, interlocking=kind, history=window(machine, NO_LOG))
        for name, machine, kind in zip("ABC", machines, types or [None] * 3, strict=False)
    ]
    settings = Settings(timezone="UTC", assumptions={"failure_safe_share": 0.99})
    return [one.stations for one in list_refuted_shares(fits, settings)]


def test_a_safe_share_is_refuted_by_the_binomial_tail():
    # 1 - 0.99^5 = 0.049, and 1 - 0.99^6 = 0.059.
    one_in_five = process(4, 1000, dangerous=1)
    assert refuted_at(one_in_five) == [["A"]]
    assert refuted_at(process(5, 1000, dangerous=1)) == []
    assert refuted_at(replace(one_in_five, overlapping=1)) == []


def test_a_refuted_share_concerns_the_stations_that_were_pooled():
    bad, good = process(4, 1000, dangerous=1), process(100, 1000)
    assert refuted_at(bad, NO_LOG) == [["A", "B"]]
    assert refuted_at(bad, good) == []
    assert refuted_at(bad, good, types=["relay", "computer"]) == [["A"]]


@pytest.mark.parametrize(
    ("given_h", "needed_h", "floor", "advice"),
    [
        (8, 24, 0, "prescribed"),
        (7.9, 24, 0, "not_observed"),
        (8, 24.1, 0, "not_observed"),
        (24.1, 20, 0, "not_observed"),
        # The risk must fall to a quarter. A floor f is the share f of it at 8 hours, and at 12,
        # where the rest has halved, 2f / (1 + f), which is a quarter for f = 1/7.
        (8, 20, 0.24, "prescribed"),
        (8, 20, 0.25, "floor"),
        (12, 20, 0.14, "prescribed"),
        (12, 20, 0.15, "floor"),
    ],
)
def test_hours_of_rest_are_prescribed_only_where_the_table_bears_them_out(
    given_h, needed_h, floor, advice
):
    nu = make(Parameter, value=log(2) / 4)
    recovery = make(RecoveryFit, nu_per_h=nu, rests_h=(8, 24), most_floor_share=floor)
    fatigue = make(
        Fatigue,
        status="missed",
        allowed_risk_stated=True,
        allowed_risk=0.125,
        shift_risk=between(0.5, 0.5),
        rest_given_h=given_h,
        rest_h=between(0, needed_h),
        inputs={"usual_rest_h": make(Parameter, method="assumed")},
    )
    assert advise_on_rest(fatigue, recovery) == advice
    assert advise_on_rest(replace(fatigue, allowed_risk_stated=False), recovery) == "not_needed"
    by_default = {"usual_rest_h": make(Parameter, method="assumed_default")}
    assert advise_on_rest(replace(fatigue, inputs=by_default), recovery) == "assumed"
