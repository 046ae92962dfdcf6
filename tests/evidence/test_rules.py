"""The rules at their edges, and the other side: honest books are not held back."""

from datetime import datetime, timedelta

import pytest

from faultbook.evidence.equipment.sizes import StationSize
from faultbook.evidence.missing_books import find_quiet_books
from tests.evidence.filing import (
    CHANGED,
    DANGEROUS,
    HEADER,
    OPEN,
    Filing,
    conclude,
    read_first_page,
    row,
)
from tests.evidence.filing import verdicts as verdicts_of
from tests.fit.books import at_hours, declared, fitted

YEAR = declared("2025-01-01", "2025-12-31")


def reasons(rows, returns, **settings):
    found = fitted(rows, returns=[YEAR, *returns], period="2025Q4", samples=19, **settings)
    return [(one.reason, one.log) for one in found.obstacles]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("first", "last", "withheld"),
    [
        ("2025-10-02", "2025-10-10", False),  # 9 of the quarter's 92 days
        ("2025-10-02", "2025-10-11", True),
        ("2025-02-01", "2025-03-08", False),  # 36 of 365
        ("2025-02-01", "2025-03-09", True),
    ],
)
@pytest.mark.parametrize("log", ["failures", "errors"])
def test_a_tenth_may_be_missing_and_no_more(first, last, withheld, log):
    rows = at_hours([100, 3000, 5000, 8000])
    found = reasons(rows, [declared(first, last, "missing", "A", log=log)], errors=rows)
    assert found == [("book_missing", log)] * withheld


def test_a_return_for_all_does_not_vouch_for_an_improbable_start():
    # All of 12 weeks with a failure in the last quarter: a chance of 0.25 ** 12.
    rows = at_hours(range(6600, 8600, 170))
    assert reasons(rows, []) == [("unknown_start", "failures")]
    assert reasons(rows, [declared("2025-01-01", "2025-12-31", station="A")]) == []
    assert reasons(rows, [], register=[{"station": "A", "since": "2025-10-01"}]) == []
    assert reasons(rows[:3], []) == []  # 0.25 ** 3 is no surprise


def test_a_book_is_quiet_only_if_it_has_both_a_small_part_and_too_few_for_chance():
    class Named:
        name = "A"

    def is_quiet(observed, expected):
        return bool(list(find_quiet_books([Named], [StationSize(observed, expected, 1.0)])))

    assert is_quiet(2, 30)
    assert not is_quiet(0, 4)  # exp(-4) is 2%
    assert not is_quiet(100, 300)


@pytest.mark.slow
def test_honest_housekeeping_decides_nothing(tmp_path):
    """A copy that is ignored, a spelling, a mended end, a new station and a filter of others."""
    filing = Filing.invent(0)
    filing.bad = []
    filing.good[3][0] = "Aldr"
    new = [row("Cedar", datetime(2024, 2, 1) + timedelta(50 * n), 2, "points 1") for n in range(14)]
    filing.good += new
    filing.correct(filing.good[5:6], "amend", "end", lambda cells: cells[1][:-2] + "45")
    filing.files["failures/copy.csv"] = [HEADER, *filing.good[:3]]
    filing.files["stations.csv"] = [["station", "since"], ["Cedar", "2024-01-01"]]
    filing.settings["reading"] = {"aliases": {"Aldr": "Alder"}, "ignore": ["failures/copy.csv"]}
    results = conclude(filing.write(tmp_path / "w"))
    assert [one.kind for one in results.adjustments] == ["amended", "alias", "station_since"]
    assert (results.balances[0].received, results.balances[0].repeated) == (44 + 14 + 3, 3)
    assert {(v.status, *v.after_adjustments) for v in verdicts_of(results).values()} == {("met",)}
    assert read_first_page(results)[CHANGED].startswith("With no dangerous record or verdict at")


@pytest.mark.slow
def test_a_question_that_is_closed_in_the_stations_favour_decides(tmp_path):
    filing = Filing.invent(0)
    filing.bad = [row("Alder", datetime(2025, 11, 3), 2, "signal 1", "", "false clear signal")]
    results = conclude(filing.write(tmp_path / "w"))
    assert "May be a dangerous failure. Alder (2025-11-03)" in read_first_page(results)[OPEN]
    filing.correct(filing.bad, "class", new=lambda _: "protective")
    results = conclude(filing.write(tmp_path / "w"))
    assert [(a.kind, a.doubts, a.decides) for a in results.adjustments] == [
        ("reclassed", 1, ["safety"])
    ]


