"""The worked cases, solved elsewhere at 80 digits."""

import json

import numpy as np
import pytest

from faultbook.solving.api import solve_model
from tests.models.exact import close

NAMES = ["mmi", "mmi-coupled", "tmr", "fatigue", "ergatic"]


def test_the_command_matches_every_case(cases, model):
    assert {case["model"] for case in cases} == set(NAMES)
    for case in cases:
        flags = [word for name, value in case["inputs"].items() for word in (f"--{name}", value)]
        run = model(case["model"], *flags, "--json")
        assert (run.status, run.err) == (0, "")
        found = json.loads(run.out)
        for name, expected in case["outputs"].items():
            assert found[name] == close(expected), (case["case"], name)


@pytest.mark.parametrize("name", NAMES)
def test_all_cases_of_a_model_in_one_call(cases, name):
    own = [case for case in cases if case["model"] == name]
    found = solve_model(name, **{key: [c["inputs"][key] for c in own] for key in own[0]["inputs"]})
    for i, case in enumerate(own):
        for output, expected in case["outputs"].items():
            assert found[output][i] == close(expected), (case["case"], output)


@pytest.mark.parametrize("name", NAMES)
def test_every_input_broadcasts_alone(cases, name):
    case = next(case for case in cases if case["model"] == name)
    for key, value in case["inputs"].items():
        found = solve_model(name, **case["inputs"] | {key: np.full((2, 3), value)})
        for output, expected in case["outputs"].items():
            assert found[output].shape == (2, 3)
            assert found[output][1, 2] == close(expected)
