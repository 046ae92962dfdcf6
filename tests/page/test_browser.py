"""The page in headless Chromium, on a server of its own."""

import shutil
import zipfile
from contextlib import contextmanager

import psutil
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from faultbook import init_workspace, read_results
from faultbook.audit.bundle import RESULTS
from faultbook.settings.editing import record_settings
from tests.driving import call, contents
from tests.page.journey import GUIDE, PASSPHRASE, SCREEN, Visitor
from tests.page.serving import serving

pytestmark = pytest.mark.slow

BOOK = """station,start,end,device
Sampleton,2025-01-20 10:00,2025-01-20 12:00,<img src=x onerror=alert(1)>
<script>alert(2)</script>,2025-02-20 10:00,2025-02-20 11:00,{{ 7 * 7 }}
"""


@contextmanager
def visiting(browser, server, language="en", **options):
    """Every screen looked at must pass axe-core and fit the width. No script may fail."""
    faults = []
    with browser.new_context(viewport=SCREEN, locale=language, **options) as context:
        page = context.new_page()
        context.on("weberror", lambda error: faults.append(error.error))
        context.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        context.on("console", lambda said: "Security Policy" in said.text and faults.append(said))
        own = (f"http://127.0.0.1:{server.port}/", "data:")
        context.on("request", lambda sent: sent.url.startswith(own) or faults.append(sent.url))

        def look(name):
            assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), name
            assert page.locator("html").get_attribute("lang") == language
            if language == "en":  # the markup is the same in both
                found = Axe().run(page, options={"resultTypes": ["violations"]})
                assert found.violations_count == 0, f"{name}: {found.generate_report()}"

        page.goto(server.address)
        yield Visitor(page, language, look)
    assert faults == []


@pytest.mark.parametrize("language", ["en", "bg"])
def test_from_an_empty_folder_to_a_verified_bundle(browser, tmp_path, language):
    (root := tmp_path / "Север 1").mkdir()
    with serving(root, tmp_path) as server, visiting(browser, server, language) as visitor:
        visitor.whole_way(tmp_path)
        expect(visitor.page.locator("h2.note.good")).to_contain_text("2025Q1-r1")
        expect(visitor.page.locator(".facts")).to_contain_text(visitor.types.author)

        visitor.follow(visitor.say("bundles.another"))
        for which in ("old", "new"):
            box = visitor.page.get_by_label(visitor.say(f"bundles.{which}"))
            visitor.choose_file(box, tmp_path / "2025Q1-r1.zip")
        visitor.press("bundles.compare")
        expect(visitor.page.locator("h2.note")).to_contain_text("2025Q1-r1")
        visitor.look("compared")

    # By hand from the book: 2.5 + 1.5 + 1 + 0.5 + 2.5 hours.
    bundle = root / "issued" / "2025Q1-r1"
    stations = {s.station: s.quarter.machine for s in read_results(bundle / RESULTS).stations}
    assert stations.pop(visitor.types.quiet_station).outages == 0
    assert [(machine.outages, machine.down_h) for machine in stations.values()] == [(5, 8)]
    book = f"book.{language}.csv"
    assert (root / "raw/failures" / book).read_bytes() == (GUIDE / book).read_bytes()
    assert not any(PASSPHRASE.encode() in content for content in contents(tmp_path).values())

    if language == "bg":  # with Cyrillic in every file; the English pass spends its time on axe
        with zipfile.ZipFile(tmp_path / "2025Q1-r1.zip") as archive:
            downloaded = {n.partition("/")[2]: archive.read(n) for n in archive.namelist()}
        key = tmp_path / "faultbook-keys" / visitor.types.author
        assert contents(sealed_by_commands(root, key)) == downloaded


