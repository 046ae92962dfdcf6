"""The HTML in headless Chromium, opened as a file."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.report.books import HOSTILE

pytestmark = pytest.mark.slow


@pytest.fixture
def visit(browser):
    """Opens a report. Any console message, error, alert or request fails the test."""
    pages, faults = [], []

    def opened(report, anchor="", **options):
        page, address = browser.new_page(**options), (report.folder / "report.html").as_uri()
        for event in ("console", "pageerror", "dialog"):
            page.on(event, lambda fault: faults.append(fault))
        page.on("request", lambda sent: sent.url.startswith(address) or faults.append(sent.url))
        page.goto(address + anchor)
        pages.append(page)
        return page

    yield opened
    for page in pages:
        page.close()
    assert faults == []


def first_column(table):
    rows = table.locator("tbody tr:visible")
    return rows.evaluate_all("rows => rows.map(row => row.cells[0].firstChild.textContent)")


def stations_table(page):
    return page.locator("#network .table", has=page.locator("[aria-label^='All stations']"))


def test_navigation(visit, example):
    page = visit(example)
    expect(page.locator("section:visible")).to_have_count(9)
    page.locator("#summary").get_by_role("link", name="Небивалица").first.click()
    expect(page.locator("section:visible > h2")).to_have_text("Небивалица")
    page.locator("nav").get_by_role("link", name="The models").click()
    expect(page.get_by_role("heading", name="The models")).to_be_in_viewport()
    page.go_back()
    page.go_back()
    expect(page.get_by_role("heading", name="What to do first")).to_be_visible()
    broken = "links => links.filter(a => !document.getElementById(a.hash.slice(1))).length"
    assert page.locator("a").evaluate_all(broken) == 0


def test_the_keyboard_alone_leads_from_a_finding_to_its_device_rows_and_station(visit, example):
    page = visit(example)
    focused = page.locator(":focus")

    def tab_to(text):
        for _ in range(40):
            page.keyboard.press("Tab")
            if focused.inner_text() == text:
                return page.keyboard.press("Enter")
        raise AssertionError(text)

    tab_to("Skip to the report")
    tab_to("стрелка 3")
    expect(focused).to_be_in_viewport()
    expect(focused).to_contain_text(re.compile(r"стрелка 3.*Приказно.*prikazno\.csv: \d+"))
    tab_to("Приказно")
    expect(page.locator("section:visible > h2")).to_have_text("Приказно")
    tab_to("6.6×10⁻⁶")
    expect(page.get_by_role("dialog")).to_contain_text("raw/failures/prikazno.csv")
    page.keyboard.press("Escape")
    expect(focused).to_have_text("6.6×10⁻⁶")


def test_a_link_reveals_the_row_of_a_station_that_has_no_pages(visit, crowd):
    page = visit(crowd, "#figures")
    page.locator("#figures").get_by_role("searchbox", name="Every station").fill("Line 2")
    page.locator("#figures").get_by_role("link", name="Line 2", exact=True).first.click()
    expect(page.locator("tr:focus")).to_contain_text("Line 2")
    expect(page.locator("tr:focus")).to_be_in_viewport()


@pytest.mark.parametrize("anchor", ["", "#warnings", "#maintenance", "#station-3"])
def test_axe_finds_nothing(browser, example, anchor):
    page = browser.new_page(bypass_csp=True)
    page.goto((example.folder / "report.html").as_uri() + anchor)
    if anchor == "#station-3":
        page.locator("#station-3 [data-trace]").first.click()
    # axe walks hidden elements too, and the other views are most of the file.
    page.locator(".view:not(.current)").evaluate_all(
        "views => views.forEach(v => v.replaceChildren())"
    )
    found = Axe().run(page).response["violations"]
    page.close()
    assert [(fault["id"], fault["nodes"][0]["html"][:200]) for fault in found] == []


def test_sorting_goes_by_value(visit, example, example_results):
    table = visit(example).locator("#figures table").first
    by_rate = sorted(example_results.stations, key=lambda s: s.history.mmi.hazard_rate_per_h.value)
    head = table.get_by_role("button", name="with the assumptions")
    head.click()
    assert first_column(table) == [station.station for station in by_rate]
    head.click()
    assert first_column(table) == [station.station for station in reversed(by_rate)]


def test_a_long_table_sorts_and_filters_the_rows_it_holds_back(visit, crowd):
    frame = stations_table(visit(crowd, "#network"))
    assert len(first_column(frame)) == 50
    frame.get_by_role("button", name="Station", exact=True).click()
    assert first_column(frame) == [f"Line {k}" for k in range(1, 51)]
    frame.get_by_role("searchbox").fill("line 7")
    assert first_column(frame) == ["Line 7", "Line 70"]
    frame.get_by_role("searchbox").fill("no such line")
    expect(frame.get_by_text("No row matches.")).to_be_visible()
    frame.get_by_role("searchbox").fill("")
    frame.get_by_role("button", name="Show all rows").click()
    assert len(first_column(frame)) == 70


def test_a_figure_leads_to_its_formula_inputs_and_rows(visit, crowd):
    page = visit(crowd, "#network")
    stations_table(page).get_by_role("searchbox").fill("Line 4")
    row = stations_table(page).locator("tr", has=page.get_by_text("Line 4", exact=True))
    row.locator("[data-trace$='/k_am']").click()
    dialog = page.get_by_role("dialog")
    # Lines 1 to 3 take rows 2 to 7. Four hours down leave 2,204 of the quarter's 2,208.
    for text in ("Line 4, whole history", "KAM = μ · μd / D", "raw/failures/book.csv", "8-11"):
        expect(dialog).to_contain_text(text, use_inner_text=True)
    expect(dialog.locator("tr", has_text="Protective failure rate").first).to_contain_text("2,204")
    expect(dialog).not_to_contain_text("Protective error rate", use_inner_text=True)
    page.keyboard.press("Escape")
    expect(dialog).to_be_hidden()


def test_every_traced_figure_opens(visit, example):
    opened = """buttons => buttons.map(button => {
        button.click();
        const rows = document.querySelectorAll("#trace-inputs tbody tr").length;
        document.getElementById("trace").close();
        return rows > 0 || button.dataset.trace.endsWith("/outages");
    })"""
    found = visit(example).locator("#figures [data-trace], #station-3 [data-trace]")
    assert found.evaluate_all(opened) == [True] * (6 * (7 + 4) + 2 * 8)


def test_hostile_names_stay_text(visit, hostile):
    page = visit(hostile)
    page.locator("#figures [data-trace]").first.click()
    expect(page.locator("#trace-subject")).to_have_text(f"{HOSTILE[0]}, whole history")


@pytest.mark.parametrize("name", ["example", "hostile"])
def test_no_section_is_wider_than_a_phone(visit, name, request):
    report = request.getfixturevalue(name)
    page = visit(report, viewport={"width": 360, "height": 740})
    for anchor in report.sections:
        page.get_by_role("button", name="Contents").click()
        page.locator(f"nav a[href='#{anchor}']").click()
        expect(page.locator(f"#{anchor}")).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, anchor


def test_the_first_table_fits_a_laptop(visit, example):
    page = visit(example, viewport={"width": 1200, "height": 800})
    hidden_px = page.locator("#figures .scroll").first.evaluate(
        "b => b.scrollWidth - b.clientWidth"
    )
    assert hidden_px == 0


def test_without_scripts_everything_shows(visit, crowd):
    page = visit(crowd, java_script_enabled=False)
    expect(page.locator("section:visible")).to_have_count(len(crowd.sections))
    expect(stations_table(page).locator("tbody tr:visible")).to_have_count(70)
