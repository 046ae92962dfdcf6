"""init and run, as real processes, on the typed book."""

import json
import shutil
from datetime import date

import pytest

from faultbook.conventions.periods import Period
from faultbook.settings.editing import record_settings
from faultbook.settings.loading import load_settings
from faultbook.stages import STAGES
from tests.driving import CLEAN, call, contents, stages_run

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    """A newcomer's two commands, with no error log and no period given."""
    root = tmp_path_factory.mktemp("run") / "моята гара"
    call("faultbook", "init", root, "--timezone", "Europe/Sofia", "--since", "2025-01-01")
    shutil.copy(CLEAN, root / "raw/failures")
    return root, call("faultbook", "run", root)


@pytest.fixture
def root(first, tmp_path):
    return shutil.copytree(first[0], tmp_path / "workspace")


def results(root):
    return json.loads((root / "processed/report/results.json").read_bytes())


def test_the_typed_book_gives_the_figures_worked_out_for_it(first):
    root, done = first
    (station,) = results(root)["stations"]
    for window in (station["quarter"], station["history"]):
        machine = window["machine"]
        assert [machine[key] for key in ("records", "outages", "down_h", "up_h")] == [
            8,
            7,
            13,
            2146,
        ]
        assert machine["lambda_per_h"]["value"] == pytest.approx(7 / 2146)
        assert machine["mu_per_h"]["value"] == pytest.approx(6 / 13)
    assert "Примерово" in done.stdout and "report.html" in done.stdout
    assert "recording 2025Q1" in done.stderr
    assert contents(root / "raw") == {"failures/clean.csv": CLEAN.read_bytes()}


def test_with_no_error_log_the_operator_is_assumed(first):
    root, done = first
    history = results(root)["stations"][0]["history"]
    assert history["operator"]["lambda_per_h"]["basis"] == "assumed"
    assert history["operator"]["mu_per_h"]["basis"] == "assumed"
    assert history["machine"]["lambda_per_h"]["basis"] == "fitted"
    assert "assumed" in done.stderr

    # 8 failures in 2,159 h imply the dangerous ones, which the chain has only while it works.
    mu, found = 6 / 13, 0.1
    dangerous = 8 / 2159 / 999 * (1 + 7 / 2146 / mu)
    k_hm = (dangerous / found) / (1 + dangerous / found + (7 / 2146 + dangerous) / mu)
    erring = 0.00036 / 99 / 0.1
    k_h = k_hm + (1 - k_hm) * erring / (1 + erring + 0.00036 / 12)
    assert history["mmi"]["k_h"]["value"] == pytest.approx(k_h, rel=1e-9)
    assert history["mmi"]["verdict"] is None


def test_a_changed_assumption_reruns_no_ingest_and_no_fit(root, first):
    # DVC would expand this text if a stage's command used it.
    source = "${nothing} $(true) {{x}}"
    record_settings(root, {"assumptions.detection_rate_per_h": {"value": 1, "source": source}})
    done = call("faultbook", "run", root, "--json")
    assert stages_run(done) == ["fingerprint", "model", "findings", "report"]
    before = results(first[0])["stations"][0]["history"]["mmi"]["k_h"]["value"]
    assert json.loads(done.stdout)["stations"][0]["k_h"]["value"] < before
    assert results(root)["assumptions"]["detection_rate_per_h"]["source"] == source


def test_a_year_runs_from_the_shortest_settings(root):
    (root / "params.yaml").write_text("timezone: Europe/Sofia\nsince: 2025-01-01\n", "utf-8")
    call("faultbook", "run", root, "--period", "2025", "--language", "bg")
    found = results(root)
    machine = found["stations"][0]["quarter"]["machine"]
    assert (found["period"], found["presentation"]["language"]) == ("2025", "bg")
    assert (machine["down_h"], machine["up_h"]) == (19, 8760 - 19)


def test_a_misspelt_station_is_not_left_in_the_settings(root):
    done = call("faultbook", "run", root, "--station", "Примерова", status=1)
    assert "Did you mean Примерово" in done.stderr
    assert load_settings(root).report.stations == []


def test_a_period_that_is_not_over_is_refused(root):
    before = contents(root)
    done = call("faultbook", "run", root, "--period", Period.quarter_of(date.today()), status=1)
    assert "is not over" in done.stderr
    assert contents(root) == before


def test_an_empty_workspace_says_where_the_books_go(tmp_path):
    call("faultbook", "init", tmp_path)
    assert "raw/failures" in call("faultbook", "run", tmp_path, status=1).stderr
    assert "overwrites nothing" in call("faultbook", "init", tmp_path, status=1).stderr


@pytest.mark.parametrize(
    ("words", "status", "said"),
    [
        (["run", "nowhere"], 1, "faultbook init"),
        (["run", "--period", "spring"], 2, "2025Q4"),
        (["init", "new", "--timezone", "Sofia"], 1, "Europe/Sofia"),
        (["stage", "other"], 2, ", ".join(STAGES)),
    ],
)
def test_a_mistake_gets_its_remedy(tmp_path, words, status, said):
    assert said in call("faultbook", *words, cwd=tmp_path, status=status).stderr
    assert not list(tmp_path.iterdir())
