import json

import pytest

from faultbook.audit.agreement import disagreements
from faultbook.workspace.auditing import verify_bundle
from tests.driving import BOOK, append, call, contents, edit, faults, rebag


def test_replay_gives_the_same_bytes_and_runs_nothing_of_the_bundle(unsigned, tmp_path):
    marker = tmp_path / "ran"
    edit(unsigned / "data/dvc.yaml", "faultbook stage fingerprint", f"touch {marker}")
    rebag(unsigned)
    before = contents(unsigned)
    found = verify_bundle(unsigned, replay=True)
    assert (found.problems, found.replay.status) == ([], "identical")
    assert not marker.exists()
    assert contents(unsigned) == before


def test_replay_finds_a_figure_a_record_and_a_page_that_the_logs_do_not_give(unsigned):
    path = unsigned / "data/report/results.json"
    results = json.loads(path.read_bytes())
    results["stations"][1]["history"]["mmi"]["k_h"]["value"] *= 0.9999
    path.write_text(json.dumps(results), "utf-8")
    edit(unsigned / "data/records.json", "10:40", "10:41")
    append(unsigned / "data/report/report.pdf", "%")
    rebag(unsigned)
    assert verify_bundle(unsigned).ok
    found = verify_bundle(unsigned, replay=True)
    assert (found.ok, found.replay.status) == (False, "different")
    files = {file for _, file in faults(found.problems)}
    assert files >= {"data/report/results.json", "data/records.json", "data/report/report.pdf"}
    assert any("stations[Примерово].history.mmi.k_h.value" in p.message for p in found.problems)


def test_other_code_replays_within_the_tolerance(issued, other_code):
    done = call("faultbook", "verify", issued / "2025Q1-r1", "--replay", env=other_code)
    assert "within a relative 1e-06" in done.stdout
    assert "not compared" in done.stdout and "faultbook's code" in done.stdout


def test_a_bundle_without_raw_files_needs_the_right_ones(restated, first_run):
    bundle = restated / "issued/2025Q1-r2"
    assert faults(verify_bundle(bundle, replay=True).problems) == {("no_raw", None)}
    wrong = verify_bundle(bundle, replay=True, raw=first_run / "raw")
    assert faults(wrong.problems) == {("other_input", (first_run / BOOK).as_posix())}
    found = verify_bundle(bundle, replay=True, raw=restated / "raw")
    assert (found.problems, found.replay.status) == ([], "identical")


@pytest.mark.parametrize(
    ("sealed", "now", "agree"),
    [
        ({"k_h": 1e-12}, {"k_h": 1.0000009e-12, "new": 1}, True),
        ({"k_h": 1e-12}, {"k_h": 1.0000011e-12}, False),
        ({"k_h": 0.0}, {"k_h": 1e-30}, False),
        ({"k_h": 1.0}, {"k_h": None}, False),
        ({"k_h": 1.0}, {}, False),
        ({"rows": 10_000_000}, {"rows": 10_000_001}, False),
        ({"status": ["met"]}, {"status": ["missed"]}, False),
        ({"status": ["met"]}, {"status": []}, False),
    ],
)
def test_the_tolerance_is_relative_and_for_figures_only(sealed, now, agree):
    assert (list(disagreements(sealed, now, 1e-6)) == []) == agree
