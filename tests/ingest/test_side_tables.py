"""The side tables: registers, shifts, returns and traffic."""

import re
from pathlib import Path

import pandas as pd
import pytest
from ruamel.yaml import YAML

from faultbook import check_log, init_workspace
from faultbook.conventions import layout
from faultbook.ingest.side_tables import SIDE_TABLES, read_side_table, side_files
from faultbook.messages.problems import FaultbookError
from faultbook.settings.reading import Log, Reading
from faultbook.stages.ingest import run_failures
from faultbook.stages.tables import read_table
from faultbook_schemas.tables import contract
from tests.ingest.reading import BOOK, SOFIA, codes, write


def side(root, name, content, file=None, **reading):
    write(root, {file or f"{name}.csv": content})
    result = read_side_table(root, name, SOFIA, Reading(**reading))
    contract(SIDE_TABLES[name].declaration).validate(result.table)
    return result


def stations(root, text, **reading):
    return side(root, "stations", text, **reading).table


def shifts(root, text):
    return side(root, "shifts", text).table


def cells(table):
    """Without the origin, as text."""
    rows = table.drop(columns=["file", "sheet", "row"]).to_numpy(dtype=object)
    return [[("" if pd.isna(c) else str(c).removesuffix(" 00:00:00")) for c in row] for row in rows]


def refused(reader, root, text):
    with pytest.raises(FaultbookError) as raised:
        reader(root, text)
    return [(problem.kind, problem.row) for problem in raised.value.problems]


@pytest.mark.slow
def test_all_are_optional_and_are_written_empty(tmp_path):
    init_workspace(tmp_path, timezone="Europe/Sofia")
    run_failures(write(tmp_path, {BOOK: "station,start\nA,2025-01-05\n"}))
    paths = (layout.STATIONS, layout.RETURNS, layout.DEVICES, layout.ACTIONS, layout.TRAFFIC)
    assert [len(read_table(tmp_path, path)) for path in paths] == [0] * 5


def test_the_register(tmp_path):
    text = (
        "Регистър\n№;Гара;От;До;Централизация;Часове с персонал\n"
        "1;Пр-во;01.02.2021 г.;-;релейна;16,5\n2;Средно село;;31.12.2024;-//-;\nОбщо: 2\n"
    )
    table = stations(tmp_path, text, aliases={"Пр-во": "Примерово"})
    assert table["station"].tolist() == ["Примерово", "Средно село"]
    assert table["interlocking"].tolist() == ["релейна", "релейна"]
    assert (table["since"][0], table["until"][1]) == (
        pd.Timestamp(2021, 2, 1),
        pd.Timestamp(2024, 12, 31),
    )
    assert table["staffed_h_per_day"].fillna(0).tolist() == [16.5, 0]


def test_a_register_of_names_alone(tmp_path):
    names = ["Примерово", "Средно село", "Пост 2", "Гара Образцово", "Име"]
    assert (
        stations(tmp_path, "\n".join(["Гара", *names[:4], names[0]]))["station"].tolist()
        == names[:4]
    )


@pytest.mark.parametrize(
    ("row", "kind"),
    [
        ("A;02.01.2021;;", "repeated_station"),
        ("B;02.01.2021;01.01.2021;", "ends_before_start"),
        ("B;;;25", "out_of_range"),
        ("B;2021;;", "bad_date"),
        ("B;open;;", "bad_date"),
        (";02.01.2021;;", "no_value"),
    ],
)
def test_faults_of_the_register(tmp_path, row, kind):
    text = f"station;since;until;staffed hours\nA;01.01.2021;;\n{row}\n"
    assert refused(stations, tmp_path, text) == [(kind, 3)]


def test_shifts(tmp_path):
    text = (
        "Почивка, ч;Отработени (мин);Грешки\n1;2;3\n12,5;480;0\n7:30;2 ч;1\n12,5;480;0\nОбщо;;4\n"
    )
    table = shifts(tmp_path, text)
    assert table["rest_h"].tolist() == [1, 12.5, 7.5, 12.5]
    assert table["worked_h"].tolist() == [pytest.approx(2 / 60), 8, 2, 8]
    assert table["errors"].tolist() == [3, 0, 1, 0]


