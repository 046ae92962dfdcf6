"""What the first page says, in each form."""

from msgspec.structs import replace

from faultbook.messages.notices import notice
from faultbook.report.compose import compose, words_for
from faultbook.report.document import Paragraph
from tests.report.books import failures, results_of
from tests.report.forms import presented, rendered, squeezed


def says(report, *sentences):
    for page in report.first_pages():
        assert [text for text in sentences if squeezed(text) not in page] == []


def answers(results):
    results = presented(results, max_station_pages=0)
    blocks = compose(words_for(results), results).sections[0].blocks
    return {block.lead: block.text for block in blocks if isinstance(block, Paragraph)}


def test_the_example_fits_one_a4_page_with_dangerous_events_first(example):
    page = example.page(0)
    order = ["Примерна железница", "Was there a dangerous event?", "Небивалица, 2025-11-12 09:40"]
    order += ["safe enough?", "available enough?", "What changed?", "What needs attention?"]
    order += ["be trusted?", "Safety engineer", "Head of signalling"]
    places = [page.index(squeezed(text)) for text in order]
    assert places == sorted(places)
    assert [round(side) for side in example.pdf.pages[0].mediabox[2:]] == [595, 842]


def test_it_stays_one_page_with_many_stations(crowd):
    assert squeezed("The 6 most serious of 70 stations") in crowd.page(0)
    assert squeezed("before signing.") in crowd.page(0)
    assert len(list(crowd.sections["summary"].all("tr"))) == 1 + 6


def test_bulgarian_fits_and_says_how_it_was_translated(example_results, tmp_path):
    report = rendered(presented(example_results, language="bg", max_station_pages=0), tmp_path)
    says(report, "Имаше ли опасно събитие?", "12.11.2025 09:40")
    assert "Headofsignalling" in report.page(0)
    assert "0,99" in report.page(0) and "0.99" not in report.page(0)
    for text in (report.html.text, report.page(1), report.first_pages()[2]):
        assert squeezed("преведен от езиков модел") in squeezed(text)


def test_a_year_with_rows_set_aside(tmp_path):
    # 2024 has 8,784 hours: two outages of half an hour fall in it, and three in 2025.
    rows = [*failures("A", [100, 5000, 9000, 12_000, 17_000])]
    rows += [["A", "2025-02-30 10:00", "", "protective", "", ""]]
    results = results_of(tmp_path / "books", rows, period="2025", reading__bad_rows="set_aside")
    report = rendered(presented(results, max_station_pages=0), tmp_path / "report")
    says(
        report,
        "2025 had 3 outages and 1.5 hours of down time, against 2 and 1 hours in 2024.",
        "One row could not be read and was set aside.",
        "No target is set, so there is no verdict",
        "One station has no log of operator errors.",
    )
    assert squeezed("The year 2025: 2025-01-01 to 2025-12-31") in report.page(0)
    [row] = report.sheet("Rows set aside")
    assert (row["File"], row["Row"]) == ("raw/failures/book.csv", 7)
    assert "2025-02-30" in report.sections["data"].text
    assert "Invented" not in report.html.text + report.page(0)


def test_one_missed_target_makes_the_answer_no(example_results):
    def with_statuses(*statuses):
        stations = []
        for station, status in zip(example_results.stations, statuses, strict=False):
            mmi = station.history.mmi
            mmi = replace(
                mmi, availability_verdict=replace(mmi.availability_verdict, status=status)
            )
            stations.append(replace(station, history=replace(station.history, mmi=mmi)))
        found = answers(replace(example_results, stations=stations))
        return found["Is each station available enough?"]

    second = example_results.stations[1].station
    assert with_statuses("met", "met").startswith("Yes.")
    assert with_statuses("met", "not_shown").startswith("The data cannot yet tell.")
    text = with_statuses("not_shown", "missed", "met")
    assert text.startswith("No.") and f"missed at {second}," in text


def test_a_changed_sealed_period_and_a_log_that_stops_reach_the_first_page(example_results):
    change = {"bundle": "2025Q3-r1", "period": "2025Q3", "added": 1, "removed": 0, "changed": 0}
    notices = [
        notice("sealed_period_changed", **change),
        notice("network_failures_stop", start="2025-11-01", end="2025-12-31", expected=30),
    ]
    trust = "How far can the data be trusted?"
    assert "stop early" not in answers(replace(example_results, notices=[]))[trust]
    found = answers(replace(example_results, notices=notices))
    assert "2025Q3-r1" in found[""] and "stop early" in found[trust]


def test_a_file_that_feeds_both_logs_is_said_to_count_twice(example_results):
    accounting, trust = example_results.accounting, "How far can the data be trusted?"
    files = [accounting.files[0], replace(accounting.files[0], role="errors")]
    both = replace(example_results, accounting=replace(accounting, files=files))
    assert "once for each" in answers(both)[trust]
    assert "once for each" not in answers(example_results)[trust]


def test_invented_data_is_labelled_on_every_page_sheet_and_figure(example):
    assert all("Inventeddata:" in page for page in example.pages)
    assert all(sheet["A2"].value.startswith("Invented data") for sheet in example.book)
    drawn = list(example.html.all("svg"))
    assert len(drawn) > 40 and all("Invented data" in svg.text for svg in drawn)


def test_a_station_observed_before_the_network_is_highlighted(example_results):
    early = notice("observed_earlier", station="Образцово", since="1985-06-01")
    results = presented(replace(example_results, notices=[early]), max_station_pages=0)
    blocks = compose(words_for(results), results).sections[0].blocks
    alerts = [b.text for b in blocks if isinstance(b, Paragraph) and b.style == "alert"]
    assert sum("Образцово counts as observed from 1985-06-01" in text for text in alerts) == 1
