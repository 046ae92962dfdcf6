"""The formulas that the report prints, evaluated as printed, against the solvers."""

import math
import re

import pytest
from scipy import integrate, stats

from faultbook.fit.rates import poisson
from faultbook.models import ergatic, fatigue, flow, mmi, tmr
from faultbook.report.annex import formulas

pytestmark = pytest.mark.slow

FUNCTIONS = {"exp": math.exp, "ln": math.log, "max": max, "chi2": stats.chi2.ppf}
SIGNS = {"−": "-", "·": "*", "χ²": "chi2", "²": "**2", "₀": "0", "; ": ", "}


def value_of(printed, known):
    """As a reader takes it: 6λ is one factor, so a / 6λ divides by both."""
    for sign, python in SIGNS.items():
        printed = printed.replace(sign, python)
    printed = re.sub(r"(?<![\w.])(\d+)([^\W\d]\w*)", r"(\1 * \2)", printed)
    return eval(printed, FUNCTIONS | {"__builtins__": {}}, known)


def solved(lines, **known):
    """Each equation in turn, as soon as its symbols are known."""
    waiting = [part.split(" = ") for line in lines for part in line.split(";   ")]
    while waiting:
        before = len(waiting)
        for equation in list(waiting):
            try:
                known[equation[0]] = value_of(equation[1], known)
                waiting.remove(equation)
            except NameError:
                pass
        assert len(waiting) < before, waiting
    return known


def close(x):
    return pytest.approx(float(x), rel=1e-9, abs=0)


def test_the_rate_and_its_limits():
    estimate, limits = formulas.RATE.split(";   ")
    known = {"n": 7, "T": 2146.0, "α": 0.1}
    lower, _, upper = limits.split(" ≤ ")
    rate = poisson.rate(7, 2146.0, 0.9)
    assert solved([estimate], **known)["λ"] == close(rate.value)
    assert [value_of(x, known) for x in (lower, upper)] == [close(rate.lower), close(rate.upper)]


def test_interlocking_and_operator():
    # Rates of one size, so that every term of every formula matters.
    given = {"λ_z": 0.3, "λ_o": 0.07, "μ": 0.9, "μ_d": 0.2}
    given |= {"λ_zq": 0.4, "λ_oq": 0.11, "μ_zq": 1.3, "μ_oq": 0.5}
    found = solved([*formulas.HEADLINE.values(), *formulas.MACHINE, *formulas.OPERATOR], **given)
    model = mmi.solve_independent(
        mmi.Machine(0.3, 0.07, 0.9, 0.2), mmi.Operator(0.4, 0.11, 1.3, 0.5)
    )
    names = {"H": "hazard_rate_per_h", "P_p": "p_working", "P_z": "p_protective"}
    names |= {"P_o": "p_hazardous"} | {k: k.lower() for k in ("K_a", "K_h", "K_AM", "K_ZM", "K_HM")}
    for symbol, name in names.items():
        assert found[symbol] == close(getattr(model, name)), symbol


@pytest.mark.parametrize("reading", ["assumed", "alone"])
def test_a_stations_counts_give_its_figures(example_results, reading):
    checked = 0
    for station in example_results.stations:
        history = station.history
        machine, operator, inputs = history.machine, history.operator, history.mmi.inputs
        model = history.mmi if reading == "assumed" else history.mmi.logs_alone
        voted = history.mmi.voted if reading == "assumed" else history.tmr.logs_alone
        voted = voted if history.mmi.voted else None
        rates = {
            "λ_z": "protective_failure_rate_per_h",
            "μ": "repair_rate_per_h",
            "μ_d": "detection_rate_per_h",
            "λ_zq": "protective_error_rate_per_h",
            "μ_zq": "safe_recovery_rate_per_h",
            "μ_oq": "hazard_recovery_rate_per_h",
            "p": "failure_safe_share",
            "p_q": "error_safe_share",
            "u": "logged_up_share",
        }
        found = solved(
            [
                *(formulas.ASSUMED if reading == "assumed" else formulas.ALONE),
                *(*formulas.MACHINE, *formulas.OPERATOR, *formulas.HEADLINE.values()),
                *formulas.WITH_VOTED,
            ],
            **{symbol: inputs[name].value for symbol, name in rates.items()},
            n_o=machine.dangerous,
            n_z=machine.protective_failures,
            T=machine.exposure_h,
            n_oq=operator.dangerous,
            n_zq=operator.protective_failures,
            T_q=operator.exposure_h,
            H_v=voted.hazard_rate_per_h.value if voted else 0,
            K_hv=voted.k_h.value if voted else 0,
        )
        assert found["H_s"] == close(model.hazard_rate_per_h.value), station.station
        assert found["K_hs"] == close(model.k_h.value), station.station
        checked += found["H_s"] > 0
    assert checked >= (5 if reading == "assumed" else 1)


def test_voting():
    found = solved(formulas.TMR, λ=0.02, T_d=3.0, T_y=2.0)
    model = tmr.two_of_three(tmr.Channels(0.02, 3.0, 2.0))
    assert found["MTTF"] == close(model.mttf_h)
    assert found["H"] == close(model.hazard_rate_per_h)
    assert found["K_h"] == close(model.k_h)


@pytest.mark.parametrize("rate", [1e-4, 1e-12])
def test_rest(rate):
    found = solved(formulas.FATIGUE, λ_oq=rate, ν=0.42, τ0=24.0, t=12.0, r=1e-4)
    assert found["τ"] == close(fatigue.rest_h(rate, 0.42, 12.0, 1e-4, 24.0))


def test_fallback():
    by_time, by_outage = (f.partition(" = ")[2] for f in formulas.ERGATIC[0].split(";   "))
    staff = ergatic.Participant(series=[ergatic.Participant(0.02), ergatic.Participant(0.03)])
    assert value_of(by_time, {"Λ": 0.05, "t": 7.0}) == close(ergatic.risk(staff, 7.0))
    outside, inside = re.fullmatch(r"(.*)E\[(.*)\]", by_outage).groups()

    def weighted(repair_h):
        known = {"Λ": 0.05, "T": 0.5, "R": repair_h}
        return value_of(inside, known) * stats.expon.pdf(repair_h, scale=2.5)

    mean = sum(integrate.quad(weighted, *span)[0] for span in ((0, 0.5), (0.5, math.inf)))
    found = value_of(f"{outside}mean", {"mean": mean})
    assert found == pytest.approx(ergatic.risk_per_outage(staff, 2.5, 0.5), rel=1e-7)


def test_flow():
    arcs = {("a", "crash"): flow.Term(0.1), ("b", "crash"): flow.Term(0.02)}
    demands = [flow.Operation(n, n, flow.Term(rate)) for n, rate in (("a", 0.3), ("b", 2.0))]
    graph = flow.Graph("g", "g.yaml", 5.0, 1.0, "crash", arcs, demands)
    outside, term = re.fullmatch(r".* = (.*)Σ (.*)\)", formulas.FLOW[0]).groups()
    total = sum(value_of(term, {"ω": rate, "Q_k": q}) for rate, q in ((0.3, 0.1), (2.0, 0.02)))
    assert value_of(f"{outside}total)", {"τ": 5.0, "total": total}) == close(
        flow.solve(graph, {}).q
    )
