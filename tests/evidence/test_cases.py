"""Two bad stations, each filed in ways that once gave a clean first page."""

import shutil
from pathlib import Path

import pytest

from faultbook.report.compose import words_for
from faultbook.report.directory import Directory
from faultbook.report.short.completeness import completeness_section
from faultbook.report.short.dangerous import dangerous_section
from faultbook.report.short.stations import stations_section
from faultbook.settings.editing import record_settings
from faultbook.workspace.creating import init_workspace
from tests.evidence.filing import (
    CHANGED,
    DANGEROUS,
    OPEN,
    SIGNED,
    conclude,
    read_first_page,
    verdicts,
)

pytestmark = pytest.mark.slow

CASES = Path(__file__).parents[1] / "data" / "evidence"


@pytest.fixture
def run(tmp_path):
    def run_case(name, changes=None):
        if not (root := tmp_path / name).exists():
            shutil.copytree(CASES / name, init_workspace(root), dirs_exist_ok=True)
        record_settings(root, {"statistics.bootstrap_samples": 19} | (changes or {}))
        results = conclude(root)
        return results, verdicts(results), read_first_page(results)

    return run_case


def section(build, results):
    w = words_for(results)
    return build(w, results, Directory(w, results)).blocks


@pytest.mark.parametrize(
    ("case", "question"), [("two-dangerous", "safety"), ("bad-summer", "availability")]
)
def test_the_plain_books_miss_and_have_no_adjustment(run, case, question):
    results, verdict, page = run(case)
    assert verdict["Alder", question].status == "missed"
    assert results.adjustments == []
    assert page[CHANGED] == "Nothing. Every failure and every hour of the history counts."
    # Three stations, from 2023 to 2025.
    assert results.balances[0].calendar_h == results.balances[0].observed_h == 3 * 1096 * 24


@pytest.mark.parametrize(("case", "fate"), [("reclassed", "Reclassed"), ("excluded", "Left out")])
def test_a_signed_removal_is_told_and_the_verdict_is_met_after_adjustments(run, case, fate):
    results, verdict, page = run(case)
    assert "The books class 2 records as dangerous" in page[DANGEROUS]
    for told in (fate, "2025-11-10", "2025-12-02", "Office: “reviewed”"):
        assert told in page[DANGEROUS]
    assert "has none" not in page[DANGEROUS]
    assert "It decides the verdict on safety." in page[CHANGED]
    assert [(a.dangerous, a.row, a.decides) for a in results.adjustments] == [
        (1, 2, ["safety"]),
        (1, 3, ["safety"]),
    ]
    # The two events would refute the safe share of the other stations too.
    for station in ("Alder", "Birch", "Cedar"):
        assert page["table"][station].endswith("met after adjustments | met")
    assert results.stations[0].history.mmi.verdict.after_adjustments
    assert not verdict["Alder", "availability"].after_adjustments


@pytest.mark.parametrize(
    ("case", "signature", "day"),
    [
        ("recoded", ("failures", "sources", 0, "signed", "codes"), "2025-11-10"),
        ("since-moved", ("signed", "since"), "2023-11-10"),
    ],
)
def test_an_unsigned_setting_is_withheld_until_it_is_signed(run, case, signature, day):
    results, verdict, page = run(case)
    assert verdict["Alder", "safety"].withheld == ["unsigned_adjustment"]
    assert "The books class 2 records as dangerous" in page[DANGEROUS] and day in page[DANGEROUS]
    assert "Change not signed" in page[OPEN]
    assert f"signed: {{{signature[-1]}: {{author:" in results.obstacles[0].problem.remedy
    _, verdict, page = run(case, {signature: SIGNED})
    assert verdict["Alder", "safety"].status == "met"
    assert "met after adjustments" in page["table"]["Alder"]
    assert "Office: “reviewed”" in page[DANGEROUS]