@pytest.mark.parametrize(
    ("row", "kind"),
    [
        ("8;0;1", "out_of_range"),
        ("8;4;1,5", "out_of_range"),
        ("8;4;", "no_value"),
        ("8;;", "no_value"),
        ("x;4;1", "bad_duration"),
    ],
)
def test_faults_of_the_shift_table(tmp_path, row, kind):
    assert refused(shifts, tmp_path, f"rest_h;worked_h;errors\n{row}\n") == [(kind, 2)]


def test_two_registers_are_one_too_many(tmp_path):
    write(tmp_path, {"stations.txt": "station\nA\n"})
    assert refused(stations, tmp_path, "station\nA\n") == [("two_files", None)]


@pytest.mark.parametrize(
    ("name", "text", "field"),
    [
        ("stations.csv", "Гара;Наблюдава се от\nСвоге;01.02.2025\n", "since"),
        ("shifts.csv", "Почивка;Отработени;Грешки\n12;8;0\n", "rest_h"),
    ],
)
def test_check_reads_each_table_as_what_it_is(tmp_path, name, text, field):
    init_workspace(tmp_path, timezone="Europe/Sofia")
    checked = check_log(write(tmp_path, {name: text}) / "raw" / name)
    assert (checked.problems, checked.rows.used) == ([], 1)
    assert field in checked.sheets[0].columns


def test_check_sends_corrections_to_their_file(tmp_path):
    init_workspace(tmp_path, timezone="Europe/Sofia")
    write(tmp_path, {"corrections.csv": "file,row,start,action,reason,author,date\n"})
    assert [p.kind for p in check_log(tmp_path / "raw/corrections.csv").problems] == ["not_a_log"]


HEADERS = {
    "returns": [
        "station;from;to;book;log;author;date",
        "Гара;От;До;Състояние на книгата;Дневник;Съставил;Дата",
        "Станция;С;По;Состояние книги;Журнал;Автор;Дата подписи",
        "Станція;З;По;Стан книги;Журнал;Автор;Дата",
    ],
    "devices": [
        "Station;Device;Type;Make;In service since;Until;Count",
        "Гара;Съоръжение;Вид на съоръжението;Производител;В експлоатация от;До;Брой",
        "Станция;Устройство;Тип;Модель;Дата ввода в эксплуатацию;Дата демонтажа;Кол-во",
        "Станція;Пристрій;Тип пристрою;Виробник;В експлуатації з;По;Кількість",
    ],
    "actions": [
        "id;station;device;action;owner;due;done;event",
        "№;Гара;Съоръжение;Мярка;Отговорник;Срок;Изпълнена на;Събитие",
        "№ п/п;Станция;Устройство;Мероприятие;Ответственный;Срок выполнения;Выполнено;Событие",
        "№ з/п;Станція;Пристрій;Захід;Відповідальний;Термін;Виконано;Подія",
    ],
    "traffic": ["from;to;train_km", "От;До;Влаккилометри", "С;По;Поездо-км", "З;По;Поїздо-км"],
}
TYPED = {
    "returns": [
        ";01.01.2025;31.12.2025;complete;;Офис;08.01.2026",
        "Алфа;01/04/2025;30/06/2025;липсва;грешки;Офис;2026-01-08",
    ],
    "devices": [
        "Алфа;стр. №3;стрелка;СП-6;01.02.2020;01.03.2024;",
        "АЛФА;стрелка 3;стрелка;S700;01.03.2024;-;",
        "Алфа;;светофор;;;;12",
    ],
    "actions": [
        "1;Алфа;стрелка 3;Смяна на двигателя;Петров;01.03.2025;05.03.2025;10.02.2025 08:30",
        "2;Алфа;;Обучение;;01.09.2025;не;",
    ],
    "traffic": ["01.01.2025;31.01.2025;1 234 567,5", "01.02.2025;28.02.2025;900000 км"],
}
MEANT = {
    "returns": [
        ["", "2025-01-01", "2025-12-31", "complete", "", "Офис", "2026-01-08"],
        ["Алфа", "2025-04-01", "2025-06-30", "missing", "errors", "Офис", "2026-01-08"],
    ],
    "devices": [
        ["Алфа", "стр. №3", "стрелка", "СП-6", "2020-02-01", "2024-03-01", "1"],
        ["Алфа", "стрелка 3", "стрелка", "S700", "2024-03-01", "", "1"],
        ["Алфа", "", "светофор", "", "", "", "12"],
    ],
    "actions": [
        [
            *("1", "Алфа", "стрелка 3", "Смяна на двигателя", "Петров"),
            *("2025-03-01", "2025-03-05", "2025-02-10 06:30:00+00:00"),
        ],
        ["2", "Алфа", "", "Обучение", "", "2025-09-01", "", ""],
    ],
    "traffic": [
        ["2025-01-01", "2025-01-31", "1234567.5"],
        ["2025-02-01", "2025-02-28", "900000.0"],
    ],
}


