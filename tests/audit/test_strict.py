"""Bundles that their own issuer altered and signed again, and the three outcomes of a check."""

import shutil

import pytest

from faultbook.audit import bag
from faultbook.audit.keys import read_private_key
from faultbook.audit.sealing import sign_bundle
from faultbook.audit.wording import verification_words
from faultbook.audit.zips import zip_bundle
from faultbook.compute.releases import listed_releases
from faultbook.messages.catalogue import catalogue
from faultbook.workspace.auditing import verify_bundle
from tests.driving import append, claim_software, edit, faults, make_key, rebag, rewrite_json

RESULTS, ABOUT = "data/report/results.json", "data/bundle.json"
pytestmark = pytest.mark.slow


@pytest.fixture
def check(key):
    """Signs the bundle again with the trusted key, and checks it strictly."""

    def sign_and_check(bundle):
        rebag(bundle)
        sign_bundle(bundle, read_private_key(key, None))
        return verify_bundle(bundle, strict=True, trust=key.with_suffix(".pub"))

    return sign_and_check


@pytest.fixture
def first(issued, tmp_path):
    """The signed first revision, alone in its folder."""
    return shutil.copytree(issued / "2025Q1-r1", tmp_path / "inbox/2025Q1-r1")


def test_signing_again_changes_nothing_by_itself(first, check):
    found = check(first)
    assert (found.problems, found.outcome, found.commands) == ([], "confirmed", [])


@pytest.mark.parametrize(
    ("version", "code", "outcome", "kind"),
    [
        ("0.2.0", None, "different", "false_release"),
        ("0.1.5", "0" * 64, "different", "false_release"),
        ("0.2.0", listed_releases()[1].code_sha256, "not_confirmed", "unconfirmed"),
    ],
)
def test_a_lower_version_does_not_hide_deleted_keys(first, check, version, code, outcome, kind):
    rewrite_json(first / RESULTS, lambda results: results.pop("answers"))
    claim_software(first, version=version, **{"code_sha256": code} if code else {})
    found = check(first)
    assert (found.ok, found.outcome, found.problems[0].kind) == (False, outcome, kind)
    assert bool(found.commands) == (outcome == "not_confirmed")
    assert ("FAILED" in verification_words(found, "en").headline) == (outcome == "different")


def test_a_later_releases_other_report_is_no_accusation_and_no_pass(first):
    rewrite_json(first / RESULTS, lambda results: results.update(a_later_key=1))
    rewrite_json(first / ABOUT, lambda about: about.update(signer=None))
    claim_software(first, version="99.0.0+0123456789ab", code_sha256="0" * 64)
    found = verify_bundle(first, replay=True)
    assert (found.ok, found.outcome, found.commands) == (False, "not_confirmed", [])
    assert ["later faultbook" in problem.message for problem in found.problems] == [True]
    assert "NOT CONFIRMED" in verification_words(found, "en").headline
    software = verification_words(found, "bg").facts[-1].text
    assert "99.0.0+0123456789ab, после" in software and "code" not in software


def test_unreadable_results_send_the_reader_to_the_issuer(first, check):
    rewrite_json(first / RESULTS, lambda results: results.update(format=True))
    [found] = check(first).problems
    assert found.file == RESULTS and "ask its issuer" in found.remedy


@pytest.mark.parametrize("name", ["report.pdf", "final/report.pdf", "Thumbs.db", "argparse.py"])
def test_a_file_beside_the_payload_fails(first, check, name):
    shutil.copy(first / "data/report/report.pdf", first / name.rpartition("/")[2])
    if "/" in name:
        (first / "final").mkdir()
        (first / "report.pdf").rename(first / name)
    assert faults(check(first).problems) == {("added", name)}


def test_other_requirements_fail_and_no_remedy_sends_the_reader_to_them(first, check):
    append(first / "data/requirements.txt", "planted==1.0\n")
    assert faults(check(first).problems) == {("false_cover", "data/requirements.txt")}
    claim_software(first, libraries={"--index-url elsewhere #": "1"})
    assert faults(check(first).problems) == {("false_cover", "data/requirements.txt")}


def test_no_text_tells_a_reader_to_install_what_a_bundle_names():
    assert [key for key, text in catalogue("en").items() if "requirements.txt" in text] == []


@pytest.mark.parametrize("name", ["bag-info.txt", "bagit.txt"])
def test_a_remark_in_the_bags_own_files_fails(first, name):
    (first / bag.SIGNATURE).unlink()
    append(first / name, "Approved-By: The regulator\n")
    bag._write_manifest(
        first / bag.TAG_MANIFEST,
        {p.name: p for p in first.iterdir() if p.is_file() and p.name != bag.TAG_MANIFEST},
    )
    assert ("false_cover", name) in faults(verify_bundle(first).problems)


def test_every_other_file_is_compared_and_none_is_run(first, check, tmp_path):
    edit(first / "data/dvc.yaml", "faultbook stage fingerprint", f"touch {tmp_path / 'ran'}")
    (first / "data/dvc.lock").write_text("All targets are met.", "utf-8")
    append(first / "VERIFY.txt", "5. Run this too.\n")
    rewrite_json(first / ABOUT, lambda about: about.update(approved=True))
    names = ("data/dvc.yaml", "data/dvc.lock", "VERIFY.txt", ABOUT)
    assert faults(check(first).problems) == {("replay", name) for name in names}
    assert not (tmp_path / "ran").exists()


