import json
import shutil

import pytest

from faultbook.audit.diff_wording import difference_words
from faultbook.messages.problems import FaultbookError
from faultbook.results.storage import read_results
from faultbook.settings.editing import record_settings
from faultbook.workspace.auditing import diff_bundles, verify_bundle
from faultbook.workspace.sealing import seal_report
from tests.driving import BOOK, append, call, edit, rebag, run_stages

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def difference(restated):
    return diff_bundles(restated / "issued/2025Q1-r1", restated / "issued/2025Q1-r2")


def test_diff_lists_what_was_changed(difference):
    records = difference.records
    assert [record.device for record in records.added] == ["стрелка 7"]
    assert [record.device for record in records.removed] == ["КСР"]
    assert [(change.new.row, change.fields) for change in records.changed] == [(2, ["end"])]
    assert [file.name for file in difference.files] == [BOOK]
    assumed = [(c.name, c.old["value"], c.new["value"]) for c in difference.assumptions]
    assert assumed == [("failure_safe_share", 0.999, 0.99)]
    assert difference.settings == difference.software == []
    down = [c for c in difference.figures if c.name == "history.machine.down_h"]
    assert [(c.station, c.old, c.new) for c in down] == [("Примерово", 13, 13 + 4 + 1)]


def test_the_move_in_k_h_is_split_by_cause(difference, restated, tmp_path, unreplayed):
    """A third run, of the new logs under the old assumption, gives one corner of the split."""
    root = shutil.copytree(restated, tmp_path / "workspace")
    record_settings(root, {"assumptions.failure_safe_share": 0.999})
    run_stages(root)
    data_only = read_results(root / "processed/report/results.json").stations[1].history.mmi.k_h
    untouched, edited = (split for split in difference.k_h if split.window == "history")
    assert (untouched.data, untouched.software, edited.software) == (0, 0, 0)
    assert untouched.assumptions == pytest.approx(untouched.new - untouched.old, rel=1e-9)
    assert edited.data + edited.assumptions == pytest.approx(edited.new - edited.old, rel=1e-9)

    seal_report(root, reason="The assumption is withdrawn")
    (split, _) = diff_bundles(root / "issued/2025Q1-r1", root / "issued/2025Q1-r3").k_h
    assert (split.station, split.assumptions) == ("Примерово", 0)
    assert split.data == pytest.approx(data_only.value - edited.old, rel=1e-9)


def test_a_move_that_neither_cause_explains_is_laid_to_the_software(unsigned, tmp_path):
    other = shutil.copytree(unsigned, tmp_path / "other")
    path = other / "data/report/results.json"
    results = json.loads(path.read_bytes())
    results["stations"][0]["history"]["mmi"]["k_h"]["value"] *= 2
    path.write_text(json.dumps(results), "utf-8")
    rebag(other)
    (split,) = diff_bundles(unsigned, other).k_h
    assert (split.data, split.assumptions, split.software) == (0, 0, pytest.approx(split.old))


def test_the_command_prints_it(issued):
    bundles = issued / "2025Q1-r1", issued / "2025Q1-r2"
    said = call("faultbook", "diff", *bundles).stdout
    for text in ("A late entry", "invented", "Records added: 1", "failure_safe_share", "From data"):
        assert text in said
    assert "end: 2025-01-05 10:40+02:00 -> 2025-01-05 11:40+02:00" in said
    same = json.loads(call("faultbook", "diff", bundles[0], bundles[0], "--json").stdout)
    assert same["figures"] == same["k_h"] == same["records"]["changed"] == []


def test_a_damaged_bundle_is_not_compared(issued):
    edit(issued / "2025Q1-r2/data/records.json", "11:40", "10:40")
    with pytest.raises(FaultbookError, match=r"records\.json: The file was edited"):
        diff_bundles(issued / "2025Q1-r1", issued / "2025Q1-r2")


def test_returns_devices_actions_and_traffic_are_sealed_replayed_and_compared(
    workspace, unreplayed
):
    tables = {
        "returns": "station,from,to,book,author,date\n"
        "Образцово,2025-01-01,2025-01-31,complete,А,2025-04-02",
        "devices": "station,device,type\nОбразцово,стрелка 1,points",
        "actions": "id,station,device,action,owner,due,done\n"
        "M1,Образцово,стрелка 1,Смяна,А,2025-05-01,",
        "traffic": "from,to,train_km\n2025-01-01,2025-03-31,90000",
    }
    first = seal_report(workspace).folder
    for name, text in tables.items():
        (workspace / f"raw/{name}.csv").write_text(text, "utf-8")
    second = seal_report(run_stages(workspace), reason="More tables").folder
    assert verify_bundle(second, strict=True).problems == []
    found = diff_bundles(first, second)
    assert {file.name for file in found.files} == {f"raw/{name}.csv" for name in tables}
    changes = {change.table: change.new for change in found.side_tables}
    assert changes["returns"] == {"confirmed_h": 31 * 24}
    assert changes["traffic"] == {"train_km": 90000}
    assert (changes["devices"]["units"], changes["actions"]["due"]) == (1, "2025-05-01")
    said = [cell for part in difference_words(found, "bg").listings for cell in part.rows]
    assert ["мерки", "Образцово", "M1", "добавяне"] in said


def changed_periods(root):
    results = read_results(root / "processed/report/results.json")
    return [n.args for n in results.notices if n.code == "sealed_period_changed"]


def test_the_next_report_says_that_a_sealed_quarter_changed(restated, tmp_path, unreplayed):
    counts = {"period": "2025Q1", "added": 1, "removed": 1, "changed": 1}
    assert changed_periods(restated) == [{"bundle": "2025Q1-r1", **counts}]

    root = shutil.copytree(restated, tmp_path / "workspace")
    append(root / BOOK, "Примерово,2025-05-15 10:00,2025-05-15 14:00,прелез,protective,\n")
    edit(root / BOOK, "2025-03-15 14:00", "2025-03-15 13:00")
    record_settings(root, {"period": "2025Q2"})
    run_stages(root)
    assert changed_periods(root) == [{**counts, "bundle": "2025Q1-r2", "added": 0, "removed": 0}]
    assert "2025Q1-r2" in (root / "processed/report/report.html").read_text("utf-8")
    assert seal_report(root).previous.name == "2025Q1-r2"