def typed(name, *more, language=0):
    return "\n".join([HEADERS[name][language], *TYPED[name], *more, ""])


@pytest.mark.slow
@pytest.mark.parametrize("language", range(4))
@pytest.mark.parametrize("name", HEADERS)
def test_the_new_tables_in_four_languages(tmp_path, name, language):
    result = side(tmp_path, name, typed(name, language=language))
    assert (cells(result.table), codes(result)) == (MEANT[name], [])


@pytest.mark.slow
@pytest.mark.parametrize("name", HEADERS)
def test_as_a_workbook_with_a_row_copied(tmp_path, name):
    rows = [line.split(";") for line in typed(name, TYPED[name][0]).splitlines()]
    result = side(tmp_path, name, {"Лист1": [["Справка"], [], *rows]}, f"{name}.xlsx")
    assert (cells(result.table), result.accounting.files[0].duplicate) == (MEANT[name], 1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "row", "kind"),
    [
        ("returns", "Б;01.01.2025;31.03.2025;complete;;Офис;30.03.2025", "return_ahead"),
        ("returns", "Б;01.04.2025;31.03.2025;complete;;Офис;01.04.2025", "ends_before_start"),
        ("returns", "Б;01.01.2025;31.03.2025;може би;;Офис;01.04.2025", "unknown_book"),
        ("returns", "Б;01.01.2025;31.03.2025;complete;влакове;Офис;01.04.2025", "unknown_log"),
        ("returns", "Б;01.01.2025;31.03.2025;complete;;;01.04.2025", "no_value"),
        ("returns", "?;01.01.2025;31.03.2025;complete;;Офис;01.04.2025", "bad_station"),
        ("devices", "Алфа;Стрелка № 3;стрелка;друга;01.01.2025;;", "repeated_device"),
        ("devices", "Алфа;;стрелка;;;;", "no_device"),
        ("devices", "Алфа;;стрелка;;;;2,5", "out_of_range"),
        ("devices", "Алфа;стрелка 4;#N/A;;;;", "spreadsheet_error"),
        ("actions", "2;Алфа;;Друго;;;;", "repeated_action"),
        ("actions", "3;Алфа;;Друго;;;да;", "bad_date"),
        ("actions", "3;Алфа;;Друго;;31.02.2025;;", "no_such_date"),
        ("traffic", "28.02.2025;31.03.2025;5", "overlapping_traffic"),
        ("traffic", "01.03.2025;31.03.2025;-5", "out_of_range"),
    ],
)
def test_a_bad_row_is_named(tmp_path, name, row, kind):
    with pytest.raises(FaultbookError) as raised:
        side(tmp_path, name, typed(name, row))
    (problem,) = raised.value.problems
    assert (problem.kind, problem.row) == (kind, len(TYPED[name]) + 2)
    assert problem.column and problem.remedy_in("bg") != problem.remedy


def test_a_bad_return_is_never_set_aside(tmp_path):
    bad = "Б;01.01.2025;31.02.2025;missing;;Офис;01.04.2025"
    with pytest.raises(FaultbookError):
        side(tmp_path, "returns", typed("returns", bad), bad_rows="set_aside")
    lenient = side(tmp_path, "traffic", typed("traffic", "01.03.2025;;5"), bad_rows="set_aside")
    assert (len(lenient.table), len(lenient.accounting.set_aside)) == (2, 1)


@pytest.mark.parametrize("top", ["Обект;", "Декларация на гара Алфа\nБележка;"])
def test_returns_whose_station_was_not_understood_do_not_speak_for_all(tmp_path, top):
    station = "" if "\n" in top else "Алфа"
    text = (
        f"{top}from;to;book;author;date\n{station};01.01.2025;31.03.2025;complete;Офис;01.04.2025\n"
    )
    with pytest.raises(FaultbookError, match="column for station"):
        side(tmp_path, "returns", text)


