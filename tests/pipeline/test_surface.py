"""A program written against a release keeps working: nothing that it could name has gone."""

from pathlib import Path

import pytest

from tests.released_surface import key_paths, named_lines

pytestmark = pytest.mark.slow

RELEASES = sorted((Path(__file__).parents[1] / "data" / "surface").glob("*.txt"))


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem)
def released(request):
    return request.param.read_text(encoding="utf-8").splitlines()


def test_every_name_argument_and_flag_is_still_there(released):
    names = {line for line in released if line.startswith(("python", "table", "command"))}
    assert "command faultbook verify --replay" in names
    assert not names - set(named_lines())


def test_nothing_more_is_required_of_a_caller(released):
    for line in set(named_lines()) - set(released):
        if line.startswith("required "):
            called = line.removeprefix("required ").rpartition(" ")[0]
            assert called not in released, line


def test_every_json_key_is_still_there(released):
    paths = set()
    for line in released:
        if line.startswith("keys "):
            keys, _, parents = line.removeprefix("keys ").rpartition(" in ")
            paths |= {f"{parent}.{key}" for parent in parents.split() for key in keys.split()}
    assert "read_results.stations.history.mmi.k_h.upper" in paths
    assert not paths - set(key_paths())
