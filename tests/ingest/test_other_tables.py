"""The station register and the shift table."""

import pandas as pd
import pytest

from faultbook import check_log, init_workspace
from faultbook.ingest.register import read_stations
from faultbook.ingest.shifts import read_shifts
from faultbook.messages.problems import FaultbookError
from faultbook.settings.reading import Reading
from faultbook_schemas import SHIFTS, STATIONS
from tests.ingest.reading import write


def stations(root, text, **reading):
    return STATIONS.validate(
        read_stations(write(root, {"stations.csv": text}), Reading(**reading)).table
    )


def shifts(root, text):
    return SHIFTS.validate(read_shifts(write(root, {"shifts.csv": text}), Reading()).table)


def refused(reader, root, text):
    with pytest.raises(FaultbookError) as raised:
        reader(root, text)
    return [(problem.kind, problem.row) for problem in raised.value.problems]


def test_both_are_optional(tmp_path):
    assert STATIONS.validate(read_stations(tmp_path, Reading()).table).empty
    assert SHIFTS.validate(read_shifts(tmp_path, Reading()).table).empty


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