@pytest.mark.parametrize(
    ("case", "days"), [("summer-declared-missing", 183), ("one-day-of-return", 364)]
)
def test_a_year_with_over_a_tenth_missing_is_not_met(run, case, days):
    results, verdict, page = run(case)
    for question in ("safety", "availability"):
        assert verdict["Alder", question].withheld == ["book_missing"]
    assert [one.hours for one in results.adjustments] == [days * 24]
    assert "Book missing. Alder" in page[OPEN] and "has none" not in page[DANGEROUS]
    assert not any(book.nil_return for book in results.coverage)
    texts = (getattr(block, "text", "") for block in section(completeness_section, results))
    assert "nil return" not in " ".join(texts)


@pytest.mark.parametrize(
    ("case", "title"),
    [
        ("summer-out-of-service", "Time out of service. Alder: 183 days"),
        ("station-since-moved", "Later start of a station. Alder: 78 records"),
        ("cable-declared-voted", "Failures taken as masked by voting. Alder: 60 records"),
    ],
)
def test_page_one_names_the_choice_that_takes_a_miss_away(run, case, title):
    _, verdict, page = run(case)
    assert title in page[CHANGED] and "availability" in page[CHANGED]
    assert verdict["Alder", "availability"].after_adjustments
    assert page["table"]["Alder"].endswith("after adjustments")


def test_a_low_confidence_is_an_adjustment_and_is_printed_as_it_is(run):
    results, _, page = run("low-confidence")
    assert "51% in place of 90%" in page[CHANGED] and "It decides" in page[CHANGED]
    assert "met after adjustments" in page["table"]["Elm"]
    assert "at 51% confidence" in section(stations_section, results)[0].text


def test_books_with_no_class_show_nothing_by_themselves(run):
    results, verdict, page = run("no-class-column")
    for station in results.stations:
        assert station.history.mmi.logs_alone.verdict.withheld == ["unclassed"]
        assert "failure_safe_share" in verdict[station.station, "safety"].rests_on
    assert page[DANGEROUS].startswith("Not recorded. The books do not class")
    assert results.maintenance.scorecard.history.indicators.wrong_side is None


def test_a_default_misses_no_target_but_the_logs_do(run):
    results, _, _ = run("missed-on-defaults")
    assert [(one.status, one.withheld) for one in results.answers[0].stations] == 4 * [
        ("not_shown", ["default_assumption"])
    ]
    _, verdict, _ = run("two-dangerous", {"assumptions": {}, "targets.thr_per_h": 1e-7})
    assert verdict["Alder", "safety"].status == "missed"
    assert verdict["Birch", "safety"].status == "not_shown"


def test_a_share_of_one_is_not_met(run):
    results, _, _ = run("error-share-of-one")
    assert {a.question: a.status for a in results.answers} == {
        "safety": "not_shown",
        "availability": "met",
        "rest": "not_shown",
    }


def test_a_short_history_stands_beside_its_verdict(run):
    _, verdict, page = run("renamed-starts-clean")
    assert verdict["Alder Junction", "safety"].since == "2025-07-01"
    assert "2025-07-01" in page["table"]["Alder Junction"]
    assert "2025-06-30" in page["table"]["Alder"]
    assert verdict["Birch", "safety"].since is None


def test_a_signal_passed_at_danger_is_on_page_one_whatever_its_class(run):
    _, _, page = run("signal-passed")
    assert page[DANGEROUS].startswith("A signal was passed at danger.")
    assert "2025-11-03 10:00, Alder" in page[DANGEROUS] and "has none" not in page[DANGEROUS]


def test_what_nobody_stated_is_open_and_what_no_log_holds_is_not_recorded(run):
    results, _, page = run("nothing-stated")
    assert "No signed return" in page[OPEN] and "Assumptions not stated" in page[OPEN]
    assert "Nothing" not in page[OPEN]
    indicators = {cells[0]: cells[1] for cells in section(dangerous_section, results)[-1].rows}
    assert indicators["Signals passed at danger"] == "not recorded"
