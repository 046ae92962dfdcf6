import getpass
import json
import shutil
from importlib import import_module

import pytest
from ruamel.yaml import YAML

from faultbook.messages.problems import FaultbookError
from faultbook.settings.editing import record_settings
from faultbook.settings.loading import load_settings
from faultbook.settings.params import Settings
from faultbook.stages import STAGES, run_stage
from faultbook.stages.fingerprint import take_fingerprints
from faultbook.stages.receipts import outdated_stages, write_receipt_after
from faultbook.workspace.sealing import seal_report
from tests.driving import BOOK, append, call, contents, edit, run_stages, stages_run, tiny_workspace

pytestmark = pytest.mark.slow


def results(root):
    return json.loads((root / "processed/report/results.json").read_bytes())


def test_nothing_is_redone_after_a_seal_and_dvc_sees_no_bundle(restated, tmp_path):
    root = shutil.copytree(restated, tmp_path / "workspace")
    assert stages_run(call("faultbook", "run", root)) == ["fingerprint"]
    assert stages_run(call("dvc", "repro", "--all-pipelines", cwd=root)) == ["fingerprint"]
    for command, expected in ((["dag", "--dot"], "report"), (["metrics", "show"], "outages")):
        said = call("dvc", *command, cwd=root)
        assert expected in said.stdout and "issued" not in said.stdout + said.stderr


def test_an_edit_of_the_same_size_and_time_is_seen_by_plain_dvc(workspace, unreplayed):
    call("dvc", "repro", cwd=workspace)  # DVC now remembers each file's size and time
    edit(workspace / BOOK, "2025-01-05 10:40", "2025-01-05 11:40")
    assert "ingest_errors" not in stages_run(call("dvc", "repro", cwd=workspace))
    assert results(workspace)["stations"][1]["history"]["machine"]["down_h"] == 13 + 1
    assert seal_report(workspace).name == "2025Q1-r1"


def test_dvc_status_names_the_logs_only_once_they_have_changed(workspace):
    def changed():
        status = json.loads(call("dvc", "status", "--json", cwd=workspace).stdout)
        return {stage: [s for s in said if s != "always changed"] for stage, said in status.items()}

    (workspace / "raw/failures/~$book.xlsx").touch()
    assert changed() == {"fingerprint": []}
    append(workspace / BOOK, "\n")
    assert changed() == {"fingerprint": [{"changed deps": {"raw": "modified"}}]}


def test_an_edited_output_is_made_again(workspace, first_run):
    edit(workspace / "processed/assessed.json", '"outages":7', '"outages":6')
    done = call("faultbook", "run", workspace)
    assert stages_run(done) == ["fingerprint", "model", "findings", "report"]
    assert contents(workspace / "processed") == contents(first_run / "processed")


def test_other_code_makes_every_stage_due(workspace, other_code):
    call("faultbook", "stage", "fingerprint", cwd=workspace, env=other_code)
    assert outdated_stages(workspace) == list(STAGES)[1:]


@pytest.mark.parametrize(
    ("files", "due"), [("errors/*.csv", False), ("failures/книга*", True), ("*/*.csv", True)]
)
def test_a_book_that_may_feed_both_logs_makes_both_due(tmp_path, files, due):
    root = tiny_workspace(tmp_path)
    record_settings(root, {"errors.sources": [{"files": files}]})
    before = take_fingerprints(root).files
    edit(root / BOOK, "10:40", "11:40")
    changed = {
        path.stem for path, text in take_fingerprints(root).files.items() if text != before[path]
    }
    assert changed == {"raw", "failures", *["errors"] * due}


def test_rows_of_a_later_quarter_change_no_figure(workspace, first_run, unreplayed):
    seal_report(workspace)
    append(workspace / BOOK, "Примерово,2025-05-15 10:07,2025-05-15 14:01,нов,dangerous,ново\n")
    append(workspace / BOOK, "Ново,2025-06-01 10:00,2025-06-01 14:00,стрелка 3,protective,\n")
    run_stages(workspace)
    before, after = results(first_run), results(workspace)
    differing = {key for key in before if before[key] != after[key]}
    assert differing == {"accounting", "balances", "placements", "provenance"}


def test_provenance_names_no_folder_and_no_user(first_run):
    made = json.dumps(results(first_run)["provenance"], ensure_ascii=False)
    assert first_run.name not in made and '"/' not in made
    assert f'"{getpass.getuser()}"' not in made
    assert '"seed": 1' in made and '"scipy": "' in made and '"bootstrap_samples": 19' in made


def test_a_log_changed_after_its_fingerprint_is_not_read(workspace):
    edit(workspace / BOOK, "10:40", "11:40")
    with pytest.raises(FaultbookError, match="changed while"):
        run_stage("ingest_failures", workspace)


@pytest.mark.parametrize(("file", "text"), [(BOOK, "10:40"), ("params.yaml", "Europe/Sofia")])
def test_a_file_changed_and_changed_back_under_a_stage_fails_it(workspace, file, text):
    with (
        pytest.raises(FaultbookError, match="changed while"),
        write_receipt_after(workspace, "ingest_failures"),
    ):
        edit(workspace / file, text, "other")
        edit(workspace / file, "other", text)
    assert outdated_stages(workspace) == ["ingest_failures", *list(STAGES)[3:]]


def test_no_report_joins_new_settings_to_old_figures(workspace, first_run):
    record_settings(workspace, {"assumptions.failure_safe_share": 0.9})
    with pytest.raises(FaultbookError, match="changed while"):
        run_stage("report", workspace)
    assert contents(workspace / "processed/report") == contents(first_run / "processed/report")


@pytest.mark.parametrize("stage", list(STAGES)[1:-1])
def test_a_stage_uses_no_setting_that_dvc_does_not_watch_for_it(workspace, monkeypatch, stage):
    used, settings = set(), load_settings(workspace)

    def noted(self, name):
        used.add(name)
        return object.__getattribute__(self, name)

    module = import_module(f"faultbook.stages.{STAGES[stage][0]}")
    monkeypatch.setattr(module, "load_settings", lambda root: settings)
    monkeypatch.setattr(Settings, "__getattribute__", noted)
    run_stage(stage, workspace)
    watched = YAML(typ="safe").load(workspace / "dvc.yaml")["stages"][stage]["params"]
    assert set() < used & set(Settings.model_fields) <= set(watched)
