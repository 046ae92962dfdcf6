"""Choices about a book, and the answers to questions, end up where the commands read them."""

import csv
import io

import pytest
from openpyxl import Workbook

from faultbook import check_log
from faultbook.settings.editing import record_settings
from tests.driving import contents

pytestmark = pytest.mark.slow

HEAD = "station,start,end,device,file under\n"
ROWS = [
    "Sampleton,2025-01-20 10:00,2025-01-20 12:00,points 1,repair\n",
    "Sampleton,2025-02-20 10:00,2025-02-20 11:00,points 1,repair\n",
    "Sampleton,2025-02-21 10:00,2025-02-21 11:00,signal 2,claim\n",
    "S-ton,2025-03-20 10:00,2025-03-20 10:30,old turnout,repair\n",
]
BOOK = HEAD + "".join(ROWS)
UNMAPPED = (
    "station,date,time,Box 4\nSampleton,25.01.2025,08:10,10:40\nSampleton,26.01.2025,9:00,9:30\n"
)
WHY = {"reason": "as in the paper book", "author": "Safety office"}


def records(user, name="book.csv"):
    checked = check_log(user.root / "raw/failures" / name)
    assert checked.problems == []
    return checked.records


def hours(user, name="book.csv"):
    return [r.end and (r.end - r.start).total_seconds() / 3600 for r in records(user, name)]


def row(user, number):
    return user.open(f"/row?log=failures&file=raw/failures/book.csv&row={number}")


def test_a_column_is_mapped_for_its_own_book_alone(user):
    for name in ("book[1].csv", "book1.csv"):
        user.drop(name, UNMAPPED.replace("Sampleton", name[:-4]))
    grid = user.book("book[1].csv").submit('id="column-4"', {"field": "end_time"})
    assert "08:10 – 10:40" in grid.text
    assert (hours(user, "book[1].csv"), hours(user, "book1.csv")) == ([2.5, 0.5], [None, None])

    user.book("book1.csv").submit("forget all choices")
    assert hours(user, "book1.csv") == [2.5, 0.5]
    grid = user.book("book[1].csv").submit('id="column-4"', {"field": "ignored"})
    assert hours(user, "book[1].csv") == [None, None]
    assert "Box 4" not in user.open("/questions").text
    grid.submit('id="column-4"', {"field": ""})
    assert "Box 4" in user.open("/questions").text


def test_a_shared_source_is_copied_before_it_is_changed(user):
    user.drop("a.csv", UNMAPPED)
    user.drop("b.csv", UNMAPPED.replace("Sampleton", "Quietfield"))
    record_settings(user.root, {"failures.sources": [{"columns": {"end_time": 4}}]})
    user.book("a.csv").submit("/book/source", {"timezone": "UTC"})
    assert [records(user, name)[0].start.hour for name in ("a.csv", "b.csv")] == [10, 8]
    assert hours(user, "a.csv") == hours(user, "b.csv") == [2.5, 0.5]


def test_a_book_with_no_known_header_is_read_by_choosing_its_columns(user):
    user.drop("book.csv", "Wo,Ab,Bis\nSampleton,2025-01-20 10:00,2025-01-20 12:00\n")
    assert "cannot be read yet" in user.open("/books").text
    for position, field in enumerate(("station", "start", "end"), 1):
        user.book("book.csv").submit(f'id="column-{position}"', {"field": field})
    assert hours(user) == [2]


def test_an_unticked_category_is_left_out_and_a_new_one_is_not(user):
    user.drop("book.csv", HEAD + "".join(ROWS * 3))
    user.book("book.csv").submit('id="values-5"', {"kept": ["0"]})
    assert hours(user) == [2, 1, 0.5]
    newer = BOOK + "Sampleton,2025-03-25 10:00,2025-03-25 14:00,points 1,breakdown\n"
    user.drop("book.csv", newer)
    assert hours(user) == [2, 1, 0.5, 4]


