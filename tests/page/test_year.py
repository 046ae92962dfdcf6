"""Five quarters of 13 stations' deliveries, with their mishaps, in Chromium."""

import csv
import logging
import os
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import expect

from faultbook import init_workspace, read_results
from faultbook.audit.bundle import RESULTS
from faultbook.conventions import layout
from faultbook.settings.editing import record_settings
from faultbook.workspace import sealing
from tests.driving import contents
from tests.page.conftest import run_in_process
from tests.page.journey import SCREEN
from tests.page.year import CASES, COUNTING, Engineer, files_of, serving_here

pytestmark = pytest.mark.slow

LANGUAGE = os.environ.get("FAULTBOOK_YEAR_LANGUAGE", "bg")
PICTURES = os.environ.get("FAULTBOOK_YEAR_PICTURES")  # a folder, to look at every screen
MOST_STEPS = 20
LATE, RENAMED, NEW_NAME = "Изворник", "Житен брод", "Житница"


@contextmanager
def at_work(browser, folder, monkeypatch):
    run_in_process(monkeypatch)
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    root = init_workspace(folder / "north", since="2025-01-01")
    quick = {"statistics.bootstrap_samples": 19, "report.max_station_pages": 0}
    record_settings(root, {**quick, "invented": True, "report.language": LANGUAGE})
    faults = []
    with (
        serving_here(root, folder) as address,
        browser.new_context(viewport=SCREEN, locale=LANGUAGE) as context,
    ):
        context.add_init_script(COUNTING)
        context.on("weberror", lambda error: faults.append(error.error))
        (page := context.new_page()).goto(address)

        def look(name):
            assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), name
            if PICTURES:
                page.screenshot(path=Path(PICTURES) / f"{name}.{LANGUAGE}.png", full_page=True)

        engineer = Engineer(page, LANGUAGE, look)
        try:
            yield root, engineer
        except BaseException:
            print(engineer.main.inner_text())
            raise
    assert faults == []


def figures(results):
    """Each station's failures and hours down in the period, if it had any."""
    found = {one.station: one.quarter.machine for one in results.stations}
    return {name: (own.records, round(own.down_h, 2)) for name, own in found.items() if own.records}


