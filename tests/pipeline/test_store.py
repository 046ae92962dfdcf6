"""Stations' results are reused, and a run is the same with the store, without it or damaged."""

import pickle
import shutil
from dataclasses import dataclass
from functools import partial

import msgspec
import numpy as np
import pytest

from faultbook.compute import fanout, store
from faultbook.compute.store import use_store
from faultbook.conventions import layout
from faultbook.settings.assumptions import Assumptions
from faultbook.stages import STAGES, run_stage

pytestmark = pytest.mark.slow

WORKED = []


class Total(msgspec.Struct):
    value: float


@dataclass(frozen=True)
class Item:
    values: object
    settings: object = None


def total(factor, item):
    WORKED.append(item)
    return Total(factor * int(np.sum(item.values)))


@pytest.fixture
def totals(tmp_path, monkeypatch):
    """The results as JSON, and how many of them had to be worked out."""
    monkeypatch.setenv(fanout.WORKERS_VARIABLE, "1")

    def run(items, factor=1, software=b"one"):
        WORKED.clear()
        with use_store(tmp_path, software):
            found = fanout.fan_out(partial(total, factor), items, "test", keep=Total)
        return msgspec.json.encode(found), len(WORKED)

    return run


def items(*values):
    return [Item(np.array([value, 1])) for value in values]


def entries(root):
    return [path for path in (root / store.FOLDER).rglob("*") if path.is_file()]


def test_only_what_changed_is_worked_out_again(totals):
    first, worked = totals(items(1, 2, 3))
    assert (first, worked) == (b'[{"value":2.0},{"value":3.0},{"value":4.0}]', 3)
    assert totals(items(1, 2, 3)) == (first, 0)
    assert totals(items(3, 9, 1)) == (b'[{"value":4.0},{"value":10.0},{"value":2.0}]', 1)
    assert totals(items(3, 9, 1), factor=2)[1] == 3
    assert totals(items(3, 9, 1), software=b"two")[1] == 3


def test_another_computers_results_are_not_reused(totals, monkeypatch):
    totals(items(1))
    monkeypatch.setattr(np, "exp", lambda x, exact=np.exp: np.nextafter(exact(x), 0))
    assert totals(items(1))[1] == 1


def test_an_assumption_that_is_stated_differs_from_its_default(totals):
    totals([Item(1, Assumptions())])
    assert totals([Item(1, Assumptions())])[1] == 0
    assert totals([Item(1, Assumptions(diagnosis_h=Assumptions().diagnosis_h))])[1] == 1


def test_equal_content_is_one_key_however_it_was_built(totals):
    word = "стрелка 3"
    totals([Item(1, [word, word, {0, 8}])])
    assert totals([Item(1, [word, "".join(word), {8, 0}])])[1] == 0


DAMAGE = {
    "emptied": lambda path, other: path.write_bytes(b""),
    "cut short": lambda path, other: path.write_bytes(path.read_bytes()[:-1]),
    "a digit changed": lambda path, other: path.write_bytes(path.read_bytes()[:-1] + b"\1"),
    "another's": lambda path, other: shutil.copyfile(other, path),
    "a pickle": lambda path, other: path.write_bytes(pickle.dumps(Total(7.0))),
    "a folder": lambda path, other: (path.unlink(), path.mkdir()),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_entry_is_worked_out_again(totals, tmp_path, damage):
    first, _ = totals(items(1, 2))
    DAMAGE[damage](*entries(tmp_path))
    assert totals(items(1, 2)) == (first, 1)


def test_a_store_that_cannot_be_written_stops_nothing(totals, tmp_path):
    (tmp_path / store.FOLDER).parent.mkdir(parents=True)
    (tmp_path / store.FOLDER).write_bytes(b"not a folder")
    assert totals(items(1)) == (b'[{"value":2.0}]', 1)


def test_the_store_holds_at_most_twice_the_stations(totals, tmp_path):
    for run in range(5):
        totals(items(0, 10 + run, 20 + run))
    assert len(entries(tmp_path)) == 6
    assert totals(items(0, 14, 24))[1] == 0


def test_a_workspace_gives_the_same_bytes_and_redoes_only_a_corrected_station(
    example_workspace, tmp_path, monkeypatch
):
    root = shutil.copytree(example_workspace, tmp_path / "workspace")
    assert not (
        root / store.FOLDER
    ).exists()  # run_stage alone, which a replay calls, keeps nothing
    monkeypatch.setenv(fanout.WORKERS_VARIABLE, "1")
    stages = list(STAGES)[: list(STAGES).index("model") + 1]
    outputs = (layout.FITTED, layout.ASSESSED)

    def run(*names):
        with use_store(root, b""):
            for name in names:
                run_stage(name, root)
        return [(root / output).read_bytes() for output in outputs]

    without = [(root / output).read_bytes() for output in outputs]
    assert run("fit", "model") == without
    kept = set(entries(root))
    for folder in (root / store.FOLDER).iterdir():
        min(folder.iterdir()).write_bytes(b"damaged")
    assert run("fit", "model") == without
    assert set(entries(root)) == kept

    book = root / "raw/failures/izmislitsa.csv"
    lines = book.read_bytes().splitlines(keepends=True)
    book.write_bytes(b"".join(lines[:-20] + lines[-19:]))
    assert run(*stages) != without
    redone = sorted(path.parent.name for path in set(entries(root)) - kept)
    redone = [name for name in redone if name in ("Solved", "StationFit")]
    # The station with no failure borrows the network's repair rate, so it is solved again too.
    assert redone == ["Solved", "Solved", "StationFit"]
