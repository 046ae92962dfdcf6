"""The forms for a draft, a restatement and a key from a file, and what is shown before a seal."""

import io
import shutil

import pytest

from faultbook import diff_bundles, read_results, verify_bundle
from faultbook.audit.bundle import read_about
from faultbook.audit.comparing import Edition, compare_editions
from faultbook.audit.keys import make_key
from faultbook.conventions import layout
from faultbook.deliveries.undoing import undo_arrivals
from faultbook.settings.editing import record_settings
from faultbook.workspace import sealing
from tests.driving import refusal_of, run_stages, tiny_workspace
from tests.page.conftest import run_in_process

pytestmark = pytest.mark.slow

SEAL = "/issue/seal"
HEAD = "station,start,end,device,class\n"
JAN = "Образцово,2025-01-20 10:00,2025-01-20 12:00,стрелка 1,protective\n"
MAR = "Образцово,2025-03-02 10:00,2025-03-02 11:00,стрелка 2,protective\n"


@pytest.fixture(scope="module")
def signed(tmp_path_factory):
    """A workspace with one signed bundle, and the key."""
    top = tmp_path_factory.mktemp("signed")
    root = tiny_workspace(top / "north")
    sources = [{"files": "failures/second.csv", "timezone": "Europe/Athens"}]
    record_settings(root, {"targets.availability": 0.9, "failures.sources": sources})
    make_key(top / "key", "nine signals", comment="Office")
    sealing.seal_report(run_stages(root), key=top / "key", passphrase="nine signals")
    return root, top / "key"


@pytest.fixture
def issuer(user, signed, tmp_path, monkeypatch):
    run_in_process(monkeypatch)
    monkeypatch.setattr(sealing, "_require_replay", lambda *_: None)  # tests/audit/ has that
    user.site.switch_to(shutil.copytree(signed[0], tmp_path / "copy"))
    return user


def make_report(user, fields=None):
    user.open("/run").submit("report_language", fields)
    user.site.run.wait()
    return user.open("/run")


def seal(user, fields):
    answer = user.open("/issue").submit(SEAL, fields)
    if answer.status == 200:
        user.site.sealing.wait()
    return user.open("/issue") if answer.status == 200 else answer


def test_an_issued_report_opens_and_is_named_by_its_period(issuer):
    home = issuer.open("/")
    assert "This report is issued" in home.text
    page, pdf = (
        issuer.client.get(link)
        for link in home.tree.xpath("//a[contains(@href, '/issued/')]/@href")
    )
    assert "Образцово" in page.text and "sandbox" in page.headers["Content-Security-Policy"]
    assert pdf.headers["Content-Disposition"].endswith("filename=2025Q1-r1-report.pdf")
    assert issuer.client.get("/issued/2025Q1-r1/..%2Fbundle.json").status_code == 404
    home.submit("Go on to")
    assert issuer.settings.period == "2025Q2"


def test_a_draft_ends_on_its_day_and_cannot_be_sealed(issuer):
    screen = make_report(issuer, {"part": "Q2", "draft": "yes", "until": "15.05.2025"})
    assert "Draft, up to 15.05.2025" in screen.text
    assert read_results(issuer.root / layout.RESULTS).draft_until == "2025-05-15"
    issue = issuer.open("/issue")
    assert "a draft cannot be sealed" in issue.text and SEAL not in issue.tree.xpath("//@action")
    assert diff_bundles(issuer.root / "issued/2025Q1-r1", issuer.root).records.removed == []


def test_a_restatement_shows_what_changed_and_is_signed_with_a_key_from_a_file(issuer, signed):
    longer = MAR.replace("03-02 11:00", "03-12 11:00")
    issuer.drop("new name.csv", HEAD + JAN + longer)
    bundle = issuer.root / "issued/2025Q1-r1"
    assert refusal_of(diff_bundles, bundle, issuer.root).kind == "stale_report"
    assert "Something has changed since this report was issued" in issuer.open("/").text
    make_report(issuer)

    found = diff_bundles(bundle, issuer.root)
    assert [change.fields for change in found.records.changed] == [["end"]]
    assert found.settings == []  # the source only followed its book
    # Three hours down in 90 days meet 90%. Ten days more cannot.
    assert [(c.station, c.old) for c in found.verdicts if c.station] == [("Образцово", "met")]
    titles = issuer.open("/issue").tree.xpath("//*[@id='changes']/h3/text()")
    assert [title.partition(":")[0] for title in titles] == ["Verdicts changed", "Records changed"]

    def key(passphrase="nine signals"):
        sent = io.BytesIO(signed[1].read_bytes()), "my key"
        return {"key": "/file", "key_file": sent, "passphrase": passphrase}

    why = {"reason": "a repair was longer"}
    assert seal(issuer, key()).tree.xpath("//@data-field") == ["reason"]
    assert seal(issuer, {"key": "/file", **why}).tree.xpath("//@data-field") == ["key_file"]
    assert seal(issuer, key("ten signals") | why).tree.xpath("//@data-kind") == ["passphrase"]
    assert "Sealed as 2025Q1-r2" in seal(issuer, key() | why).text
    checked = verify_bundle(issuer.root / "issued/2025Q1-r2", trust=signed[1].with_suffix(".pub"))
    assert (checked.problems, checked.reason) == ([], why["reason"])
    assert not list(issuer.site.scratch.rglob("key"))