def sealed_by_commands(root, key):
    """From nothing but the files that the page wrote."""
    other = root.with_name("command line")
    shutil.copytree(root, other, ignore=shutil.ignore_patterns("processed", "issued", "dvc.lock"))
    call("faultbook", "run", other, env={"FAULTBOOK_WORKERS": "1"})
    call("faultbook", "seal", other, "--key", key, env={"FAULTBOOK_PASSPHRASE": PASSPHRASE})
    return other / "issued" / "2025Q1-r1"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    top = tmp_path_factory.mktemp("browser")
    root = init_workspace(top / "north", since="2025-01-01")
    record_settings(root, {"period": "2025Q1", "invented": True})
    (root / "raw/failures/book.csv").write_text(BOOK, encoding="utf-8")
    with serving(root, top) as running:
        yield running


def test_cell_text_stays_text_on_every_screen(browser, server):
    with visiting(browser, server) as visitor:
        main = visitor.page.locator("main")
        visitor.step("books")
        visitor.follow("book.csv")
        expect(main).to_contain_text("<img src=x onerror=alert(1)>")
        main.get_by_role("link", name="3", exact=True).click()
        expect(visitor.page.get_by_label("device", exact=True)).to_have_value("{{ 7 * 7 }}")
        visitor.look("row")
        visitor.step("books")
        visitor.follow("Spellings")
        expect(main).to_contain_text("<script>alert(2)</script>")
        visitor.look("spellings")
        visitor.step("assumptions")
        visitor.follow("Network and stations")
        visitor.follow("<script>alert(2)</script>")
        visitor.look("station")
        visitor.follow("Registers")
        visitor.page.get_by_label("Station *").fill("<script>alert(2)</script>")
        visitor.page.get_by_label("Device", exact=True).fill("<b>points</b>")
        visitor.page.get_by_label("Type", exact=True).fill("points")
        visitor.press("registers.add")
        expect(main).to_contain_text("<b>points</b>")
        visitor.follow("Change")
        visitor.look("line")


def test_a_refusal_keeps_what_was_typed_and_marks_the_field(browser, server):
    with visiting(browser, server) as visitor:
        visitor.step("assumptions")
        (rate := visitor.field("setting.thr_per_h")).fill("1e-7")
        (availability := visitor.field("setting.availability")).fill("99")
        visitor.press("save")
        expect(visitor.page.get_by_role("alert")).to_contain_text("Least availability")
        expect(availability).to_have_attribute("aria-invalid", "true")
        expect(rate).to_have_value("1e-7")
        visitor.look("refusal")


def test_arrow_keys_do_not_apply_each_choice_on_the_way(browser, server):
    before = contents(server.folder)
    with visiting(browser, server) as visitor:
        visitor.step("books")
        visitor.follow("book.csv")
        column = visitor.field("book.read_as", column="device")
        column.press("Home")
        column.press("ArrowDown")
        visitor.settle()
        assert contents(server.folder) == before
        with visitor.page.expect_response("**/book/column"):
            column.press("Tab")
    assert b"ignore_columns" in (server.folder / "params.yaml").read_bytes()


def test_the_language_is_switched_and_remembered(browser, server):
    with visiting(browser, server) as visitor:
        visitor.follow("Български", "header")
        visitor.follow("Въпроси", "nav.steps")
        expect(visitor.page.locator("h1")).to_have_text("Въпроси")


def test_a_run_is_cancelled(browser, server):
    with visiting(browser, server) as visitor:
        visitor.step("run")
        visitor.press("run.start")
        visitor.press("run.cancel")
        expect(visitor.page.get_by_text("The run was cancelled.")).to_be_visible()
    assert psutil.Process(server.process.pid).children() == []
    assert not (server.folder / "processed/report").exists()


def test_a_reports_script_has_none_of_the_pages_rights(browser, server):
    """A workspace can come from someone else, with any HTML in the report's place."""
    (report := server.folder / "processed/report").mkdir(parents=True)
    (report / "report.html").write_text(
        """<body><script>fetch("/").then(answer => answer.text(), () => "refused")
        .then(text => document.body.textContent = `${origin}: ${text}`)</script>""",
        encoding="utf-8",
    )
    with browser.new_context() as context:
        (page := context.new_page()).goto(server.address.replace("/?", "/report/report.html?"))
        expect(page.locator("body")).to_have_text("null: refused")
    shutil.rmtree(report)
