"""Columns of numbers for faultbook fit."""

import pytest

from faultbook.ingest.number_tables.columns import read_columns
from faultbook.messages.problems import FaultbookError
from tests.ingest.reading import write


def values(root, content, *names):
    path = write(root, {"data": content}) / "raw" / "data"
    return [column.values.tolist() for column in read_columns(path, names or [None]).read]


@pytest.mark.parametrize(
    "content",
    [
        "1.5\n2\n30\n",
        "hours\n1.5\n2\n30",
        "1,5\n2\n30\n",
        "1,5\n2,0\n30,0\n",
        "Време, ч\n1,5\n2,0\n30,0\n",
        "Repairs in 2025\n\nrepair time\n1.5\n\n2\n3e1\nTotal: 33.5\n",
        '"","x"\n"1",1.5\n"2",2\n"3",30\n',
        '"x"\n"1" 1.5\n"2" 2\n"3" 30\n',
        "rownames,x\n4,1.5\n9,2\n11,30\n",
        "unit;часове\nа;1,5\nб;2\nв;30\n",
        {"S": [["hours"], [1.5], [2]], "T": [["hours"], [30]]},
    ],
)
def test_the_only_column_of_numbers(tmp_path, content):
    assert values(tmp_path, content) == [[1.5, 2, 30]]


def test_a_named_event_column_leaves_one_other(tmp_path):
    assert values(tmp_path, "t,Seen\n3,TRUE\n5,no\n", None, "seen") == [[3, 5], [1, 0]]
    assert values(tmp_path, "t,e\n3,1\n5,0\n", "t", "e") == [[3, 5], [1, 0]]


@pytest.mark.parametrize("names", [("t", "e"), (None, "e")])
@pytest.mark.parametrize("units", ["h;", "[ч];[-]", "(km);0/1", "km;flag"])
def test_a_row_of_units_is_passed_over_and_named(tmp_path, units, names):
    path = write(tmp_path, {"data": f"Relays\nt;e\n{units}\n3;1\n5;0\n"}) / "raw" / "data"
    table = read_columns(path, names)
    assert [column.values.tolist() for column in table.read] == [[3, 5], [1, 0]]
    assert (table.units_rows, table.places) == ([(None, 3)], [(None, 4), (None, 5)])


def test_a_header_that_is_a_unit_is_still_the_header(tmp_path):
    assert values(tmp_path, "Relays\nhours\n3\n5\n", "hours") == [[3, 5]]
    assert values(tmp_path, "Relays\nhours,e\n3,1\n5,0\n", None, "e") == [[3, 5], [1, 0]]
    assert values(tmp_path, "time\nh\n3\n5\n", "time") == [[3, 5]]


def test_thousands_are_settled_by_the_column(tmp_path):
    assert values(tmp_path, 'x\n"1,234"\n"2,000.5"\n') == [[1234, 2000.5]]
    assert values(tmp_path, "x\n1,234\n2,5\n") == [[1.234, 2.5]]


@pytest.mark.parametrize(
    ("content", "kind", "row"),
    [
        ("a,b\n1,2\n3,4\n", "which_column", None),
        ("3,1\n5,0\n", "ambiguous_number", None),
        ("x\n1,234\n2\n", "ambiguous_number", 2),
        ("x\n1\nNA\n", "bad_number", 3),
        ("x\nNA\n1\n", "bad_number", 2),
        ("x\n5+\n1\n", "bad_number", 2),
        ("x\n1\ninf\n", "bad_number", 3),
        ("x\ninf\n1\n", "bad_number", 2),
        ("x\n#DIV/0!\n1\n", "bad_number", 2),
        ("x\nlong\n1\n", "bad_number", 2),
        ("x\n5\nno\n", "bad_number", 3),
        ("x\n", "no_numbers", None),
    ],
)
def test_refusals(tmp_path, content, kind, row):
    with pytest.raises(FaultbookError) as raised:
        values(tmp_path, content)
    assert [(problem.kind, problem.row) for problem in raised.value.problems] == [(kind, row)]


def test_classic_data(outside):
    hours, status = read_columns(outside / "classic/genfan.csv", ["hours", "status"]).read
    assert (len(hours.values), status.values.sum()) == (70, 12)
    (hours,) = read_columns(outside / "classic/aircondit.csv", [None]).read
    assert (hours.name, hours.values.sum()) == ("hours", 1297)