def test_spellings_are_merged_and_parted(user):
    user.drop("book.csv", BOOK)
    screen = user.open("/spellings").submit(
        "Merge the stations", {"spelling": ["S-ton", "Sampleton"]}
    )
    screen = screen.submit("Merge the devices", {"spelling": ["old turnout", "points 1"]})
    assert (records(user)[-1].station, records(user)[-1].device) == ("Sampleton", "points 1")
    screen = screen.submit("Merge the stations", {"spelling": ["Sampleton"], "name": "Sample St."})
    assert {record.station for record in records(user)} == {"Sample St."}
    screen.submit("“S-ton” counts as")
    assert {record.station for record in records(user)} == {"Sample St.", "S-ton"}


def test_a_row_is_corrected_classed_and_excluded_on_the_record(user):
    user.drop("book.csv", BOOK)
    row(user, 2).submit("cell.3", {"cell.3": "2025-01-20 13:00", **WHY}, "Save the corrected cells")
    row(user, 3).submit("cell.3", WHY, "It was dangerous")
    row(user, 4).submit("cell.3", WHY, "Exclude the row")
    assert hours(user) == [3, 1, 0.5]
    assert [record.side for record in records(user)] == ["protective", "dangerous", "protective"]
    assert (user.root / "raw/failures/book.csv").read_text("utf-8") == BOOK
    user.open("/corrections").submit("Undo", button="Undo")
    assert hours(user) == [3, 1, 1, 0.5]


def test_a_correction_needs_its_reason_and_author(user):
    user.drop("book.csv", BOOK)
    before = contents(user.root)
    answer = row(user, 2).submit("cell.3", {"reason": " "}, "Exclude the row")
    assert answer.tree.xpath("//@data-field") == ["reason", "author"]
    assert contents(user.root) == before


def test_a_fault_of_a_whole_column_is_one_question_with_its_setting(user):
    user.drop(
        "book.csv",
        "station,start,duration\n" + "".join(f"A,2025-01-2{n} 10:00,90\n" for n in range(5)),
    )
    questions = user.open("/questions")
    assert "One question stops the run" in questions.text and "duration_unit" not in questions.text
    questions.submit("Unit of durations", {"duration_unit": "min"})
    assert hours(user) == [1.5] * 5


def test_a_file_that_nothing_reads_is_asked_about(user):
    user.drop("book.csv", BOOK)
    (user.root / "raw/late.csv").write_text(HEAD + ROWS[0].replace("01-20", "01-21"), "utf-8")
    after = user.open("/questions").submit("raw/late.csv", button="It is a failure book")
    assert "No log reads" not in after.text and "1 counted" in user.book("late.csv").text


def test_a_correction_whose_record_is_gone_can_be_removed_where_it_is_shown(user):
    user.drop("book.csv", BOOK)
    row(user, 2).submit("cell.3", WHY, "Exclude the row")
    (user.root / "raw/failures/book.csv").write_text(HEAD + ROWS[1], "utf-8")
    user.open("/questions").submit("Remove this correction", button="Remove this correction")
    assert hours(user) == [1]


def test_a_month_of_the_grid_takes_a_return(user):
    user.drop("book.csv", BOOK)
    grid = user.open("/coverage")
    (january,) = grid.tree.xpath("//tr[th='S-ton']/td[1]/a/@href")
    grid = user.open(january.partition("#")[0]).submit("Record the return", {"author": "Office"})
    states = grid.tree.xpath("//tr[th='S-ton']//a/@class")
    assert states == ["month confirmed", "month empty", "month recorded"]
    early = grid.submit("Record the return", {"to": "2099-01-01"})
    assert early.tree.xpath("//@data-field") == ["to"]


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@SUM(A1)", "a;=1+1", "<b>x</b>"])
def test_what_is_typed_stays_text_in_excel_and_on_the_page(user, text):
    line = {"id": "1", "station": "Sampleton", "action": text}
    screen = user.open("/registers?name=actions").submit("Add the line", line)
    assert screen.tree.xpath("//tbody/tr/td[4]/text()") == [text]
    written = (user.root / "raw/actions.csv").read_text("utf-8-sig")
    for separator in ",;":
        cells = [
            c for cells in csv.reader(io.StringIO(written), delimiter=separator) for c in cells
        ]
        assert not any(cell.startswith(tuple("=+-@")) for cell in cells)


