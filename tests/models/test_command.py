"""`faultbook model` and solve_model as a user meets them."""

import json
import math
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from faultbook.cli.model_output import format_probability
from faultbook.messages.problems import FaultbookError
from faultbook.solving.api import solve_model
from faultbook.solving.model_table import MODELS
from tests.models.exact import close

TMR = "tmr --channel-rate 1e-3 --diagnosis-h 8 --repair-h 2"
FATIGUE = "fatigue --error-rate 1e-4 --recovery-rate 0.42 --shift-h 12 --allowed-risk 1e-6"
ERGATIC = "ergatic --staff 3 --error-rate 0.01 --shift-h 6 --repair-rate 0.4"
MMI = (
    "mmi --failure-rate 0.0075 --failure-safe-share 0.999 --repair-rate 0.4 --detection-rate 0.1 "
    "--error-rate 0.0004 --error-safe-share 0.99 --safe-recovery-rate 12 --hazard-recovery-rate 0.1"
)


@pytest.mark.parametrize(
    ("line", "flag", "value"),
    [
        (MMI, "failure-rate", "-0.1"),
        (MMI, "failure-safe-share", "1.2"),
        (MMI, "repair-rate", "0"),
        (MMI, "repair-rate", "0,4"),
        (MMI, "error-rate", "nan"),
        (MMI, "detection-rate", "inf"),
        (MMI, "error-rate", "1e200"),
        (TMR, "beta", "-0.1"),
        (TMR, "allowed-rate", "0"),
        (TMR, "repair-law", "normal"),
        (TMR + " --repair-law loglogistic", "repair-shape", "0.9"),
        ("tmr --channel-rate 1 --diagnosis-h 0", "repair-h", "0"),
        (FATIGUE, "allowed-risk", "1"),
        (ERGATIC, "staff", "2.5"),
    ],
)
def test_a_bad_value_exits_1_and_is_named(model, line, flag, value):
    run = model(*line.split(), f"--{flag}", value, "--json")
    [problem] = json.loads(run.out)["problems"]
    assert run.status == 1
    assert problem["message"].startswith(flag) and problem["message"] in run.err


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("markov", "markov"),
        ("tmr --channel-rate 1", "diagnosis-h"),
        (TMR + " --colour red", "colour"),
        (TMR + " --beta --json", "beta"),
        (TMR + " --repair-law gamma", "repair-shape"),
        (TMR + " --repair-shape 2", "repair-law"),
        (TMR + " --show q_mission", "mttf_h"),
        (FATIGUE + " --time-h 1", "rest-given-h"),
        (ERGATIC + " --equipment-rate 1", "time-h"),
        (ERGATIC + " --structure staff.yaml", "in place of staff"),
        ("ergatic --shift-h 6 --repair-rate 0.4", "staff"),
    ],
)
def test_wrong_usage_exits_2(model, line, words):
    run = model(*line.split())
    assert (run.status, run.out) == (2, "")
    assert words in run.err


def test_a_sweep_has_every_combination_in_the_order_typed(model):
    line = "ergatic --shift-h 1 12 --staff=3 5 20 --error-rate 0.001 --repair-rate 0.4"
    rows = json.loads(model(*line.split(), "--json").out)["rows"]
    assert [
        (r["inputs"]["shift-h"], r["inputs"]["staff"], r["outputs"]["q_shift"]) for r in rows
    ] == [(t, n, close(1 - math.exp(-n * t / 1000))) for t in (1, 12) for n in (3, 5, 20)]
    table = [row.split() for row in model(*line.split(), "--show", "q_shift").out.splitlines()]
    assert (table[0], table[-1]) == (["shift-h", "staff", "q_shift"], ["12", "20", "0.213372"])


def test_an_infinite_time_is_null_in_json_and_a_word_in_text(model):
    line = TMR.replace("1e-3", "0").split()
    assert json.loads(model(*line, "--json").out)["mttf_h"] is None
    assert "infinite" in model(*line).out