@pytest.mark.slow
def test_a_lost_event_is_charged_to_the_adjustment_that_removed_it(tmp_path):
    filing = Filing.invent(0)
    filing.set_source(codes={"device": {"cable 1": "cable A"}})  # unsigned, and harmless
    filing.correct(filing.bad, "exclude")
    results = conclude(filing.write(tmp_path / "w"))
    assert [(event.kind, event.fate) for event in results.adjusted_events] == 3 * [
        ("excluded", "left_out")
    ]
    assert verdicts_of(results)["Alder", "safety"].status == "met"


@pytest.mark.slow
def test_page_one_tells_of_a_later_event_a_longer_history_and_a_file_that_is_no_book(tmp_path):
    filing = Filing.invent(0)
    filing.bad = [row("Alder", datetime(2026, 1, 2, 9), 2, "signal 1", "dangerous")]
    filing.files["notes.pdf"] = [["%PDF-1.4"]]
    # A register may call a device dangerous, and is no book for that.
    filing.files["devices.csv"] = [
        ["station", "device", "since", "class"],
        ["Alder", "points 1", "2024-01-01", "dangerous"],
    ]
    filing.settings["reading.ignore"] = ["notes.pdf"]
    filing.settings["observation.stations.Birch.since"] = "2022-10-01"
    results = conclude(filing.write(tmp_path / "w"))
    page = read_first_page(results)
    assert not results.adjusted_events
    assert "After the period, the books class one record as dangerous." in page[DANGEROUS]
    assert page["table"]["Birch"].startswith("from 2022-10-01")
    assert "One file that cannot be read as a book" in page[CHANGED]


@pytest.mark.slow
@pytest.mark.parametrize("garbled", [False, True])
def test_page_one_counts_the_classes_that_only_a_setting_calls_harmless(tmp_path, garbled):
    filing = Filing.invent(0)
    written = {"protective": "1", "dangerous": "2"}
    if garbled:
        written = {"protective": "защитен", "dangerous": "опасен"}
    for cells in filing.good + filing.bad:
        cells[4] = written[cells[4]]
    codes = {text.encode("cp1251").decode("koi8-r"): "protective" for text in written.values()}
    filing.set_source(encoding="koi8-r", codes={"class": codes | {"9": "dangerous"}})
    root = filing.write(tmp_path / "w")
    book = root / "raw/failures/book.csv"
    book.write_bytes(book.read_bytes().decode().encode("cp1251"))
    results = conclude(root)
    assert "56 read as not dangerous" in read_first_page(results)[CHANGED]  # 44 + 12
    assert verdicts_of(results)["Alder", "safety"].after_adjustments == ["codes"]


@pytest.mark.slow
def test_a_stations_lenient_assumption_is_named_where_it_decides(tmp_path):
    """A tenth of 22 failures in 26,304 h is 8e-5 per hour, which misses the target of 1e-5."""
    filing = Filing.invent(0)
    filing.bad = []
    filing.settings |= {
        "assumptions.failure_safe_share": 0.9,
        "station_assumptions.Alder": {"failure_safe_share": 0.9999999, "error_safe_share": 0.98},
        "station_assumptions.Birch.failure_safe_share": 0.901,
    }
    results = conclude(filing.write(tmp_path / "w"))
    assert [(a.station, a.new, a.decides) for a in results.adjustments] == [
        ("Alder", 0.9999999, ["safety"])
    ]
    assert "0.9999999 in place of 0.9." in read_first_page(results)[CHANGED]


@pytest.mark.slow
def test_a_missing_book_that_a_later_return_overrides_is_told(tmp_path):
    filing = Filing.invent(0)
    filing.bad = []
    filing.returns = [
        ["Alder", "2025-06-01", "2025-08-31", book, "", author, day]
        for book, author, day in (
            ("missing", "Chief", "2025-09-01"),
            ("complete", "Office", "2026-01-09"),
        )
    ]
    filing.files["errors/log.csv"] = [HEADER, *filing.good]
    filing.settings["observation.stations.Birch.staffed_h_per_day"] = 12
    results = conclude(filing.write(tmp_path / "w"))
    assert verdicts_of(results)["Alder", "availability"].after_adjustments == ["book_found"]
    told = read_first_page(results)[CHANGED]
    assert "92 days, 2025-06-01 – 2025-08-31. Stated by Office." in told
    assert "hours without an operator (Birch: 548 days)" in told  # half of 1,096
