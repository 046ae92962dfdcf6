"""What the first page says. The right results of the cases are worked out in their README."""

import re

import pytest
from msgspec.structs import replace

from faultbook.audit.restating import with_revision
from faultbook.conventions.names import NO_STATION
from faultbook.messages.notices import notice
from faultbook.report.annex.verdicts import verdicts_table
from faultbook.report.compose import words_for
from faultbook.report.directory import Directory
from faultbook.report.obstacles import obstacle_items, to_settle
from faultbook.results.storage import read_results
from tests.assess.workspaces import run_case
from tests.report.books import failures, results_of
from tests.report.forms import first_page, rendered, squeezed

pytestmark = pytest.mark.slow

DANGER, SAFE = "Was there a dangerous event?", "Is each station safe enough?"
AVAILABLE, TREND = "Is each station available enough?", "Is it getting worse?"
TO_DO, OPEN = "What to do first", "What is still open?"

ANNEX = "annex"


def says(report, *sentences):
    for page in report.first_pages():
        assert [text for text in sentences if squeezed(text) not in page] == []


def test_the_example_answers_each_question_and_is_signed_on_one_a4_page(example):
    page = example.page(0)
    order = ["Примерна железница", DANGER, "коловоз 2 at Небивалица", TO_DO, SAFE, AVAILABLE]
    order += [
        TREND,
        "Time out of service. Образцово",
        OPEN,
        "Safety engineer",
        "Head of signalling",
    ]
    places = [page.index(squeezed(text)) for text in order]
    assert places == sorted(places)
    assert [round(side) for side in example.pdf.pages[0].mediabox[2:]] == [595, 842]
    says(example, "Not proven: the 2-out-of-3 equipment, at Образцово", "Action М-4 is done.")
    says(example, "Missed with the assumed shares: Измислица")


def test_the_tasks_are_those_of_the_results_with_their_counts(example):
    tasks = [item.text for item in next(example.sections["summary"].all("ol")).all("li")]
    assert tasks[0].startswith("Reduce operator errors: Измислица.")
    assert "The 110 operator errors make 88% of it" in tasks[0]  # 110/99 against 150/999
    [mend] = [task for task in tasks if "Приказно" in task]
    assert mend.startswith("Mend стрелка 3 at Приказно.") and "М-3 is overdue" in mend


def test_the_first_page_has_each_stations_four_figures_worst_first(example):
    [table] = example.sections["summary"].all("table")
    heads = [squeezed(cell.text) for cell in next(table.all("tr")).all("th")]
    assert heads[1:5] == ["λ,1/h", "μ,1/h", "Ka", "Kh"]
    rows = [row.text for row in table.all("tr")][1:]
    assert len(rows) == 6 and "Измислица" in rows[0] and "Безметежно" in rows[-1]
    # 357 outages of 2.5 hours each in 43,824 hours.
    assert all(text in next(r for r in rows if "Примерово" in r) for text in ("0.0083", "0.4"))


def test_bulgarian_says_how_it_was_translated(bulgarian):
    says(bulgarian, "Имаше ли опасно събитие?", "12.11.2025 09:40")
    assert "Headofsignalling" in bulgarian.page(0)
    assert "97,96%" in bulgarian.page(0) and not re.search(r"\d\.\d+[%×]", bulgarian.page(0))
    index = "".join(filter(None, (row[0] for row in bulgarian.book.worksheets[0].values)))
    for text in (bulgarian.html.text, bulgarian.pages[-1], index):
        assert squeezed("преведен от езиков модел") in squeezed(text)


@pytest.mark.parametrize(
    ("case", "question", "expected"),
    [
        ("book-stops-in-march", OPEN, ["Missing return.", "Ню"]),
        ("book-stops-in-march", ANNEX, ["Ню stops on 2025-03-24", "add a return"]),
        ("quarter-missed-page-yes", SAFE, ["Not proven.", "the quarter alone misses it"]),
        ("met-and-missed", SAFE, ["Not proven: Пи (the coupled model misses it)"]),
        ("share-refuted", OPEN, ["6 of 206", "0.013 to 0.057"]),
        ("share-refuted", ANNEX, ["Revise"]),
        ("warnings-off-first-page", OPEN, ["May be a dangerous failure.", "File not read."]),
    ],
)
def test_a_withheld_verdict_is_explained(tmp_path, case, question, expected):
    results = run_case(tmp_path, case)
    found, w = first_page(results), words_for(results)
    # Page 1 is for the regulator. The annex has the rows and the remedies.
    in_annex = obstacle_items(w, to_settle(results), Directory(w, results), 100)
    found[ANNEX] = " ".join(item.text for item in in_annex)
    assert "raw/" not in found[OPEN]
    assert [text for text in expected if text not in found[question]] == []
    assert not re.search(r"\b(Yes|[Mm]et)\b", found[SAFE])


def test_a_period_that_nobody_reported_is_not_called_free_of_failures(tmp_path):
    found = first_page(run_case(tmp_path, "book-stops-in-march"))
    assert "not every station has reported" in found[TREND] and "0 " not in found[TREND]


def test_down_time_that_nobody_logged_is_not_known(tmp_path):
    report = rendered(run_case(tmp_path / "books", "no-ends"), tmp_path / "report")
    says(report, "the down time is not known", "with a down time that is not known")
    paper = "".join(report.pages)
    assert "99.3" not in paper and "0min" not in paper.replace("0mina", "")
    [row] = [row for row in report.sheet("Scorecard") if row["Figure"].startswith("Down time")]
    assert row["This period"] == "not known"