def test_a_rename_demands_nothing_and_an_unsigned_bundle_needs_a_tick(issuer):
    later = JAN.replace("01-20", "04-21")
    renamed = (HEAD + JAN + MAR + later).replace("Образцово", "Новоселци")
    issuer.offer("new.csv", renamed).submit("Save the files", button="Save the files")
    assert issuer.settings.period == "2025Q2"
    make_report(issuer)
    results = read_results(issuer.root / layout.RESULTS)
    assert results.provenance.sealed_changes == []
    assert {"records_lost", "unknown_start"}.isdisjoint(one.reason for one in results.obstacles)
    assert "new name of Образцово" in issuer.open("/issue").text

    assert seal(issuer, {"key": "/none"}).tree.xpath("//@data-field") == ["unsigned_anyway"]
    seal(issuer, {"key": "/none", "unsigned_anyway": "yes"})
    assert read_about(issuer.root / "issued/2025Q2-r1").signer is None


def test_sealed_records_leave_only_with_a_signed_line_which_an_undo_takes_back(issuer):
    book = issuer.book("second.csv")
    assert book.submit("/book/remove").tree.xpath("//@data-field") == ["reason", "author"]
    books = book.submit("/book/remove", {"reason": "a specimen", "author": "Office"})
    days = [str(one.start)[:10] for one in issuer.settings.observation.withdrawn]
    assert days == ["2025-01-20", "2025-03-02"]
    books.submit("was removed", button="Undo")
    assert issuer.settings.observation.withdrawn == []

    screen = issuer.offer("second.csv", HEAD + JAN)
    (choice,) = screen.tree.xpath("//option[contains(., 'is lost')]/@value")
    screen = screen.submit("Save the files", {"choice.0": choice})
    screen.submit("Save the files", {"reason": "a test", "author": "Office"}, "Save the files")
    make_report(issuer)
    results = read_results(issuer.root / layout.RESULTS)
    assert "records_lost" not in {one.reason for one in results.obstacles}
    assert [(a.records, a.reason) for a in results.adjustments if a.kind == "withdrawn"] == [
        (1, "a test")
    ]


def test_a_renamed_book_that_was_copied_in_by_hand_is_one_question(issuer):
    renamed = (HEAD + JAN + MAR).replace("Образцово", "Новоселци")
    (issuer.root / "raw/failures/new.csv").write_text(renamed, "utf-8")
    questions = issuer.open("/questions")
    (proposed,) = questions.tree.find_class("stations")[0].find_class("primary")
    assert "Which station" not in questions.submit("new name", button=proposed.text).text
    assert issuer.settings.reading.aliases == {"Образцово": "Новоселци"}


def test_the_period_goes_back_when_the_last_file_sent_for_it_is_undone(issuer):
    for name, day in (("april.csv", "04-21"), ("may.csv", "05-21")):
        issuer.drop(name, HEAD + JAN.replace("01-20", day))
    periods = [issuer.settings.period]
    for number in (1, 2):
        undo_arrivals(issuer.root, number)
        periods.append(issuer.settings.period)
    assert periods == ["2025Q2", "2025Q2", "2025Q1"]


def test_a_superseding_file_neither_makes_nor_undoes_its_books_adjustment(issuer):
    source = {"files": "failures/second.csv", "timezone": "UTC"}
    record_settings(issuer.root, {"failures.sources": [source]})
    before = read_results(run_stages(issuer.root) / layout.RESULTS)
    assert "layout" in [one.kind for one in before.adjustments]
    whole = (HEAD + JAN + MAR + JAN.replace("01-20", "04-21")).replace("Образцово", "Новоселци")
    issuer.offer("new.csv", whole).submit("Save the files", button="Save the files")
    after = read_results(run_stages(issuer.root) / layout.RESULTS)
    found = compare_editions(*(Edition("", None, r, []) for r in (before, after)), lambda *_: 0.0)
    assert (found.adjustments_added, found.adjustments_removed) == ([], [])
