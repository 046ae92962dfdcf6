"""Later releases must open these. They need not give the same figures or bytes."""

import shutil

import pytest

from faultbook.audit.wording import verification_words
from faultbook.compute.hashing import sha256_of
from faultbook.results import storage
from faultbook.results.storage import read_results
from faultbook.workspace.auditing import diff_bundles, verify_bundle
from faultbook.workspace.sealing import seal_report
from tests.driving import BOOK, call, claim_software, edit, faults, rebag, rewrite_json

pytestmark = pytest.mark.slow

RESULTS = "data/report/results.json"


@pytest.fixture(params=["0.1.0", "0.2.0"])
def released(request, data, tmp_path):
    return shutil.copytree(data / "released" / request.param, tmp_path / "released")


@pytest.fixture
def bundle(released):
    """As a forger holds it, who has dropped the signature."""
    folder = released / "workspace/issued/2025Q1-r1"
    rewrite_json(folder / "data/bundle.json", lambda about: about.update(signer=None))
    shutil.rmtree(folder.with_name("2025Q1-r2"))  # which gives the true hash
    return folder


def test_released_bundles_verify_replay_and_compare(released, tmp_path):
    first, second = (released / "workspace/issued" / f"2025Q1-r{n}" for n in (1, 2))
    found = verify_bundle(second, trust=released / "issuer.pub")
    assert (found.problems, found.chain[0].status) == ([], "intact")
    replayed = verify_bundle(first, trust=released / "issuer.pub", redraw=tmp_path / "fresh")
    assert (replayed.problems, replayed.confirmed) == ([], False)
    assert "passed in part" in verification_words(replayed, "en").headline
    assert read_results(tmp_path / "fresh/results.json").stations[1].history.machine.down_h == 13
    strict = verify_bundle(first, strict=True)
    assert (faults(strict.problems), strict.outcome) == ({("unconfirmed", None)}, "not_confirmed")
    difference = diff_bundles(first, second)
    assert [record.device for record in difference.records.added] == ["стрелка 7"]
    assert [change.name for change in difference.assumptions] == ["failure_safe_share"]


def test_a_released_workspace_runs_and_seals(released):
    root = released / "workspace"
    call("faultbook", "run", root)
    assert read_results(root / "processed/report/results.json").provenance.sealed_changes == []
    assert seal_report(root, reason="A later release").name == "2025Q1-r3"
    assert verify_bundle(root / "issued/2025Q1-r3").ok
    changes = diff_bundles(root / "issued/2025Q1-r2", root / "issued/2025Q1-r3").records
    assert changes.added == changes.removed == changes.changed == []


def test_the_bundle_sealed_on_windows_passes(outside):
    case = outside / "cases/sealed-on-windows"
    if not case.exists():
        pytest.skip("needs the example as a Windows Python sealed it")
    assert verify_bundle(case / "2025Q4-r1", trust=case / "issuer.pub", replay=True).problems == []


def test_a_figure_that_todays_methods_do_not_give_is_named_and_not_confirmed(bundle):
    def halve(results):
        results["stations"][1]["history"]["mmi"]["k_am"]["value"] = 0.5

    rewrite_json(bundle / RESULTS, halve)
    rebag(bundle)
    found = verify_bundle(bundle, replay=True)
    assert (found.ok, found.confirmed, found.replay.status) == (True, False, "partly_confirmed")
    for language in ("en", "bg"):
        rows = verification_words(found, language).listings[0].rows
        assert [row[0] for row in rows if row[1].endswith("K_AM") and row[2] == "0.5"] == [
            "Примерово"
        ]


@pytest.mark.parametrize("version", ["0.0.1", "0.1.0", "99.0"])
def test_counts_that_do_not_follow_fail_whatever_the_version(bundle, version):
    def forge(results):
        results["stations"][1]["history"]["machine"] |= {"outages": 6, "down_h": 12.0}

    rewrite_json(bundle / RESULTS, forge)
    claim_software(bundle, version=version, code_sha256="0" * 64)
    found = verify_bundle(bundle, replay=True)
    said = " ".join(problem.message for problem in found.problems)
    assert not found.ok and found.replay.status == "different"
    assert "stations[Примерово].history.machine.outages is 6 sealed and 7 recomputed" in said
    assert "machine.down_h is 12.0 sealed and 13.0 recomputed" in said