def test_a_register_from_excel_is_corrected_and_never_rewritten(user):
    book, content = Workbook(), io.BytesIO()
    for cells in (["station", "device", "type"], ["Sampleton", "points 1", "pionts"]):
        book.active.append(cells)
    book.save(content)
    handed_in = {"table_file": (io.BytesIO(content.getvalue()), "Our devices.XLSX")}
    line = user.open("/registers").submit("table_file", handed_in).follow("Change")
    why = {"correction_reason": "a slip", "correction_author": "Office"}
    screen = line.submit("Remove the line", {"type": "points", **why})
    assert (user.root / "raw/devices.xlsx").read_bytes() == content.getvalue()
    assert screen.tree.xpath("//tbody/tr/td[3]/text()") == ["points"]


def test_a_long_sheet_is_shown_in_pages(user):
    rows = (
        f"A,2025-01-{1 + n // 1440 % 28:02} {n // 60 % 24}:{n % 60:02},no. {n}\n"
        for n in range(100_000)
    )
    user.drop("book.csv", "station,start,description\n" + "".join(rows))
    last = user.open("/book?log=failures&file=raw/failures/book.csv&page=1000")
    assert last.tree.xpath("//tbody/tr/th/a/text()") == [str(n) for n in range(99_901, 100_001)]
    assert "Page 1000 of 1001" in last.text and "no. 99998" in last.text


def test_a_note_with_dangerous_words_is_settled_where_it_is_shown(user):
    user.drop("book.csv", BOOK + ",,,,\nReport each false clear at once,,,,\n")
    questions = user.open("/questions")
    assert "This row is no record" in questions.text and "vocabulary" not in questions.text
    assert "This row is no record" not in questions.submit("It tells of no failure").text
    assert hours(user) == [2, 1, 1, 0.5]


def test_a_correction_shows_on_every_screen_that_had_the_book_in_memory(user):
    user.drop("book.csv", BOOK.replace("2025-02-21 10:00", "2025-02-31 10:00"))
    questions = user.open("/questions")
    assert "1 to correct" in user.open("/books").text
    questions = questions.submit(
        "cell.2", {"cell.2": "2025-02-21 10:00", **WHY}, "Save the corrected cells"
    )
    assert not questions.tree.find_class("stops") and "4 counted" in user.open("/books").text


def test_each_sheet_has_its_grid_and_can_be_left_out(user):
    book, content = Workbook(), io.BytesIO()
    for name, line in (("Януари", ROWS[0]), ("Февруари", ROWS[1])):
        sheet = book.create_sheet(name)
        for cells in (HEAD, line):
            sheet.append(cells.strip().split(","))
    book.save(content)
    user.drop("book.xlsx", content.getvalue())
    grid = user.book("book.xlsx").follow("Февруари")
    assert "20.02.2025 10:00 – 11:00" in grid.text and "20.01.2025" not in grid.text
    grid.submit("/book/source", {"sheets": ["Февруари"]})
    assert hours(user, "book.xlsx") == [1]
    user.open(grid.tree.xpath("//tbody/tr/th/a/@href")[0]).submit("cell.3", WHY, "It was dangerous")
    assert [record.side for record in records(user, "book.xlsx")] == ["dangerous"]


def test_a_keep_that_the_user_wrote_is_kept_up(user):
    user.drop("book.csv", HEAD + "".join(ROWS * 3))
    record_settings(user.root, {"failures.sources": [{"keep": {"File under": ["repair", "fire"]}}]})
    user.book("book.csv").submit('id="values-5"', {"kept": ["1"]})
    assert user.settings.failures.sources[0].keep == {"File under": ["fire", "claim"]}
    assert hours(user) == [1]


def test_the_choices_for_a_book_that_was_deleted_by_hand_can_be_forgotten(user):
    for name in ("a.csv", "b.csv"):
        user.drop(name, UNMAPPED.replace("Sampleton", name))
        user.book(name).submit('id="column-4"', {"field": "end_time"})
    (user.root / "raw/failures/a.csv").unlink()
    questions = user.open("/questions")
    assert "a.csv: Choices were made" in questions.text
    assert not questions.submit("Forget the choices").tree.find_class("stops")
    assert hours(user, "b.csv") == [2.5, 0.5]
