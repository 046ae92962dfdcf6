"""What stations write in their books besides failures, and around them."""

import openpyxl
import pytest
from openpyxl.styles import Font

from tests.ingest.reading import codes, faults, local, minutes, read, write

UNNAMED = "Дата;Час;Повреда;Отстранена в\n05.01.2025;08:10;стрелка;09:00\n"
HEADER = "Гара;Дата;Час;Съоръжение;Причина;Отстранена в\n"
FAILURE = "Своге;05.01.2025;08:10;стрелка 3;заетост;10:40\n"
CORRECTIONS = "file,row,start,action,column,old,new,reason,author,date\n"


@pytest.mark.parametrize(
    "title",
    ["Утвърждавам: Началник гара Иван Петров", "Дежурен по гара Иван Петров"],
)
def test_a_person_in_the_title_is_no_station(tmp_path, title):
    result = read(tmp_path, {"failures/Своге.csv": f"{title}\n{UNNAMED}"})
    assert list(result.table["station"]) == ["Своге"]


def test_the_station_is_found_beside_its_master(tmp_path):
    result = read(tmp_path, f"Гара: Своге     Началник гара: Иван Петров\n{UNNAMED}")
    assert list(result.table["station"]) == ["Своге"]


def test_the_year_of_the_form_is_not_the_year_of_the_book(tmp_path):
    text = "Образец, утвърден със заповед от 2006 г.\nГара Своге\n" + UNNAMED.replace(".2025", "")
    assert faults(tmp_path / "bare", text)[0] == ("no_year", 4)
    result = read(tmp_path / "named", {"failures/2025.csv": text})
    assert local(result, "start") == ["2025-01-05 08:10"]


def test_an_entry_that_nothing_happened_is_no_failure(tmp_path):
    rows = [
        "Своге;06.01.2025;07:00;;няма повреди;",
        "Своге;07.01.2025;;-;Без повреди;-",
        "Своге;08.01.2025;07:00;;Приех дежурството, съоръженията са изправни;",
    ]
    result = read(tmp_path, HEADER + FAILURE + "\n".join(rows) + "\n")
    assert (result.accounting.files[0].used, result.accounting.files[0].filtered) == (1, 3)
    assert codes(result) == ["uneventful_filtered"]


def test_an_entry_that_says_more_or_has_an_end_is_kept(tmp_path):
    rows = [
        "Своге;06.01.2025;07:00;;Приех дежурството, стрелка 3 е без контрол;",
        "Своге;07.01.2025;07:00;;няма повреди;08:00",
    ]
    result = read(tmp_path, HEADER + "\n".join(rows) + "\n")
    assert len(result.table) == 2
    assert codes(result) == ["maybe_uneventful"]


@pytest.mark.parametrize(("usual", "warned"), [("защитен", True), ("механичен", False)])
def test_a_mistyped_class_among_classes_is_pointed_out(tmp_path, usual, warned):
    rows = [f"Своге;0{n}.01.2025;08:10;{k}\n" for n, k in enumerate([usual, usual, "опсен"], 1)]
    result = read(tmp_path, "Гара;Дата;Час;Вид на отказа\n" + "".join(rows))
    assert ("kind_is_no_class" in codes(result)) == warned


def test_a_dotted_end_among_colons_may_be_a_date(tmp_path):
    text = HEADER + FAILURE + "Своге;10.01.2025;08:10;стрелка 3;заетост;12.01\n"
    assert faults(tmp_path, text) == [("end_date_or_time", 3)]


def test_who_repaired_is_a_person_and_no_end(tmp_path):
    text = (
        "Гара;Начало;Край;Отстранил;Причина\nСвоге;05.01.2025 08:10;10:40;Петров;вина на Петров\n"
    )
    result = read(tmp_path, text)
    assert minutes(result) == [150]
    assert list(result.table["cause"]) == ["вина на […]"]


def test_a_struck_row_is_pointed_out(tmp_path):
    rows = [
        line.split(";") for line in (HEADER + FAILURE + FAILURE.replace("05", "06")).split("\n")
    ]
    path = write(tmp_path, {"failures/book.xlsx": {"Книга": rows}}) / "raw/failures/book.xlsx"
    book = openpyxl.load_workbook(path)
    book.active["B3"].font = book.active["H2"].font = Font(strike=True)
    book.active["B2"].font = Font(strike=False, bold=True)
    book.save(path)
    (warning,) = read(tmp_path, {}).accounting.notices
    assert warning.code == "struck_through"
    assert "(1): raw/failures/book.xlsx [Книга]:3." in warning.text


@pytest.mark.slow
@pytest.mark.parametrize("change", ["exclude,,,", "amend,Час,08:10,06:10"])
@pytest.mark.parametrize(("corrected", "copy"), [("a", "b"), ("b", "a"), ("ab", None)])
def test_a_copy_that_escapes_a_correction_is_pointed_out(tmp_path, change, corrected, copy):
    lines = [
        f"{name}.csv,2,05.01.2025 08:10,{change},slip,Office,2025-04-02\n" for name in corrected
    ]
    text = HEADER + FAILURE + FAILURE.replace("05", "06")
    files = {"failures/a.csv": text, "failures/b.csv": text}
    result = read(tmp_path, files | {"corrections.csv": CORRECTIONS + "".join(lines)})
    found = [n.text for n in result.accounting.notices if n.code == "copy_not_corrected"]
    assert len(found) == bool(copy)
    assert all(f"(1): raw/failures/{copy}.csv:2." in text for text in found)


def test_a_name_is_hidden_in_other_books_and_in_its_case_forms(tmp_path):
    files = {
        "failures/a.csv": "Гара;Дата;Дежурен\nСвоге;05.01.2025;Шевченко, Петров\n",
        "failures/b.csv": "Гара;Дата;Причина\nСвоге;06.01.2025;Помилка Шевченка та Петрова\n",
    }
    assert list(read(tmp_path, files).table["cause"].dropna()) == ["Помилка […] та […]"]
