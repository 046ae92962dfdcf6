import json
import sys
import warnings
from collections import namedtuple
from importlib.resources import files

import pytest

from faultbook.cli import main

Run = namedtuple("Run", "status out err")


@pytest.fixture(autouse=True)
def no_numerical_warning():
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        yield


@pytest.fixture
def model(monkeypatch, capsys):
    """Runs `faultbook model` with these words."""

    def run(*words):
        monkeypatch.setattr(sys, "argv", ["faultbook", "model", *map(str, words)])
        with pytest.raises(SystemExit) as stop:
            main()
        return Run(stop.value.code, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def cases(data):
    return json.loads((data / "reference" / "models.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="session")
def graphs():
    return files("faultbook.workspace") / "example" / "graphs"
