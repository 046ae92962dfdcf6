"""What is proposed for a file, and what becomes of the books, settings and corrections."""

import io
import json

import pytest
from openpyxl import Workbook

from faultbook.deliveries import trial
from faultbook.deliveries.journal import read_deliveries
from faultbook.deliveries.proposals import ADD, SKIP, Choice
from faultbook.deliveries.review import FileDecision
from faultbook.deliveries.undoing import remove_book, undo_arrivals
from faultbook.deliveries.withdrawals import Signer
from faultbook.settings.editing import record_settings
from tests.deliveries.office import DAY, Office
from tests.driving import contents, refusal_of

pytestmark = pytest.mark.slow

HEAD = "station,start,end,device,description,class\n"
JAN = "Alder,10.01.2025 08:00,10.01.2025 09:00,points 1,no detection,protective\n"
FEB = "Alder,12.02.2025 10:00,12.02.2025 10:30,signal 2,lamp out,protective\n"
MAR = "Alder,14.03.2025 11:00,14.03.2025 13:00,signal 4,dark,dangerous\n"
MAY = "Alder,20.05.2025 15:00,20.05.2025 15:20,points 3,no detection,protective\n"
BOOK = "raw/failures/book.csv"


def book(*rows, name="book.csv"):
    return name, HEAD + "".join(rows)


def days(office):
    return sorted(start[:5] for _, start, _, _ in office.records())


def inputs(office):
    return {k: v for k, v in contents(office.root).items() if not k.startswith("replaced")}


@pytest.fixture
def office(tmp_path):
    office = Office.open(tmp_path)
    office.take(book(JAN, FEB, MAR))
    return office


def test_the_smallest_case_ends_with_each_failure_once(tmp_path, data):
    office = Office.open(tmp_path)
    for folder in sorted((data / "deliveries/smallest").iterdir()):
        office.take(*sorted(folder.iterdir()))
    assert [(station, start[:5]) for station, start, _, _ in office.records()] == [
        ("Алфа", "10.05"),
        ("Алфа", "11.01"),
        ("Бета", "12.01"),
        ("Бета", "12.03"),
        ("Бета", "12.05"),
        ("Гама", "20.05"),
    ]
    assert office.books() == ["Алфа юни.csv", "Бета (2).csv", "Бета.csv", "Гама.csv"]


def test_a_review_changes_nothing_and_says_what_is_added_changed_and_lacking(office):
    before = contents(office.root)
    (file,) = office.review([book(FEB.replace("10:30", "11:30"), MAR, MAY)]).files
    assert contents(office.root) == before
    assert [row.row for row in file.comparison.added] == [4]
    assert [(pair.old.row, pair.new.row) for pair in file.comparison.changed] == [(3, 2)]
    assert [row.row for row in file.comparison.overlaps[0].lacking] == [2]
    assert file.choice == ADD


def test_a_like_failure_of_another_quarter_is_not_taken_for_a_mended_date(office):
    office.take(book(MAR, JAN.replace(".01.", ".05.")))
    assert days(office) == ["10.01", "10.05", "12.02", "14.03"]


def test_the_old_version_of_a_row_is_excluded_in_the_users_name(office):
    mended = [book(FEB.replace("12.02", "13.02"), MAR, MAY)]
    assert refusal_of(office.review(mended, signer=Signer(DAY)).accept).column == "author"
    office.take(*mended)
    assert days(office) == ["10.01", "13.02", "14.03", "20.05"]
    (line,) = office.read().accounting.corrections
    assert (line.file, line.row, line.action, line.author) == (BOOK, 3, "exclude", "Safety office")
    assert office.questions() == []
    office.undo()
    assert days(office) == ["10.01", "12.02", "14.03"]