def test_a_figure_near_1_is_not_shown_as_1(model):
    assert format_probability(0.99999997) == "0.99999997"
    assert format_probability(0.9998899549) == "0.99989"
    assert format_probability(1.0, 6e-18) == "1 - 6e-18"
    assert format_probability(1.0, 0.0) == "1"
    assert "> 0.99999999999" in model(*ERGATIC.replace("0.01", "10").split()).out


def test_it_says_when_common_cause_is_left_out(model):
    assert "beta is 0" in model(*TMR.split()).out
    assert "beta is 0" not in model(*TMR.split(), "--beta", 0.02).out


@pytest.mark.slow
@pytest.mark.parametrize("name", MODELS)
def test_help_has_every_input_and_text_has_every_output(model, name):
    flags = [f"--{one.name}" for one in MODELS[name].inputs]
    assert all(flag in model(name, "--help").out for flag in flags)
    words = [word for flag in flags for word in (flag, 0.5 if "risk" in flag else 1)]
    lines = model(name, *words).out.split("\n\n")[0].splitlines()
    assert [line.split()[0] for line in lines] == list(
        json.loads(model(name, *words, "--json").out)
    )


def test_flow_takes_quantities_by_flag(model, graphs):
    names = ["failure_rate_per_h", "dangerous_failure_rate_per_h", "dangerous_error_rate_per_h"]
    line = ["flow", graphs / "station.yaml", *(f"--quantity={name}=0.001" for name in names)]
    found = json.loads(model(*line, "--quantity", "q_per_outage=0.09", "--json").out)
    assert found["accident_rate_per_h"] == close(0.001 * 0.4 * 0.02)
    for more, status in [
        (None, 2),
        ("q_per_outage", 2),
        ("q_outage=0.1", 2),
        ("q_per_outage=2", 1),
    ]:
        run = model(*line, *(["--quantity", more] if more else []))
        assert run.status == status and "q_per_outage" in run.err


def test_a_missing_file_exits_1(model, tmp_path):
    run = model("flow", tmp_path / "absent.yaml")
    assert run.status == 1 and "absent.yaml" in run.err


def test_python_gets_plain_read_only_numbers():
    found = solve_model("tmr", channel_rate=0.001, diagnosis_h=8, repair_h=2)
    assert type(found.mttf_h) is float and found["mttf_h"] == close(17500)
    assert pickle.loads(pickle.dumps(found)) == found
    with pytest.raises(AttributeError):
        found.mttf_h = 1


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"betta": 0}, "Did you mean beta"),
        ({"repair_h": None}, "repair-h"),
        ({"beta": True}, "beta must be a number"),
        ({"beta": [0, 0.1], "mission_h": [1, 2, 3]}, "do not fit together"),
    ],
)
def test_python_is_told_of_faults(more, words):
    with pytest.raises(FaultbookError, match=words):
        solve_model("tmr", **{"channel_rate": 0.001, "diagnosis_h": 8, "repair_h": 2} | more)


EXTREMES = {
    "not_negative": [0, 1e-30, 1, 1e30],
    "positive": [1e-30, 1, 1e30],
    "share": [0, 1e-30, 0.5, 1],
    "risk": [1e-30, 1 - 1e-16],
    "count": [1, 1e30],
}


@pytest.mark.slow
@pytest.mark.parametrize("name", MODELS)
@given(data=st.data())
def test_no_accepted_input_gives_nan_or_an_impossible_probability(name, data):
    inputs = {
        one.key: data.draw(st.sampled_from(EXTREMES[one.range])) for one in MODELS[name].inputs
    }
    if name == "tmr" and not inputs["repair_h"]:
        inputs["repair_h"] = 1
    if MODELS[name].takes_law and data.draw(st.booleans()):
        inputs["repair_law"] = data.draw(st.sampled_from(["weibull", "lognormal", "loglogistic"]))
        inputs["repair_shape"] = 1.5
    if name.startswith("mmi") and data.draw(st.booleans()):
        del inputs["time_h"]
    for output, value in solve_model(name, **inputs).items():
        assert 0 <= value <= 1 if output[:2] in ("k_", "p_", "q_") else not math.isnan(value), (
            output
        )