def test_traffic_in_thousands(tmp_path):
    text = "От;До;Влаккилометри (хил.)\n01.01.2025;31.01.2025;12,5\n"
    assert side(tmp_path, "traffic", text).table["train_km"].tolist() == [12_500]


def test_a_missing_column_is_one_problem_and_a_default_mends_it(tmp_path):
    text = "device,make\nlift 1,Acme\nlift 2,Acme\n"
    assert refused(lambda root, t: side(root, "devices", t), tmp_path, text) == [("no_column", 1)]
    defaults = {"station": "A", "type": "lift"}
    mended = side(tmp_path, "devices", text, tables={"devices": {"defaults": defaults}})
    assert mended.table[["station", "type"]].to_numpy().tolist() == [["A", "lift"]] * 2


def test_new_yorks_register_unedited(tmp_path, outside):
    file = "elevators_elevator.csv"
    source = {"files": file, "columns": {"device": "mta_id"}, "defaults": {"type": "lift"}}
    content = (outside / "logs" / file).read_bytes()
    lifts = side(tmp_path, "devices", content, file, tables={"devices": source}).table
    assert (len(lifts), lifts["station"].nunique()) == (271, 100)


@pytest.mark.parametrize(
    ("source", "kind"),
    [
        ({"files": "gone.csv"}, "unused_source"),
        ({"columns": {"start": "A"}}, "settings"),
        ({"files": "failures/*"}, "settings"),
    ],
)
def test_wrong_settings_of_a_table(tmp_path, source, kind):
    write(tmp_path, {BOOK: "station,start\n"})
    with pytest.raises(FaultbookError) as raised:
        side(tmp_path, "devices", typed("devices"), tables={"devices": source})
    assert [(p.kind, p.file) for p in raised.value.problems] == [(kind, "params.yaml")]


def test_a_return_is_corrected_like_a_book(tmp_path):
    line = "returns.csv,Алфа,amend,to,30/06/2025,31/05/2025,found,Офис,2026-02-01"
    write(
        tmp_path,
        {"corrections.csv": f"file,has,action,column,old,new,reason,author,date\n{line}\n"},
    )
    assert cells(side(tmp_path, "returns", typed("returns")).table)[1][2] == "2025-05-31"


@pytest.mark.parametrize("pattern", ["{name}.csv", "*.csv", None])
@pytest.mark.parametrize(
    "header", ["station,device,type,start,end", "station,device,action,from,to"]
)
@pytest.mark.parametrize("name", HEADERS)
def test_a_log_with_the_name_of_a_new_table_stays_a_log(tmp_path, name, header, pattern):
    write(tmp_path, {f"{name}.csv": f"{header}\nA,p 1,x,2025-01-05 10:00,2025-01-05 11:00\n"})
    log = Log(sources=[{"files": pattern.format(name=name)}] if pattern else [])
    assert side_files(tmp_path, Reading(), [log]) == {}
    result = read_side_table(tmp_path, name, SOFIA, Reading(), [log])
    assert (len(result.table), codes(result)) == (0, [] if pattern else ["not_a_side_table"])


@pytest.mark.parametrize("name", HEADERS)
def test_a_table_is_not_a_log_though_a_pattern_takes_it_in(tmp_path, name):
    write(tmp_path, {f"{name}.csv": typed(name)})
    found = side_files(tmp_path, Reading(), [Log(sources=[{"files": "*.csv"}])])
    assert found == {f"raw/{name}.csv": name}


def test_the_examples_of_the_manual(tmp_path):
    manual = (Path(__file__).parents[2] / "docs/registers.md").read_text(encoding="utf-8")
    manual = manual.partition("## Corrections")[0]
    examples = zip(HEADERS, re.findall("```csv\n(.*?)```", manual, re.S), strict=True)
    assert [len(side(tmp_path, name, text).table) for name, text in examples] == [2, 3, 1, 1]
    reading = YAML(typ="safe").load(re.search("```yaml\n(.*?)```", manual, re.S)[1])["reading"]
    text = "station,mta_id,location\nInvented Sq,EL1,street\n"
    lifts = side(tmp_path, "devices", text, "elevators_elevator.csv", **reading).table
    assert cells(lifts) == [["Invented Sq", "EL1", "lift", "", "", "", "1"]]
    fields = {field.name for table in SIDE_TABLES.values() for field in table.fields}
    assert [name for name in fields if f"`{name}`" not in manual] == []