@pytest.mark.parametrize(
    "last", [MAR.replace("dangerous", "protective"), MAR.replace("14.03", "34.03"), ""]
)
def test_a_book_is_not_superseded_by_one_that_drops_its_dangerous_row(office, last):
    (file,) = office.review([book(JAN, FEB, last, MAY)]).files
    assert file.choice == ADD and not file.outdated
    assert [row.row for row in file.comparison.lost_by(Choice("supersede", (BOOK,)))] == [4]


def test_superseding_with_a_loss_needs_a_reason(office):
    answers = {0: FileDecision(Choice("supersede", (BOOK,)))}
    assert refusal_of(office.review([book(MAY)], answers).accept).column == "reason"
    office.take(book(MAY), answers=answers, signer=Signer(DAY, "Office", "another station's rows"))
    assert days(office) == ["20.05"]
    assert book(JAN, FEB, MAR)[1].encode() in contents(office.root / "replaced").values()


def test_a_repeated_or_an_older_file_is_not_needed(office):
    office.take(book(JAN.replace("09:00", "09:30"), FEB, MAR, MAY))
    again = [book(JAN, FEB, MAR, name="old.csv"), book(FEB, MAR, name="part.csv")]
    assert [file.choice for file in office.take(*again)] == [SKIP, SKIP]
    assert office.books() == ["book.csv"]


def test_corrections_follow_their_records_and_come_back_with_an_undo(office):
    office.correct("book.csv", 2, "amend", column="end", new="10.01.2025 12:00")
    office.correct("book.csv", 3, "class", new="dangerous")
    before = office.records()
    renamed = [row.replace("Alder", "Aldgate") for row in (MAY, MAR, FEB, JAN)]
    (file,) = office.take(book(*renamed, name="new.csv"))
    assert (file.renames, file.carried, office.books()) == ({"Alder": "Aldgate"}, 2, ["new.csv"])
    assert office.records()[:3] == [("Aldgate", *rest) for _, *rest in before]
    office.correct("new.csv", 3, "exclude")
    office.undo()
    assert (office.records(), office.books()) == (before[:2], ["book.csv"])
    assert office.settings.reading.aliases == {}


def test_a_correction_stays_behind_where_the_station_has_written_something_else(office):
    office.correct("book.csv", 2, "amend", column="end", new="10.01.2025 12:00")
    office.correct("book.csv", 3, "exclude")
    reworded = FEB.replace("lamp out", "false clear")
    (file,) = office.take(book(JAN.replace("09:00", "10:00"), reworded, MAR))
    assert [one.row for one in file.left_behind] == [2, 3]
    assert [minutes for _, _, minutes, _ in office.records()] == [120, 30, 120]


def test_a_correction_that_the_station_has_made_too_is_dropped(office):
    office.correct("book.csv", 2, "amend", column="end", new="10.01.2025 12:00")
    (file,) = office.take(book(JAN.replace("09:00", "12:00"), FEB, MAR, MAY))
    assert (file.comparison.changed, file.left_behind) == ([], [])
    assert office.read().accounting.corrections == []


def test_a_rule_follows_the_book(office):
    office.correct("book.csv", 2, "amend", column="device", new="points 9", every=True)
    office.take(book(JAN, FEB, MAR, MAY.replace("points 3", "points 1"), name="new.csv"))
    assert list(office.read().table["device"]).count("points 9") == 2


def test_a_renamed_station_keeps_its_own_settings(office):
    record_settings(office.root, {("observation", "stations", "Alder", "since"): "2025-01-05"})
    office.take(book(*(row.replace("Alder", "Aldgate") for row in (JAN, FEB, MAR))))
    assert list(office.settings.observation.stations) == ["Aldgate"]


def test_one_storm_at_two_stations_is_no_rename(office):
    (file,) = office.take(book(FEB.replace("Alder", "Birch"), name="birch.csv"))
    assert file.renames == {} and len(office.records()) == 4


