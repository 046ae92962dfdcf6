import json
import shutil

import pytest

from faultbook.audit.bag import SIGNATURE, TAG_MANIFEST
from faultbook.audit.sealing import chain_so_far
from faultbook.messages.problems import FaultbookError
from faultbook.workspace.auditing import verify_bundle
from faultbook.workspace.sealing import seal_report
from tests.driving import BOOK, append, call, edit, faults, make_key, rebag

pytestmark = pytest.mark.slow


def failing_commands(bundle, key):
    """Runs the commands of the bundle's own text, and names the programs that failed."""
    public = key.with_suffix(".pub").read_bytes()
    (bundle.parent / "allowed_signers").write_bytes(b"issuer " + public)
    lines = (bundle / "VERIFY.txt").read_text("utf-8").splitlines()
    commands = [line.strip() for line in lines if line.startswith("    ")]
    assert len(commands) >= 4
    return [
        c.split()[0] for c in commands if call("sh", "-c", c, cwd=bundle, status=None).returncode
    ]


def test_the_commands_in_the_bundle_check_it(issued, key, tmp_path):
    signed = issued / "2025Q1-r1"
    assert failing_commands(signed, key) == failing_commands(issued / "2025Q1-r2", key) == []
    assert failing_commands(signed, make_key(tmp_path / "other")) == ["ssh-keygen"]
    edit(signed / "data" / BOOK, "10:40", "10:41")
    assert failing_commands(signed, key) == ["sha256sum"]
    (signed / "data/extra").touch()
    assert failing_commands(signed, key) == ["sha256sum", "test"]


def test_the_command_names_each_fault_and_fails(issued):
    bundle = issued / "2025Q1-r1"
    edit(bundle / "data" / BOOK, "10:40", "10:41")
    (bundle / "data/bundle.json").unlink()
    (bundle / "data/extra").touch()
    done = call("faultbook", "verify", bundle, "--replay", status=1)
    assert "FAILED" in done.stdout and "no figure is confirmed" in done.stdout
    assert all(name in done.stderr for name in (BOOK, "data/bundle.json", "data/extra"))
    said = json.loads(call("faultbook", "verify", bundle, "--json", status=1).stdout)
    assert not said["ok"]
    assert {"edited", "missing", "added"} <= {problem["kind"] for problem in said["problems"]}


@pytest.mark.parametrize(
    ("revision", "trusting", "status", "ok"),
    [
        ("r1", "issuer", "trusted", True),
        ("r1", "other", "untrusted", False),
        ("r1", None, "untrusted", True),
        ("r2", None, "unsigned", True),
        ("r2", "issuer", "unsigned", False),
    ],
)
def test_trust_comes_from_the_verifier(issued, key, tmp_path, revision, trusting, status, ok):
    keys = {"issuer": key, "other": make_key(tmp_path / "other")}
    trust = trusting and keys[trusting].with_suffix(".pub")
    found = verify_bundle(issued / f"2025Q1-{revision}", trust=trust)
    assert (found.signature.status, found.ok) == (status, ok)


def test_an_unsigned_bundle_is_called_unsigned(issued):
    assert "unsigned" in call("faultbook", "verify", issued / "2025Q1-r2").stdout


def test_a_key_inside_the_bundle_is_not_trusted(issued, key):
    inside = shutil.copy(key.with_suffix(".pub"), issued / "2025Q1-r1")
    with pytest.raises(FaultbookError, match="vouch for itself"):
        verify_bundle(issued / "2025Q1-r1", trust=inside)


def test_new_manifests_do_not_hide_an_edit_of_a_signed_bundle(issued, tmp_path):
    shutil.rmtree(issued / "2025Q1-r2")  # it gives the true hash, which is a fault of its own
    bundle = issued / "2025Q1-r1"
    signature = (bundle / SIGNATURE).read_bytes()
    append(bundle / "data/report/report.html", " ")
    rebag(bundle)
    assert faults(verify_bundle(bundle).problems) == {("missing", SIGNATURE)}
    other = make_key(tmp_path / "other")
    call("ssh-keygen", "-Y", "sign", "-n", "faultbook", "-f", other, bundle / TAG_MANIFEST)
    assert faults(verify_bundle(bundle).problems) == {("bad_signature", SIGNATURE)}
    (bundle / SIGNATURE).write_bytes(signature)
    assert faults(verify_bundle(bundle).problems) == {("bad_signature", SIGNATURE)}