def test_a_key_that_is_given_twice_fails(first, check):
    edit(first / RESULTS, '"invented":', '"invented":false,"invented":')
    assert ["twice" in problem.message for problem in check(first).problems] == [True]


def test_a_deleted_warning_about_an_earlier_bundle_fails_where_that_one_is_at_hand(
    issued, restated, tmp_path
):
    second = issued / "2025Q1-r2"

    def forget(results):
        assert results["provenance"].pop("sealed_changes")
        results["provenance"]["sealed_changes"] = []
        results["notices"] = [n for n in results["notices"] if n["code"] != "sealed_period_changed"]

    rewrite_json(second / RESULTS, forget)
    rebag(second)
    found = verify_bundle(second, strict=True, raw=restated / "raw")
    assert any("sealed_changes has 0 entries" in problem.message for problem in found.problems)


def test_a_bundle_alone_says_what_could_not_be_checked(issued, restated, tmp_path):
    alone = shutil.copytree(issued / "2025Q1-r2", tmp_path / "inbox/2025Q1-r2")
    found = verify_bundle(alone, strict=True, raw=restated / "raw")
    assert (found.outcome, found.replay.earlier_at_hand) == ("confirmed", False)
    headline = verification_words(found, "en").headline
    assert "NOT checked" in headline and "Every figure" not in headline


def posing_as(bundle, name, folder, **about):
    """A copy of a bundle under another name, with its own account of itself changed to suit."""
    copy = shutil.copytree(bundle, folder / name)
    rewrite_json(copy / ABOUT, lambda own: own.update({"name": name, "signer": None} | about))
    rewrite_json(copy / RESULTS, lambda results: results.update(period=name.partition("-r")[0]))
    rebag(copy)
    return copy


def link_to(bundle):
    return {"name": bundle.name, "sha256": bag.hash_of_bag(bundle)}


@pytest.mark.parametrize("zipped", [False, True])
def test_a_bundle_that_drops_its_links_fails_and_the_one_before_it_does_not(first, zipped):
    second = posing_as(first, "2025Q2-r1", first.parent, earlier=[])
    assert verify_bundle(first).ok
    if zipped:
        zip_bundle(first, first.with_name(f"{first.name}.zip"))
        shutil.rmtree(first)
    assert faults(verify_bundle(second).problems) == {("broken_chain", "2025Q1-r1")}


def test_a_revision_must_name_the_one_before_even_when_alone(first, tmp_path):
    second = posing_as(first, "2025Q1-r2", tmp_path / "alone", earlier=[])
    assert faults(verify_bundle(second).problems) == {("broken_chain", "2025Q1-r1")}


def test_a_bundle_cannot_drop_one_link_of_several(first, tmp_path):
    second = posing_as(first, "2025Q2-r1", first.parent, earlier=[link_to(first)])
    restated = posing_as(first, "2025Q1-r2", first.parent, earlier=[link_to(first)])
    assert faults(verify_bundle(restated).problems) == {("broken_chain", "2025Q2-r1")}
    shutil.rmtree(restated)
    third = posing_as(first, "2025Q3-r1", first.parent, earlier=[link_to(second)])
    shutil.rmtree(first)
    assert faults(verify_bundle(third).problems) == {("broken_chain", "2025Q2-r1")}


def test_a_bundle_that_replaces_the_one_that_a_later_one_names_fails(issued):
    rewrite_json(issued / "2025Q1-r1" / ABOUT, lambda about: about.update(signer=None))
    rebag(issued / "2025Q1-r1")
    assert faults(verify_bundle(issued / "2025Q1-r1").problems) == {("broken_chain", "2025Q1-r2")}


def test_another_railways_bundle_in_the_folder_is_no_fault(first):
    other = posing_as(first, "2024Q4-r1", first.parent, earlier=[])

    def rename(results):
        for station in results["stations"]:
            station["station"] += " (друга железница)"

    rewrite_json(other / RESULTS, rename)
    rebag(other)
    assert verify_bundle(first).ok


def test_a_bundle_may_not_claim_an_older_release_than_the_one_before_it(issued):
    claim_software(issued / "2025Q1-r2", version="0.2.0")
    assert faults(verify_bundle(issued / "2025Q1-r2").problems) == {("older_release", "2025Q1-r1")}


def test_any_of_several_keys_will_do_and_a_hash_must_match(first, key, tmp_path):
    keys = [make_key(tmp_path / "other").with_suffix(".pub"), key.with_suffix(".pub")]
    sha256 = bag.hash_of_bag(first)
    found = verify_bundle(first, trust=keys, sha256=f" {sha256[:32]} {sha256[32:].upper()}")
    assert (found.problems, found.signature.status) == ([], "trusted")
    assert any("hash that you gave" in fact.text for fact in verification_words(found, "en").facts)
    assert faults(verify_bundle(first, sha256="0" * 64).problems) == {("other_hash", None)}