def test_a_layout_is_shared_but_not_its_station_or_year(tmp_path):
    office = Office.open(tmp_path)
    head = "date,time,Box 3\n"
    (office.root / "raw/failures/Alder 2025.csv").write_text(head + "10.01,08:00,09:00\n")
    choices = {"columns": {"end_time": "Box 3"}, "station": "Alder", "year": 2025}
    record_settings(office.root, {"failures.sources": [{"files": "failures/Alder*", **choices}]})
    review = office.review(
        [("sent.csv", head + "11.02,08:00,10:00\n")], {0: FileDecision(station="Birch")}
    )
    (source,) = review.files[0].book.sources.values()
    assert (source.columns, source.station, source.year) == (choices["columns"], "Birch", None)


def test_a_new_months_sheet_is_read_although_another_is_left_out(tmp_path):
    def workbook(**sheets):
        saved, content = Workbook(), io.BytesIO()
        saved.remove(saved.active)
        for name, row in sheets.items():
            sheet = saved.create_sheet(name)
            for line in (HEAD, row):
                sheet.append(line.strip().split(","))
        saved.save(content)
        return "book.xlsx", content.getvalue()

    office = Office.open(tmp_path)
    office.take(workbook(January=JAN, Specimen=MAY))
    source = {"files": "failures/book.xlsx", "sheets": ["January"]}
    record_settings(office.root, {"failures.sources": [source]})
    office.take(workbook(January=JAN, Specimen=MAY, February=FEB))
    assert (days(office), office.books()) == (["10.01", "12.02"], ["book.xlsx"])


def test_a_removed_book_comes_back_whole(office):
    office.correct("book.csv", 3, "exclude")
    source = {"files": "failures/book.csv", "timezone": "UTC"}
    record_settings(office.root, {"failures.sources": [source]})
    before = office.records()
    remove_book(office.root, BOOK, Signer(DAY))
    assert office.books() == office.settings.failures.sources == []
    office.undo()
    assert office.records() == before


def test_an_arrival_that_was_superseded_since_cannot_be_undone(office):
    office.take(book(JAN, FEB, MAR, MAY))
    before = contents(office.root)
    assert refusal_of(undo_arrivals, office.root, 1).kind == "cannot_undo"
    assert contents(office.root) == before


def test_a_journal_cannot_send_an_undo_outside_raw(office):
    office.take(book(JAN, FEB, MAR, MAY))
    path = office.root / read_deliveries(office.root)[-1].folder / "delivery.json"
    journal = json.loads(path.read_bytes())
    journal["arrivals"][0]["retired"][0]["file"] = "raw/../dvc.yaml"
    path.write_text(json.dumps(journal))
    assert [one.number for one in read_deliveries(office.root)] == [1]


def test_nothing_is_saved_over_a_change_made_meanwhile(office):
    review = office.review([book(JAN, FEB, MAR, MAY)])
    office.correct("book.csv", 3, "exclude")
    assert refusal_of(review.accept).kind == "changed_elsewhere"


def test_a_book_that_is_open_in_excel_leaves_all_as_it_was(office, monkeypatch):
    def put(path, content, usual=trial._put):
        if path == office.root / BOOK:
            raise PermissionError(13, "in use", str(path))
        usual(path, content)

    before, review = inputs(office), office.review([book(JAN, FEB, MAR, MAY, name="new.csv")])
    monkeypatch.setattr(trial, "_put", put)
    with pytest.raises(PermissionError):
        review.accept()
    assert inputs(office) == before and len(read_deliveries(office.root)) == 1


def test_books_that_were_copied_in_by_hand_and_disagree_are_a_question(office):
    newer = book(JAN.replace("10.01", "11.01"), FEB, MAR, MAY)[1]
    (office.root / "raw/failures/new.csv").write_text(newer)
    assert office.questions() == [("books_disagree", "raw/failures/new.csv", 2)]
    office.correct("new.csv", 2, "confirm")
    assert office.questions() == []