def truth(quarter):
    with (CASES / "year" / "truth.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["quarter"] == quarter]
    found = {row["station"]: (int(row["failures"]), float(row["down_h"])) for row in rows}
    if quarter >= "2026Q3":
        found[NEW_NAME] = found.pop(RENAMED)
    return {name: own for name, own in found.items() if own[0]}


def issued(root, name):
    return read_results(root / layout.ISSUED / name / RESULTS)


def first_quarter(user):
    user.take(files_of("year/2025Q4"), look="first-delivery")
    user.take_errors("2025Q4")
    user.expect_next("answer")
    user.follow(user.say("run.to_questions"))
    user.look("first-questions")
    user.answer_row("12.101.2025", "row.amend", "12.10.2025")
    user.answer_row("09.11.2052", "row.amend", "09.11.2025")
    user.answer_row(user.say("remedy.class"), "row.dangerous")
    for misspelt in ("Г. Езеро", "Каменен мос"):
        card = user.page.locator("article.stations", has_text=misspelt).first
        user.press("questions.spelling", card)
    user.state_targets()
    user.follow(user.say("registers.tab"))
    user.page.get_by_text(user.say("registers.from_excel"), exact=True).click()
    register = CASES / "year" / "2025Q4-other" / "Опис на съоръженията.xlsx"
    user.choose_file(user.page.get_by_label(user.say("registers.drop")), register)
    expect(user.page.locator("#sheet")).to_be_visible()
    user.look("register-grid")
    user.press("book.accept")
    expect(user.main).to_contain_text(user.say("registers.all_read"))
    user.step("home")
    user.expect_next("sign_return")
    user.sign_return()
    user.make_report()
    user.look("first-run")
    user.step("issue")
    user.make_key()
    user.seal("2025Q4-r1")
    user.step("home")


def late_quarter(user):
    user.take(files_of("year/2026Q1"))
    user.take_errors("2026Q1")
    user.expect_next("await_books", count=1, stations=LATE)
    expect(user.field("home.vouch", station=LATE)).not_to_be_checked()
    user.look("home-late")
    user.sign_return()
    user.make_report()
    user.step("issue")
    user.seal("2026Q1-r1")
    user.step("run")
    task = user.page.locator(".tasks li", has_text="Дъбрава").first
    user.press("run.make_action", task)
    expect(task).to_contain_text(user.say("run.is_action", id=1))
    user.step("home")
    user.take(files_of("year/2026Q1-late"))
    user.expect_next("check_issued")
    user.make_report()
    user.step("issue")
    expect(user.page.locator("#changes")).to_contain_text(LATE)
    user.seal("2026Q1-r2", reason="The book of one station came late")
    user.step("home")


def ordinary_quarter(user, downloads):
    """It has a new station, and a repair that a station has lengthened since."""
    user.take(files_of("year/2026Q2"), look="delivery")
    user.take_errors("2026Q2")
    user.follow(user.say("run.to_questions"))
    user.look("new-station")
    expect(user.field("questions.in_service_since")).to_have_value("01.04.2026")
    user.press("questions.new_station")
    user.step("home")
    user.sign_return()
    user.make_report()
    user.step("issue")
    expect(user.page.locator("#changes")).to_contain_text("Малък Извор")
    user.look("changes")
    user.seal("2026Q2-r1")
    assert user.download(user.say("issue.download"), downloads).name == "2026Q2-r1.zip"


def quarter_of_mishaps(user):
    cut_short = files_of("mishaps/only-the-new-quarter")
    others = [f for f in files_of("year/2026Q3") if f.name not in {one.name for one in cut_short}]
    user.step("home")
    user.take([*cut_short, *others], look="mishaps")
    user.take(files_of("mishaps/old-date-corrected"), look="mended")
    user.take_errors("2026Q3")
    user.expect_next("sign_return")
    user.sign_return()
    user.make_report()
    user.step("issue")
    user.look("changes-renamed")
    user.seal("2026Q3-r1")
    user.step("home")
    user.look("home-issued")


def draft_quarter(user):
    user.take(files_of("year/2026Q4"))
    user.take_errors("2026Q4")
    user.step("books")
    user.look("books")
    user.step("run")
    user.field("run.draft").check()
    user.field("run.until").fill("15.12.2026")
    user.make_report()


def test_a_year_of_deliveries_matches_the_truth(browser, tmp_path, monkeypatch):
    with at_work(browser, tmp_path, monkeypatch) as (root, user):
        # A replay costs as much as a run, so only the bundle with the longest past gets one.
        with monkeypatch.context() as quickly:
            quickly.setattr(sealing, "_require_replay", lambda *_: None)
            first_quarter(user)
            first_steps = user.steps_taken
            late_quarter(user)
            before = user.steps_taken
            ordinary_quarter(user, tmp_path)
        steps = user.steps_taken - before
        quarter_of_mishaps(user)
        draft_quarter(user)
        pdf = user.download(user.say("file.report_pdf"), tmp_path)
    print(f"The first quarter took {first_steps} clicks and entries, and a later one {steps}.")
    assert 10 < steps <= MOST_STEPS
    assert pdf.name == "2026Q4-draft-report.pdf"

    without_late = {name: own for name, own in truth("2026Q1").items() if name != LATE}
    assert figures(issued(root, "2026Q1-r1")) == without_late
    for name in ("2025Q4-r1", "2026Q1-r2", "2026Q2-r1", "2026Q3-r1"):
        assert figures(issued(root, name)) == truth(name[:6]), name
    draft = read_results(root / layout.RESULTS)
    assert figures(draft) == truth("2026Q4")

    (action,) = issued(root, "2026Q1-r2").actions
    (answered,) = issued(root, "2026Q1-r2").maintenance.event_actions
    assert (action.station, answered.actions) == ("Дъбрава", ["1"])

    third = issued(root, "2026Q3-r1")
    history = {one.station: one.history for one in third.stations}
    assert history["Дъбрава"].machine.dangerous == 1
    assert history["Орлово поле"].start.startswith("2026-04-01")
    # Only the lengthened repair is left to restate: the rename demands nothing.
    changes = draft.provenance.sealed_changes
    assert ("2026Q1-r2", 0, 0, 1) in [(c.bundle, c.added, c.removed, c.changed) for c in changes]
    assert max(change.changed for change in changes) <= 2
    assert [one.problem.kind for one in third.obstacles if one.reason == "open_question"] == []
    # Every file that brought anything is kept as it came.
    kept = set(contents(root).values())
    assert all(file.read_bytes() in kept for file in files_of("year/2025Q4", "year/2026Q4"))


def test_the_smallest_case_ends_with_a_true_first_quarter(browser, tmp_path, monkeypatch):
    with at_work(browser, tmp_path, monkeypatch) as (root, user):
        user.take(files_of("smallest/1-first"))
        user.make_report()
        user.step("home")
        for folder in ("2-replace", "3-new-station", "4-new-name"):
            user.take(files_of(f"smallest/{folder}"))
        user.follow(user.say("run.to_questions"))
        user.press("questions.new_station")
        user.step("run")
        user.make_report()
    results = read_results(root / layout.RESULTS)
    assert results.period == "2025Q1"
    assert {s.station: s.quarter.machine.records for s in results.stations} == {
        "Алфа": 1,
        "Бета": 2,
    }
