import hashlib
import json
import shutil
import struct

import bagit
import msgspec
import pytest
from typer.testing import CliRunner

from faultbook.cli import app
from faultbook.compute import store
from faultbook.compute.software import installed_software
from faultbook.messages.problems import FaultbookError
from faultbook.settings.editing import record_settings
from faultbook.stages import STAGES, run_stage
from faultbook.workspace.auditing import verify_bundle
from faultbook.workspace.sealing import seal_report
from tests.driving import (
    BOOK,
    append,
    call,
    claim_software,
    contents,
    edit,
    make_key,
    run_stages,
    tiny_workspace,
)


def refused(root, **options):
    before = contents(root / "issued")
    with pytest.raises(FaultbookError) as refusal:
        seal_report(root, **options)
    assert contents(root / "issued") == before
    return refusal.value.problems[0].kind


@pytest.mark.slow
def test_a_bundle_holds_the_inputs_and_the_report(workspace):
    said = json.loads(call("faultbook", "seal", "--json", cwd=workspace).stdout)
    bundle = workspace / "issued/2025Q1-r1"
    assert bagit.Bag(str(bundle)).validate()
    assert contents(bundle / "data/raw") == contents(workspace / "raw")
    assert contents(bundle / "data/report") == contents(workspace / "processed/report")
    held = contents(bundle)
    for name in ("params.yaml", "dvc.yaml"):
        assert held[f"data/{name}"] == (workspace / name).read_bytes()
    assert b"\nnumpy==" in held["data/requirements.txt"]
    assert said["unreleased"] == (
        installed_software().version if "+" in installed_software().version else None
    )
    assert said["sha256"] == hashlib.sha256(held["tagmanifest-sha256.txt"]).hexdigest()
    assert not any(str(workspace.parent).encode() in data for data in held.values())


@pytest.mark.slow
def test_a_restatement_needs_a_reason_and_names_the_bundle_before(workspace, unreplayed):
    first = seal_report(workspace)
    before = contents(workspace / "issued/2025Q1-r1")
    assert refused(workspace) == refused(workspace, reason=" ") == "already_sealed"
    assert seal_report(workspace, reason="Signed at last").name == "2025Q1-r2"
    about = json.loads((workspace / "issued/2025Q1-r2/data/bundle.json").read_bytes())
    assert about["earlier"] == [{"name": "2025Q1-r1", "sha256": first.sha256}]
    assert about["reason"] == "Signed at last"
    results = json.loads((workspace / "issued/2025Q1-r2/data/report/results.json").read_bytes())
    assert results["restatement"] == {"revision": 2, "reason": "Signed at last"}
    assert contents(workspace / "issued/2025Q1-r1") == before


@pytest.mark.slow
def test_a_revision_moved_away_is_not_numbered_again(workspace, unreplayed):
    seal_report(workspace)
    seal_report(workspace, reason="again")
    shutil.rmtree(workspace / "issued/2025Q1-r1")
    assert seal_report(workspace, reason="and again").name == "2025Q1-r3"


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        (BOOK, "10:40", "10:41"),
        ("params.yaml", "seed: 1", "seed: 2"),
        ("processed/report/report.html", "Примерово", "Примерова"),
        ("processed/fitted.json", '"outages":7', '"outages":6'),
    ],
)
def test_a_change_of_the_same_size_and_time_makes_the_report_stale(workspace, file, old, new):
    edit(workspace / file, old, new)
    assert refused(workspace) == "stale_report"


@pytest.mark.slow
def test_figures_from_an_edited_store_are_not_signed_and_the_next_run_mends_them(workspace, key):
    honest = contents(workspace / "processed/report")
    for entry in (workspace / store.FOLDER / "Solved").iterdir():
        solved = store._read_entry(entry)
        store._write_entry(entry, solved.replace(struct.pack(">d", 13), struct.pack(">d", 1)))
    with store.use_store(workspace, msgspec.json.encode(installed_software())):
        run_stages(workspace, *list(STAGES)[list(STAGES).index("model") :])
    assert contents(workspace / "processed/report") != honest
    assert refused(workspace, key=key) == "not_replayed"
    call("faultbook", "run", workspace)
    assert contents(workspace / "processed/report") == honest


@pytest.mark.slow
def test_a_release_older_than_the_last_bundles_seals_nothing(workspace, unsigned, unreplayed):
    claim_software(unsigned, version="99.0")
    assert refused(workspace, reason="again") == "older_release"


def test_a_comment_or_a_spreadsheets_lock_file_does_not(workspace, unreplayed):
    append(workspace / "params.yaml", "# checked\n")
    (workspace / "raw/failures/~$book.xlsx").write_bytes(b"a user's name")
    seal_report(workspace)
    assert not list((workspace / "issued").rglob("~$*"))


@pytest.mark.slow
def test_other_code_makes_the_report_stale(workspace, other_code):
    done = call("faultbook", "seal", workspace, env=other_code, status=1)
    assert "stale: faultbook or a library" in done.stderr


def test_no_report_and_no_finished_period_are_refused(workspace, tmp_path):
    assert refused(tiny_workspace(tmp_path / "new")) == "no_report"
    record_settings(workspace, {"period": "2199Q1"})
    assert refused(workspace) == "period"


def test_a_damaged_bundle_is_not_vouched_for(workspace, unsigned):
    append(unsigned / "data/report/report.html", " ")
    assert refused(workspace, reason="again") == "broken_chain"


def test_a_locked_key_takes_its_passphrase_from_the_environment(
    workspace, key, tmp_path, unreplayed
):
    locked = make_key(tmp_path / "locked", "-N", "two words", "-a", "1")
    assert refused(workspace, key=locked) == "locked_key"
    words = ["seal", str(workspace), "--key", str(locked)]
    assert CliRunner().invoke(app, words, env={"FAULTBOOK_PASSPHRASE": "two words"}).exit_code == 0
    found = verify_bundle(workspace / "issued/2025Q1-r1", trust=locked.with_suffix(".pub"))
    assert found.signature.status == "trusted"


def test_without_raw_files_their_hashes_stay_and_the_names_go(restated):
    held = contents(restated / "issued/2025Q1-r2")
    assert not any(name.startswith("data/raw") for name in held)
    assert not any("Измислен Дежурен".encode() in data for data in held.values())
    inputs = json.loads(held["data/report/results.json"])["provenance"]["inputs"]
    assert {file["file"]: file["sha256"] for file in inputs} == {
        f"raw/{name}": hashlib.sha256(data).hexdigest()
        for name, data in contents(restated / "raw").items()
    }


@pytest.mark.slow
def test_a_bundle_is_never_run_as_a_workspace(unsigned):
    before = contents(unsigned)
    assert "sealed bundle" in call("faultbook", "run", unsigned / "data", status=1).stderr
    assert contents(unsigned) == before


def test_a_graph_that_would_not_be_sealed_is_refused(workspace):
    record_settings(workspace, {"flow_graphs": [{"file": "graphs/.hidden.yaml"}]})
    with pytest.raises(FaultbookError, match="neither hashed nor sealed"):
        run_stage("model", workspace)


def test_a_changed_log_is_not_blamed_on_the_bundle_sealed_from_it(workspace, unreplayed):
    seal_report(workspace)
    append(workspace / BOOK, "\n")
    with pytest.raises(FaultbookError, match="stale: a file in raw/ changed"):
        seal_report(workspace, reason="again")