def test_a_draft_of_a_month_with_a_row_set_aside(tmp_path):
    # 17 November 2025 begins 16,464 hours into 2024.
    rows = [*failures("A", [100, 5000, 9000, 16_100, 16_300, 16_470])]
    rows += [["A", "2025-02-30 10:00", "", "protective", "", ""]]
    settings = {"period": "2025-11", "draft_until": "2025-11-16", "reading__bad_rows": "set_aside"}
    report = rendered(results_of(tmp_path / "books", rows, **settings), tmp_path / "report")
    says(
        report,
        "2 failures for the month so far, with 1 h of down time, summed over devices.",
        "Unreadable rows set aside. A: one record.",
        "No verdict, since no target is set.",
    )
    assert squeezed("November 2025: 2025-11-01 to 2025-11-16") in report.page(0)
    assert all("DRAFTupto2025-11-16" in page for page in report.pages + report.annex_pages)
    assert all(sheet["A2"].value.startswith("DRAFT") for sheet in report.book)
    assert "Signature" not in report.page(0) and "DRAFT" in next(report.html.all("header")).text
    [row] = report.sheet("Rows set aside")
    assert (row["File"], row["Row"]) == ("raw/failures/book.csv", 8)
    assert "Invented" not in report.html.text + report.page(0)


def test_only_what_the_logs_show_is_green(example_results):
    def safety(rests_on):
        answer = example_results.answers[0]
        stations = [
            replace(s, status="met", withheld=[], dissent=[], rests_on=rests_on)
            for s in answer.stations
        ]
        answer = replace(answer, status="met", rests_on=rests_on, stations=stations)
        return first_page(replace(example_results, answers=[answer]))[SAFE]

    assert safety([]).startswith("Yes. ")
    assert safety(["failure_safe_share"]).startswith("Yes, if the stated shares hold.")
    assert safety(["beta"]).startswith("Yes, if the stated assumptions hold.")


def test_warnings_that_belie_the_report_reach_the_first_page(example_results):
    change = {"bundle": "2025Q3-r1", "period": "2025Q3", "added": 1, "removed": 0, "changed": 0}
    notices = [
        notice("sealed_period_changed", **change),
        notice("observed_earlier", station="Образцово", since="1985-06-01"),
    ]
    found = first_page(replace(example_results, notices=notices))[OPEN]
    assert "2025Q3-r1" in found and "observed before the others (Образцово)" in found


def test_the_results_of_the_release_still_give_a_report(data, tmp_path):
    results = read_results(next((data / "released/0.1.0").rglob("issued/**/results.json")))
    report = rendered(results, tmp_path)
    says(report, "earlier faultbook, which did not check that the books are complete")
    assert "No question is open" not in report.html.text
    assert "SIL" not in "".join(report.pages + report.annex_pages)


def test_invented_data_is_labelled_on_every_page_sheet_and_figure(example):
    assert all("Inventeddata:" in page for page in example.pages + example.annex_pages)
    assert all(sheet["A2"].value.startswith("Invented data") for sheet in example.book)
    drawn = list(example.html.all("svg"))
    assert len(drawn) > 40 and all("Invented data" in svg.text for svg in drawn)


def test_a_design_study_has_no_verdict_and_one_table(example):
    studies = [row for row in example.sheet("2-out-of-3 voting") if row["For"] == "what if"]
    assert len(studies) > 50 and not any(row["Value: verdict"] for row in studies)
    assert sum("Designstudies" in page for page in example.annex_pages) == 1


def test_a_sil_is_printed_for_declared_voted_equipment_alone(example_results):
    """The release stored a band for every hazard rate, that of a what-if included."""

    def banded(hazard):
        return replace(hazard, verdict=replace(hazard.verdict, sil=2))

    w, found = words_for(example_results), []
    for station in example_results.stations:
        mmi, tmr = station.history.mmi, station.history.tmr
        history = replace(
            station.history, mmi=banded(mmi), tmr=replace(tmr, safety=banded(tmr.safety))
        )
        rows = verdicts_table(w, replace(station, history=history)).rows
        found += [(station.station, row[0].text) for row in rows if "SIL\u00a02" in row]
    assert ("Образцово", "Hazards per hour of the 2-out-of-3 equipment") in found
    assert all(name == "Образцово" and "2-out-of-3" in figure for name, figure in found)


def test_a_restatement_gives_its_revision_and_reason_and_asks_for_none(example_results):
    change = {"bundle": "2025Q4-r1", "period": "2025Q4", "added": 1, "removed": 0, "changed": 0}
    restated = replace(
        with_revision(example_results, "2025Q4-r2", "A late book"),
        notices=[notice("sealed_period_changed", **change)],
    )
    found = first_page(restated)
    assert found["Is this a restatement?"].startswith("Yes: revision 2.")
    assert "A late book" in found["Is this a restatement?"] and "2025Q4-r1" not in found[OPEN]
    assert "Is this a restatement?" not in first_page(example_results)


def test_numbers_and_a_missing_station_are_named_in_words(example_results):
    w = words_for(example_results)
    directory = Directory(w, example_results)
    assert squeezed(directory.device("18", "0")) == "device0atstation18"
    assert directory.device(NO_STATION, "points 1") == "points 1"
    assert squeezed(w.locale.percent(6.9e-6)) == "<0.01%"
