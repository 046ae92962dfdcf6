import json

import pytest
from msgspec.structs import replace

from faultbook.audit.agreement import find_disagreements
from faultbook.audit.bundle import read_about
from faultbook.audit.wording import verification_words
from faultbook.compute.software import installed_software
from faultbook.report.render import render
from faultbook.results.storage import read_results
from faultbook.stages.fingerprint import take_fingerprints
from faultbook.workspace.auditing import verify_bundle
from tests.driving import (
    BOOK,
    append,
    call,
    claim_software,
    contents,
    edit,
    faults,
    rebag,
    refusal_of,
    rewrite_json,
)

pytestmark = pytest.mark.slow


def test_replay_gives_the_same_bytes_and_changes_nothing(unsigned, tmp_path):
    before = contents(unsigned)
    found = verify_bundle(unsigned, strict=True, redraw=tmp_path / "fresh")
    assert (found.problems, found.replay.status, found.confirmed) == ([], "identical", True)
    assert contents(tmp_path / "fresh") == contents(unsigned / "data/report")
    assert contents(unsigned) == before


def test_replay_finds_a_figure_a_warning_and_a_record_that_the_logs_do_not_give(unsigned):
    path = unsigned / "data/report/results.json"
    results = json.loads(path.read_bytes())
    results["stations"][1]["history"]["mmi"]["k_h"]["value"] *= 0.9999
    results["notices"][0]["text"] = "All is well."
    del results["stations"][1]["history"]["mmi"]["k_h"]["driver"]
    results["presentation"]["language"] = "xx"
    path.write_text(json.dumps(results), "utf-8")
    edit(unsigned / "data/records.json", "10:40", "10:41")
    rebag(unsigned)
    assert verify_bundle(unsigned).ok
    found = verify_bundle(unsigned, replay=True)
    assert (found.ok, found.replay.status) == (False, "different")
    files = {file for _, file in faults(found.problems)}
    assert files == {"data/report/results.json", "data/records.json"}
    said = " ".join(problem.message for problem in found.problems)
    assert "stations[Примерово].history.mmi.k_h.value" in said
    assert "k_h.driver" in said and "All is well." in said


def with_other_typst(bundle):
    """The bundle as an issuer with another version of one library would have made it."""
    software = replace(
        installed_software(), libraries=installed_software().libraries | {"typst": "0.99"}
    )
    basis = take_fingerprints(bundle / "data", software).basis_sha256
    edit(bundle / "data/bundle.json", read_about(bundle).basis_sha256, basis)
    claim_software(bundle, libraries=software.libraries)
    path = bundle / "data/report/results.json"
    render(read_results(path), path.parent)


def test_a_forged_or_withheld_page_fails(unsigned):
    (unsigned / "data/report/annex.pdf").unlink()
    append(unsigned / "data/report/report.pdf", "%")
    rebag(unsigned)
    found = verify_bundle(unsigned, replay=True)
    assert faults(found.problems) == {
        ("replay", f"data/report/{n}.pdf") for n in ("report", "annex")
    }


def test_a_claim_of_other_libraries_does_not_hide_forged_pages(unsigned, tmp_path):
    with_other_typst(unsigned)
    report = unsigned / "data/report"
    honest = (report / "results.json").read_bytes()
    rewrite_json(report / "results.json", lambda r: r["presentation"].update(organisation="Друга"))
    render(read_results(report / "results.json"), report)
    (report / "results.json").write_bytes(honest)
    rebag(unsigned)
    found = verify_bundle(unsigned, replay=True)
    assert {"report.pdf", "annex.pdf", "report.html", "report.xlsx"} <= {
        file.removeprefix("data/report/") for _, file in faults(found.problems)
    }
    assert "--redraw" in " ".join(fact.text for fact in verification_words(found, "en").facts)


def test_pages_with_the_same_text_but_another_drawing_fail_only_the_strict_check(unsigned):
    with_other_typst(unsigned)
    edit(unsigned / "data/report/report.html", "<path ", '<path opacity="0" ')
    rebag(unsigned)
    found = verify_bundle(unsigned, replay=True)
    assert (found.ok, found.confirmed, found.replay.pages_compared) == (True, False, True)
    assert "passed in part" in verification_words(found, "en").headline
    assert faults(verify_bundle(unsigned, strict=True).problems) == {("unconfirmed", None)}


def test_pages_are_not_drawn_over_anything(unsigned):
    for folder in (unsigned / "fresh", unsigned.parent):
        assert refusal_of(verify_bundle, unsigned, redraw=folder).kind == "exists"


def test_records_that_are_no_json_fail_the_replay(unsigned):
    (unsigned / "data/records.json").write_bytes(b"x")
    rebag(unsigned)
    assert verify_bundle(unsigned, replay=True).problems[-1].kind == "bad_bundle"


def test_other_code_replays_within_the_tolerance(issued, other_code):
    done = call("faultbook", "verify", issued / "2025Q1-r1", "--strict", env=other_code)
    assert "within a relative 1e-06" in done.stdout
    assert "the ones that those figures give" in done.stdout and "faultbook's code" in done.stdout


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
        ({"stations": [{"station": "А"}]}, {"stations": [{"station": "Б"}]}, False),
        ({"text": "old", "args": {"n": 1}}, {"text": "new", "args": {"n": 1}}, True),
        ({"text": "All is well", "args": {}}, {"text": "1 lost", "args": {"n": 1}}, False),
    ],
)
def test_the_tolerance_is_relative_and_for_figures_only(sealed, now, agree):
    assert (list(find_disagreements(sealed, now, 1e-6)) == []) == agree