@pytest.mark.parametrize(
    ("row", "asked"),
    [
        (FEB.replace("12.02", "22.02").replace("lamp out", "dark"), True),
        (FEB.replace("12.02.2025 10", "13.02.2025 16"), True),
        (FEB.replace("12.02.2025 10", "22.02.2025 16"), False),
        (FEB.replace("12.02.2025 10", "13.02.2025 16").replace("lamp out", "cable cut"), False),
        (FEB.replace("12.02", "13.02").replace("signal 2", "signal 6"), False),
    ],
)
def test_like_rows_of_books_that_share_only_days_are_a_question(office, row, asked):
    for name, text in (book(JAN, FEB, MAR), book(row, MAY, name="new.csv")):
        (office.root / "raw/failures" / name).write_text(text.replace("description", "cause"))
    both = [("books_disagree", BOOK, 3), ("books_disagree", "raw/failures/new.csv", 2)]
    assert sorted(office.questions()) == (both if asked else [])
    office.correct("book.csv", 3, "exclude")
    assert office.questions() == []


def test_two_books_of_different_equipment_are_no_question(office):
    other = "Alder,11.02.2025 07:00,11.02.2025 07:10,crossing,barrier stuck,protective\n"
    (office.root / "raw/failures/crossings.csv").write_text(book(other)[1])
    assert office.questions() == []


@pytest.mark.parametrize("others", [(JAN, MAR, MAY), (MAR, MAY)])
def test_a_corrected_slip_that_comes_again_with_another_end_counts_once(tmp_path, others):
    office, slip = Office.open(tmp_path), FEB.replace("12.02.2025 10:00", "32.02.2025 10:00")
    office.take(book(JAN, slip, MAR))
    office.correct("book.csv", 3, "amend", column="start", new="12.02.2025 10:00")
    office.take(book(slip.replace("10:30", "11:30"), *others))
    assert [minutes for _, _, minutes, _ in office.records()] == [60, 90, 120, 20]


@pytest.mark.parametrize("register", ["", "station,device\nAlder,points 1\nBirch,points 1\n"])
def test_a_book_that_has_lost_its_station_column_is_not_a_rename(office, register):
    if register:
        (office.root / "raw/devices.csv").write_text(register)
    rows = "".join(row.split(",", 1)[1] for row in (HEAD, JAN, FEB, MAR, MAY))
    (file,) = office.take(("export.csv", rows))
    assert (file.renames, file.proposed_station) == ({}, "Alder")
    assert [station for station, *_ in office.records()] == ["Alder"] * 4


def test_a_failure_book_that_is_dropped_as_an_error_log_is_left_out(office):
    (file,) = office.take(book(JAN, FEB, MAR, MAY), log="errors")
    assert (file.choice, file.other_log_book.file) == (SKIP, BOOK)
    assert read_deliveries(office.root)[-1].arrivals[0].period is None


@pytest.mark.parametrize(
    ("rows", "dropped"), [((JAN, MAR, MAY), [3]), ((JAN, FEB), [4]), ((MAR, MAY), []), ((MAY,), [])]
)
def test_a_row_that_was_taken_out_is_told_from_a_later_first_day(office, rows, dropped):
    (file,) = office.review([book(*rows, MAY.replace("15:", "16:"))]).files
    assert [row.row for row in file.dropped] == dropped


def test_a_part_of_a_book_that_may_mend_a_date_is_pointed_out(office):
    (file,) = office.review([book(MAR.replace("14.03", "15.03"), MAY)]).files
    assert [(pair.old.row, pair.new.row) for pair in file.lookalikes] == [(4, 2)]
    (file,) = office.review([book(JAN.replace(".01.", ".05."))]).files
    assert file.lookalikes == []


def test_a_mistyped_date_does_not_hide_the_new_name_in_a_title(office):
    slip = MAY.replace("20.05.2025 15:00", "40.05.2025 15:00")
    rows = "".join(row.split(",", 1)[1] for row in (HEAD, JAN, FEB, MAR, slip))
    (file,) = office.take(("new.csv", f"Station: Aspen,,,,\n{rows}"))
    assert file.renames == {"Alder": "Aspen"}