def test_the_logs_must_be_those_of_the_report(unsigned):
    edit(unsigned / "data" / BOOK, "10:40", "10:41")
    rebag(unsigned)
    assert faults(verify_bundle(unsigned).problems) == {("other_input", f"data/{BOOK}")}


@pytest.mark.parametrize("damage", ["edited", "rebagged", "removed"])
def test_damage_to_an_earlier_bundle_breaks_the_chain(issued, damage):
    first = issued / "2025Q1-r1"
    append(first / "data/params.yaml", "#")
    {"edited": str, "rebagged": rebag, "removed": shutil.rmtree}[damage](first)
    assert faults(verify_bundle(issued / "2025Q1-r2").problems) == {("broken_chain", "2025Q1-r1")}


def test_a_bundle_alone_passes_but_a_gap_does_not(workspace, tmp_path, unreplayed):
    for _ in range(3):
        seal_report(workspace, reason="again")
    last = shutil.copytree(workspace / "issued/2025Q1-r3", tmp_path / "inbox/2025Q1-r3")
    found = verify_bundle(last)
    assert found.ok and [link.status for link in found.chain] == ["absent", "absent"]
    shutil.copytree(workspace / "issued/2025Q1-r1", tmp_path / "inbox/2025Q1-r1")
    assert faults(verify_bundle(last).problems) == {("broken_chain", "2025Q1-r2")}


def test_a_link_of_the_chain_cannot_lead_elsewhere(issued):
    bundle = issued / "2025Q1-r2"
    edit(bundle / "data/bundle.json", '"2025Q1-r1"', '"../issued/2025Q1-r1"')
    rebag(bundle)
    found = verify_bundle(bundle)
    assert (found.problems[0].kind, found.chain) == ("bad_bundle", [])


@pytest.mark.parametrize(
    ("file", "text"), [("bundle.json", '"format": 1'), ("report/results.json", '"format":1')]
)
def test_a_newer_format_is_refused(unsigned, file, text):
    edit(unsigned / "data" / file, text, '"format":99')
    rebag(unsigned)
    with pytest.raises(FaultbookError, match=r"format 99.*newer faultbook"):
        verify_bundle(unsigned)


def test_a_folder_that_is_no_bundle_is_refused(tmp_path):
    assert "not a bundle" in call("faultbook", "verify", tmp_path / "none", status=1).stderr


def test_a_superseded_revision_does_not_pass_for_the_next(issued, key):
    shutil.rmtree(issued / "2025Q1-r2")
    swapped = shutil.copytree(issued / "2025Q1-r1", issued / "2025Q1-r2")
    found = verify_bundle(swapped, trust=key.with_suffix(".pub"))
    assert faults(found.problems) == {("renamed", None)}
    assert verify_bundle(swapped.rename(issued / "received")).ok


@pytest.mark.parametrize(
    ("old", "new"), [('"2025Q1-r2"', '"2025Q4-r1"'), ('"invented": true', '"invented": false')]
)
def test_a_bundle_must_describe_the_report_that_it_holds(issued, old, new):
    bundle = (issued / "2025Q1-r2").rename(issued / "received")
    edit(bundle / "data/bundle.json", old, new)
    rebag(bundle)
    assert faults(verify_bundle(bundle).problems) == {("bad_bundle", "data/bundle.json")}


@pytest.mark.parametrize("name", ["data/report/final.pdf", "data/raw/book.csv"])
def test_a_file_that_no_replay_would_check_is_a_fault(issued, name):
    bundle = issued / "2025Q1-r2"
    (bundle / name).parent.mkdir(exist_ok=True)
    (bundle / name).touch()
    rebag(bundle)
    assert faults(verify_bundle(bundle).problems) == {("added", name)}


def test_an_earlier_bundle_that_lost_its_signature_breaks_the_chain(issued):
    (issued / "2025Q1-r1" / SIGNATURE).unlink()
    assert faults(verify_bundle(issued / "2025Q1-r2").problems) == {("broken_chain", "2025Q1-r1")}
    shutil.rmtree(issued / "2025Q1-r2")
    with pytest.raises(FaultbookError, match="signature was removed"):
        chain_so_far(issued)