def test_records_that_the_counts_do_not_fit_fail_and_are_listed_at_their_rows(bundle):
    def forge(records):
        own = {record["row"]: record for record in records if record["file"] == BOOK}
        records.remove(own[2])
        own[3]["class"] = "dangerous"
        records.append(own[4] | {"row": 99, "start": "2025-01-01T00:00:00+02:00", "end": None})

    rewrite_json(bundle / "data/records.json", forge)
    rebag(bundle)
    found = verify_bundle(bundle, replay=True)
    assert (found.outcome, faults(found.problems)) == ("different", {("replay", RESULTS)})
    assert [(row.row, row.reason) for row in found.replay.doubted_rows] == [
        (2, "not_sealed"),
        (3, "differs"),
        (99, "not_read"),
    ]


def change_book(bundle, old, new):
    """Give the bundle another book than its report was made from, with hashes to suit."""
    book = bundle / "data" / BOOK
    before = sha256_of(book)
    edit(book, old, new)
    edit(bundle / RESULTS, before, sha256_of(book))
    rebag(bundle)


def test_a_dangerous_event_that_the_records_leave_out_fails(bundle):
    change_book(bundle, "protective", "dangerous")
    found = verify_bundle(bundle, replay=True).problems
    assert [(p.file, "dangerous event" in p.message) for p in found] == [(BOOK, True)]


def test_settings_that_today_give_no_report_are_no_accusation_and_no_pass(bundle):
    edit(bundle / "data/params.yaml", "seed: 1", "seed: none")
    rebag(bundle)
    found = verify_bundle(bundle, replay=True)
    assert (found.ok, found.outcome, bool(found.commands)) == (False, "not_confirmed", True)


@pytest.fixture
def reread(data, tmp_path):
    """Honestly sealed by release 0.1.0, from invented books that today's reader takes otherwise."""
    return shutil.copytree(data / "read-otherwise/2025Q1-r1", tmp_path / "2025Q1-r1")


def test_rows_that_today_are_read_otherwise_are_named_and_not_confirmed(reread):
    found = verify_bundle(reread, replay=True)
    assert (found.problems, found.confirmed) == ([], False)
    assert {
        (row.file.split("/")[-1], row.row, row.reason) for row in found.replay.doubted_rows
    } == {
        ("joined-without-device.csv", 2, "differs"),
        ("inspection.csv", 3, "not_read"),
        *(("formula-cached-zero.xlsx", row, "refused") for row in (2, 3, 4)),
    }


def test_a_column_that_its_release_lacked_does_not_fail_an_honest_bundle(data):
    """Release 0.2.0 sealed this invented book, and took each end "unknown" for an open repair."""
    found = verify_bundle(data / "read-otherwise/ends-unknown/2025Q4-r1.zip", replay=True)
    assert (found.problems, found.outcome) == ([], "not_confirmed")
    assert "stations.quarter.machine.down_h" in {d.figure for d in found.replay.figures_otherwise}


def test_such_rows_excuse_no_other_count_and_no_second_record(reread):
    def forge(results):
        results["stations"][0]["history"]["machine"]["outages"] -= 1

    def double(records):
        records += [r for r in records if r["file"].endswith("inspection.csv") and r["row"] == 3]

    rewrite_json(reread / RESULTS, forge)
    rebag(reread)
    assert faults(verify_bundle(reread, replay=True).problems) == {("replay", RESULTS)}
    rewrite_json(reread / "data/records.json", double)
    rebag(reread)
    assert ("bad_bundle", "data/records.json") in faults(
        verify_bundle(reread, replay=True).problems
    )


def test_a_large_file_is_read_piece_by_piece_to_the_same_results(bundle, monkeypatch):
    whole = read_results(bundle / RESULTS)
    monkeypatch.setattr(storage, "_READ_WHOLE_BYTES", 1)
    assert read_results(bundle / RESULTS) == whole


def test_a_station_cannot_be_left_out(bundle):
    rewrite_json(bundle / RESULTS, lambda results: results["stations"].pop())
    rebag(bundle)
    assert "stations has 1 entries" in verify_bundle(bundle, replay=True).problems[0].message
