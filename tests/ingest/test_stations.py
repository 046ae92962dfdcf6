import pytest
from pydantic import ValidationError

from faultbook.settings.reading import Reading
from tests.ingest.reading import codes, faults, read

BODY = "Дата;Час\n05.01.2025;10:00\n"


def named(*names):
    return "station;date\n" + "".join(f"{n};{day}.01.2025\n" for day, n in enumerate(names, 10))


@pytest.mark.parametrize(
    ("title", "station"),
    [
        ("Книга за повредите на гара Горно Примерово за 2025 г.", "Горно Примерово"),
        ("Гара:;Примерово", "Примерово"),
        ("Гара;Примерово", "Примерово"),
        ("Журнал ДУ-46, ст. Примерная-2, январь 2025", "Примерная-2"),
        ("ГАРА „ПРИМЕРОВО“ - 2025", "ПРИМЕРОВО"),
        ("Failure log for Little Example station, 2025", "Little Example"),
        ("Гара Нова Примерица", "Нова Примерица"),
        ("Гара Примерово II", "Примерово II"),
        ("Гара Примерово - книга за повредите", "Примерово"),
    ],
)
def test_the_station_from_the_title(tmp_path, title, station):
    result = read(tmp_path, f"{title}\n{BODY}")
    assert (result.table["station"].tolist(), codes(result)) == ([station], [])


def test_headings_change_the_station_and_the_year(tmp_path):
    text = "Гара Аа, 2024\nДата;Час\n05.01;10:00\nГара Бб\n06.01;10:00\n2025 г.\n07.01;10:00\n"
    table = read(tmp_path, text).table
    assert table["station"].tolist() == ["Аа", "Бб", "Бб"]
    assert table["start"].dt.year.tolist() == [2024, 2024, 2025]


def test_an_unclear_heading_is_refused_where_it_may_be_a_station(tmp_path):
    text = "Гара Аа\nДата;Час\n05.01.2025;10:00\nОбразцово\n06.01.2025;10:00\n"
    assert faults(tmp_path, text) == [("unclear_heading", 4)]


def test_the_station_from_a_file_or_sheet_name_is_reported(tmp_path):
    rows = [["Дата"], ["05.01.2025"]]
    files = {
        "failures/повреди_Примерово_2025_Q1.csv": BODY,
        "failures/b.xlsx": {"Образцово 2025": rows},
        "failures/Приказно (2).xlsx": {"януари": rows},
    }
    result = read(tmp_path, files)
    assert set(result.table["station"]) == {"Примерово", "Образцово", "Приказно"}
    assert codes(result) == ["station_from_name"] * 3


def test_the_station_from_settings(tmp_path):
    files = {"failures/Примерово/2025.csv": BODY}
    assert faults(tmp_path, files) == [("no_station", None)]
    assert read(tmp_path, files, station="Аа").table["station"].tolist() == ["Аа"]
    assert read(tmp_path, files, station_from="folder").table["station"].tolist() == ["Примерово"]


def test_a_file_name_is_not_trusted_beside_an_unknown_column(tmp_path):
    files = {"failures/south.csv": "Място;Дата\nАа;05.01.2025\nБб;06.01.2025\n"}
    assert faults(tmp_path, files) == [("no_station", None)]


def test_case_spacing_and_look_alike_letters_are_one_station(tmp_path):
    result = read(tmp_path, named("ПРИМЕРОВО", "Пpимepoвo", "Пpимepoвo", " Примерово\u200b"))
    assert (set(result.table["station"]), codes(result)) == ({"Примерово"}, [])


@pytest.mark.parametrize("other", ["Примерова", "Примрово", "гара Примерово", "Primerovo"])
def test_near_names_are_pointed_out_and_merged_only_by_an_alias(tmp_path, other):
    result = read(tmp_path, named("Примерово", other))
    assert (result.table["station"].nunique(), codes(result)) == (2, ["similar_stations"])
    result = read(tmp_path, {}, {"aliases": {other.upper(): "Примерово"}})
    assert (set(result.table["station"]), codes(result)) == ({"Примерово"}, [])


def test_numbered_stations_are_not_near_names(tmp_path):
    assert codes(read(tmp_path, named("Примерово 1", "Примерово 2", "Пост I", "Пост II"))) == []


def test_aliases_must_lead_to_a_final_name():
    with pytest.raises(ValidationError, match="has an alias itself"):
        Reading(aliases={"a": "b", "b": "c"})


@pytest.mark.parametrize("name", ["?????????", "Прим\ufffdрово", "#REF!", "*"])
def test_a_name_that_was_lost_is_refused(tmp_path, name):
    assert faults(tmp_path, named(name)) == [("bad_station", 2)]
