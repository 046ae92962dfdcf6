"""What `dvc metrics`, `dvc params` and `dvc plots` are given, and that they can read it."""

import json
import math
import shutil
import sys
from pathlib import Path

import pandas as pd
import pytest
from msgspec.structs import replace

import launch
from faultbook import read_results
from faultbook.conventions import layout
from faultbook.results.outline import Outline
from faultbook.settings.editing import record_settings
from faultbook.settings.loading import load_settings
from faultbook.stages.metrics import gather_metrics
from faultbook.stages.plots import write_plots
from faultbook.stages.report import assemble
from tests.driving import GIT, call, contents, run_stages, tiny_workspace

pytestmark = pytest.mark.slow

CHECKOUT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def changed(tmp_path_factory):
    """A git workspace whose last commit assumed ten times as many dangerous failures."""
    root = tmp_path_factory.mktemp("git")
    call("git", "init", cwd=root, env=GIT)
    tiny_workspace(root)
    safe = {"error_safe_share": 1, "failure_safe_share": 1 - 1e-8}
    record_settings(root, {"assumptions": safe})
    run_stages(root)
    call("git", "add", "--all", cwd=root, env=GIT)
    call("git", "commit", "-m", "first", cwd=root, env=GIT)
    record_settings(root, {"assumptions.failure_safe_share": 1 - 1e-9})
    return run_stages(root, "fingerprint", "model", "findings", "report")


def test_rates_are_those_of_the_books(changed):
    metrics = json.loads((changed / layout.METRICS).read_bytes())
    # One book has 7 outages and 6 repairs in 13 h. The other has 2 of each in 3 h.
    station, network = metrics["station"]["Примерово"], metrics["network"]
    assert station["lambda_per_million_h"] == pytest.approx(1e6 * 7 / 2146)
    assert station["mu_per_h"] == pytest.approx(6 / 13)
    assert network["lambda_per_million_h"] == pytest.approx(1e6 * 9 / (2146 + 2156))
    assert network["mu_per_h"] == pytest.approx(8 / 16)
    assert (metrics["stations"], metrics["outages"], metrics["down_h"]) == (2, 9, 16)


def test_a_tiny_k_h_survives_dvcs_rounding(changed):
    said = call("dvc", "metrics", "diff", cwd=changed).stdout.splitlines()
    rows = {words[1]: words[2:4] for words in map(str.split, said[1:]) if words}
    old, new = map(float, rows["station.Примерово.k_h_per_billion"])
    # A share of 1e-9 of the 8 failures stays hidden for 10 h each.
    assert new == pytest.approx(8 * 10 / 2159, rel=0.02) and old == pytest.approx(10 * new, 1e-3)
    assert len(set(rows["network.k_a_per_billion"])) == 2


def test_dvc_draws_the_course_and_the_fits_of_both_revisions(changed):
    said = json.loads(call("dvc", "plots", "diff", "--json", cwd=changed).stdout)
    assert not said.get("errors")
    course, fits = (
        said["data"][path.as_posix()][0]["content"]["data"]["values"]
        for path in (layout.COURSE_PLOT, layout.FITS_PLOT)
    )
    assert {point["rev"] for point in course} == {"workspace", "HEAD"}
    assert all("invented" in point["panel"] for point in course + fits)
    rates = {p["curve"]: p["y"] for p in course if p["panel"].startswith("lambda")}
    assert rates["Примерово"] == pytest.approx(1e6 * 7 / 2146)
    assert {"observed", "exponential"} <= {point["curve"] for point in fits}


def test_a_name_cannot_end_the_script_of_dvcs_page(changed, tmp_path):
    results = read_results(changed / layout.RESULTS)
    stations = [replace(station, station="</script>") for station in results.stations]
    (tmp_path / layout.PROCESSED).mkdir()
    write_plots(replace(results, stations=stations), tmp_path)
    for path in (layout.COURSE_PLOT, layout.FITS_PLOT):
        text = (tmp_path / path).read_text(encoding="utf-8")
        assert "/script" in text and "<" not in text


def test_the_networks_p_value_is_fishers(example_results):
    stations = [s for s in example_results.stations if s.history.machine.outages][:2]
    metrics = gather_metrics(replace(example_results, stations=stations))
    product = math.prod(
        s.analysis.laws["up_times"].families["exponential"].verdict_p for s in stations
    )
    # The chance that two uniform numbers have a product as small.
    expected = product * (1 - math.log(product))
    assert metrics["network"]["exponential_p_up_times"] == pytest.approx(expected)


def test_stations_without_pages_have_the_same_metrics(changed):
    whole = gather_metrics(read_results(changed / layout.RESULTS))
    assert gather_metrics(assemble(changed, load_settings(changed), Outline)) == whole
    assert "exponential_p_repair_times" in whole["station"]["Примерово"]


def test_a_clone_has_the_plot_templates_of_a_new_workspace(changed):
    assert contents(CHECKOUT / ".dvc/plots") == contents(changed / ".dvc/plots") != {}


def test_a_clone_has_the_examples_metrics_to_compare_with(example_results):
    committed, today = (
        pd.json_normalize(metrics).iloc[0].to_dict()
        for metrics in (
            json.loads((CHECKOUT / layout.METRICS).read_bytes()),
            gather_metrics(example_results),
        )
    )
    remedy = "Run `./run faultbook run`, and commit processed/metrics.json."
    assert committed == pytest.approx(today, rel=1e-6), remedy


def test_a_run_leaves_no_lock_in_a_clone_and_dvc_is_given_it_later(tmp_path, monkeypatch):
    root = tiny_workspace(tmp_path)
    monkeypatch.setattr(launch, "ROOT", root)
    launch.place_dvc_lock(for_dvc=False)
    call(sys.executable, "-m", "faultbook.workspace.dvc_process", "own", "fingerprint", cwd=root)
    assert not (root / "dvc.lock").exists()
    launch.place_dvc_lock(for_dvc=True)
    assert "faultbook stage fingerprint" in (root / "dvc.lock").read_text("utf-8")


def test_dvc_starts_in_a_downloaded_copy_that_has_no_git(tmp_path, monkeypatch):
    shutil.copytree(CHECKOUT / ".dvc", tmp_path / ".dvc", ignore=shutil.ignore_patterns("tmp"))
    monkeypatch.setattr(launch, "ROOT", tmp_path)
    launch.let_dvc_work_without_git()
    assert "no data or pipelines" in call("dvc", "status", cwd=tmp_path).stdout
