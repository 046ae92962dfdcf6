"""Other organisations' exports: what is proposed for them, and what is read unasked."""

import random
import shutil
from datetime import date, timedelta

import openpyxl
import pytest

from benchmarks.proposals import study
from faultbook import check_log
from faultbook.ingest.checking.check import preview_log, preview_side_table
from faultbook.settings.reading import SideSource
from tests.ingest.reading import BOOK, codes, faults, local, minutes, read, warned, write
from tests.ingest.test_check import PARAMS, pasted, workspace

ROWS = 12
STARTS = [f"2025-01-{day:02} 08:00" for day in range(1, ROWS + 1)]
ENDS = [f"2025-01-{day:02} 10:00" for day in range(1, ROWS + 1)]
ORDERS = [str(7000 + row) for row in range(ROWS)]
STATIONS = ["Alder", "Birch", "Cedar"]
NUMBERS = ["1804", "2210", "3317"]


@pytest.fixture
def case(data, tmp_path):
    """Copy a case of tests/data/cases/exports, and return the path of its one log."""

    def copy(name):
        root = shutil.copytree(data / "cases/exports" / name, tmp_path / name)
        return next((root / "raw/failures").iterdir())

    return copy


def export(**columns):
    """Return CSV text of twelve rows, in which each column repeats its values in turn."""
    rows = [[values[row % len(values)] for values in columns.values()] for row in range(ROWS)]
    return "".join(";".join(row) + "\n" for row in [list(columns), *rows])


def suggested(tmp_path, columns, others=None):
    """Return the proposal for each column that has one. A guess is followed by a question mark."""
    path = workspace(tmp_path, {BOOK: export(**columns), **(others or {})})
    return {
        column.header: column.proposal or f"{column.guess}?"
        for column in check_log(path).sheets[0].all_columns
        if column.proposal or column.guess
    }


def test_the_weather_is_no_station(case):
    proposed = preview_log(case("proposed-station")).proposed
    assert (proposed.columns, proposed.station) == ({}, "(no station)")


def test_the_device_is_the_asset_and_not_a_category(case):
    path = case("proposed-device")
    assert preview_log(path).proposed.columns == {"start_date": "JobOpnDt", "device": "Asset"}
    devices = {record.device for record in pasted(path.parents[2], path).records}
    assert devices == {"pump north", "pump south", "fan"}


def test_a_column_of_grades_stays_an_open_question(case):
    path = case("grade-ignored")
    assert [q.column for q in pasted(path.parents[2], path).open_questions] == ["grave"]


def test_a_column_that_a_filter_uses_has_been_read(case):
    checked = check_log(case("filter-column"))
    assert (checked.open_questions, checked.warnings, checked.proposed_source) == ([], [], None)
    assert (checked.sheets[0].all_columns[4].why, checked.rows.used) == ("filter", 4)


def test_an_export_sorted_by_device_has_no_stray_dates(case):
    assert check_log(case("sorted-by-device")).warnings == []


def test_unplanned_is_no_and_hours_past_24_are_the_next_day(case):
    checked = check_log(case("refused-cells"))
    assert [(f"{r.start:%d %H:%M}", f"{r.end:%d %H:%M}") for r in checked.records] == [
        ("03 23:50", "04 00:20"),
        ("15 01:10", "15 01:40"),
    ]
    assert (checked.problems, checked.rows.other_entries) == ([], 1)


def test_a_bare_date_in_xls_is_known_to_the_day_as_its_format_shows(data):
    records = check_log(data / "cases/exports/bare-date.xls").records
    assert [record.start_day_only for record in records] == [False, True, False]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("header", "values", "expected"),
    [
        ("SITEID", STATIONS, "station"),
        ("Обект", STATIONS, "station"),
        ("Обект", ["стрелка 1", "стрелка 2"], "device"),
        ("Обект", ["Петров", "Илиева"], None),
        ("Site", ["Smith", "Okafor", "Patel", "Hartley"], None),
        ("Site", ["JONES A", "TAYLOR R", "QUIGG P"], None),
        ("Site", ["Ann Hartley", "Tom Quigg"], None),
        ("Обект", ["ПЕТРОВ", "ИЛИЕВА"], None),
        ("Site", ["Smith Road", "George Street", "Preston"], "station"),
        ("Централа", ["ВЕЦ Бор", "ВЕЦ Ела"], "station"),
        ("Pit", STATIONS, "station?"),
        ("Объект ремонта", ["Насос Н-1", "Котел К-3"], "device"),
        ("Zz", [f"HT10{unit}" for unit in range(7)], "device?"),
        ("Zz", ["S1", "S2", "S3"], None),
        ("Вид простоя", ["аварийный", "плановый"], "planned"),
        ("WORKTYPE", ["CM", "PM"], "entry"),
        ("Окончание простоя", [ENDS[-1], "неизв.", "не установлено"], "end"),
        ("Line", STATIONS, "station?"),
        ("Site conditions", ["Dry", "Wet"], "station?"),
        ("Site status", ["Manned", "Remote"], None),
        ("Station master", ["Miller", "Novak"], "operator"),
        ("Кой е отстранил", ["Петров", "Илиева"], "operator"),
        ("Zuständig", ["Miller", "Novak"], None),
        ("ASSETID", NUMBERS, "device"),
        ("nodenum", NUMBERS, "device"),
        ("Агрегат №", NUMBERS, "device"),
        ("ASSETID", ORDERS, None),
        ("WONUM", NUMBERS, None),
        ("Equipment class", ["A", "B"], None),
        ("Machine operator", ["E104", "E221"], None),
        ("ACTFINISH", ENDS, "end"),
        ("TARGFINISH", ENDS, None),
        ("first_missed", ENDS, "end?"),
        ("DOWNHRS", ["2", "3"], "duration"),
        ("Min Gap", ["2", "3"], None),
        ("Preventive", ["TRUE", "FALSE"], "planned"),
        ("Hazardous goods", ["yes", "no"], None),
        ("Weather", ["Rain", "Fog"], "ignored"),
        ("Weather severity", ["1", "2", "3"], None),
    ],
)
def test_a_column_is_proposed_only_on_evidence(tmp_path, header, values, expected):
    found = suggested(tmp_path, {"start": STARTS, header: values})
    assert found.get(header) == expected


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"ActFinish": ENDS}, {}),
        ({"Date completed": ENDS, "Zz": STARTS}, {"Zz": "start?", "Date completed": "end?"}),
        ({"ACTFINISH": ENDS, "REPORTDATE": STARTS}, {"REPORTDATE": "start", "ACTFINISH": "end"}),
        ({"Created": ENDS, "Zz": STARTS}, {"Zz": "start?"}),
        ({"Time off": STARTS, "Time on": ENDS}, {"Time off": "start", "Time on": "end?"}),
        ({"ACTSTART": ENDS, "REPORTDATE": STARTS}, {"REPORTDATE": "start"}),
        ({"start": ENDS, "Completed": STARTS}, {}),
    ],
)
def test_only_a_header_that_names_the_start_is_proposed_for_it(tmp_path, columns, expected):
    assert suggested(tmp_path, {"station": STATIONS, **columns}) == expected


@pytest.mark.slow
@pytest.mark.parametrize(
    ("header", "values"),
    [("Day", ["Mon", "Tue"]), ("Време", ["ясно", "дъжд"]), ("Notification", ["10004417"])],
)
def test_a_header_of_time_over_other_cells_does_not_hide_the_start(tmp_path, header, values):
    text = export(station=STATIONS, **{header: values, "Call received": STARTS})
    path = workspace(tmp_path, {BOOK: text})
    assert check_log(path).problems
    checked = pasted(tmp_path, path)
    assert checked.sheets[0].columns == {"station": "station", "start": "Call received"}
    assert (checked.problems, checked.open_questions, checked.rows.used) == ([], [], ROWS)


def test_a_failure_ends_when_it_is_resolved_and_not_when_its_ticket_is_closed(tmp_path):
    closed = [end.replace("10:00", "17:00") for end in ENDS]
    columns = {"station": STATIONS, "Opened": STARTS, "Closed": closed, "Resolved": ENDS}
    assert suggested(tmp_path, columns) == {"Opened": "start", "Resolved": "end"}


@pytest.mark.parametrize(
    ("classes", "header", "asked"),
    [(["protective"], "Zz", False), ([""], "Zz", True), (["protective"], "Severity", True)],
)
def test_a_log_with_classes_is_asked_only_about_named_grades(tmp_path, classes, header, asked):
    text = export(station=STATIONS, start=STARTS, **{"class": classes, header: ["A", "B"]})
    assert bool(read(tmp_path, text).accounting.open_questions) == asked


def test_names_that_a_column_of_people_has_are_no_stations(tmp_path):
    columns = {"start": STARTS, "Site": ["Novak", "Hart"], "Operator": ["Hart", "Miller", "Novak"]}
    assert suggested(tmp_path, columns) == {}


def test_an_identifier_beside_a_type_of_device_is_its_asset_number(tmp_path):
    columns = {"start": STARTS, "Device type": ["pump"], "ASSETID": NUMBERS}
    assert suggested(tmp_path, columns) == {"ASSETID": "asset"}


def test_two_places_that_differ_are_only_guesses(tmp_path):
    columns = {"start": STARTS, "Location": STATIONS, "Building": ["North", "South"]}
    assert suggested(tmp_path, columns) == {"Location": "station?", "Building": "station?"}


@pytest.mark.parametrize(
    "others",
    [
        {"failures/earlier.csv": export(station=STATIONS, start=STARTS, device=NUMBERS)},
        {"devices.csv": "station;device;type\nAlder;1804;a\nBirch;2210;a\nCedar;3317;a\n"},
    ],
)
def test_known_names_are_evidence_under_any_header(tmp_path, others):
    columns = {"start": STARTS, "Xx": ["Miller", "Novak"], "Yy": STATIONS, "Zz": NUMBERS}
    assert suggested(tmp_path, columns) == {}
    assert suggested(tmp_path, columns, others) == {"Yy": "station", "Zz": "device"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("header", "values", "asked"),
    [
        ("Stufe", ["1", "2", "3"], True),
        ("Priority", ["Routine"], True),
        ("Weather", ["Rain", "Fog"], False),
        ("Foreman", ["Miller", "Novak"], False),
        ("Sky", ["Rain", "Fog"], False),
        ("Turn", ["Early", "Late", "Night"], False),
        ("Zz", ["пн", "вт", "ср"], False),
        ("Zz", ["Red", "Amber", "Clear"], True),
        ("Zz", ORDERS, False),
    ],
)
def test_few_values_under_an_unknown_header_may_be_grades(tmp_path, header, values, asked):
    result = read(tmp_path, export(station=STATIONS, start=STARTS, **{header: values}))
    assert bool(result.accounting.open_questions) == asked


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("restoration_hours", "2.5", 150),
        ("Repair minutes", "45", 45),
        ("Resolution (days)", "1", 1440),
        ("Hour of repair", "10:00", 120),
    ],
)
def test_a_repair_with_a_unit_is_a_duration(tmp_path, header, cell, expected):
    result = read(tmp_path, f"station;start;{header}\nA;2025-01-05 08:00;{cell}\n")
    assert minutes(result) == [expected]


@pytest.mark.parametrize("header", ["planned", "class", "kind"])
def test_unplanned_is_a_failure_in_any_column_of_classes(tmp_path, header):
    values = ["Planned", "Planned", "Unplanned"]
    result = read(tmp_path, export(station=["A"], start=STARTS, **{header: values}))
    assert (len(result.table), result.accounting.open_questions) == (4, [])


def test_a_workbook_keeps_a_time_past_midnight_as_more_than_a_day(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["station", "date", "time"])
    for hours in (23.5, 25.5):
        book.active.append(["A", "2025-03-14", hours / 24])
        book.active.cell(book.active.max_row, 3).number_format = "h:mm"
    (tmp_path / "raw/failures").mkdir(parents=True)
    book.save(tmp_path / "raw/failures/book.xlsx")
    assert local(read(tmp_path, {}), "start") == ["2025-03-14 23:30", "2025-03-15 01:30"]


def test_an_hour_far_past_24_may_be_mistyped(tmp_path):
    header = "station;date;start time;end time\n"
    assert faults(tmp_path, header + "A;2025-03-14;41:10;\n") == [("bad_time", 2)]
    assert codes(read(tmp_path, header + "A;2025-03-14;10:00;25:00\n")) == ["long_past_midnight"]


@pytest.mark.slow
@pytest.mark.parametrize("header", ["cause", "device", "Zz", None])
def test_rows_sorted_by_any_column_have_no_stray_dates(tmp_path, header):
    rng = random.Random(1)
    rows = [
        (f"k{rng.randrange(12)}", date(2021, 1, 1) + timedelta(rng.randrange(1800)))
        for _ in range(150)
    ]
    lines = [f"A;{day};{key if header else ''}\n" for key, day in sorted(rows)]
    result = read(tmp_path, f"station;start;{header or ''}\n" + "".join(lines))
    assert "stray_date" not in codes(result)


def test_a_mistyped_year_stands_out_within_a_sorted_export(tmp_path):
    days = [date(2023, 1, 1) + timedelta(40 * step) for step in range(24)]
    rows = [[key, day] for key in ("wear", "water") for day in days]
    rows[15][1] = rows[15][1].replace(year=2023)
    lines = [f"A;{day};{key}\n" for key, day in rows]
    assert warned(read(tmp_path, "station;start;cause\n" + "".join(lines)), "stray_date") == [17]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("devices.csv", "Site;ASSETID;Asset category\nAlder;1804;lift\nBirch;2210;lift\n"),
        ("assets.csv", "station;mta_id;location\nAlder;EL1;Hall\nBirch;EL2;Hall\n"),
        ("devices.csv", "Гара;Съоръжение;Тип;Вид\nA;стр. 1;СОА;стрелка\nB;стр. 1;S700;стрелка\n"),
    ],
)
def test_the_proposed_block_reads_a_register(tmp_path, name, text):
    params = PARAMS + "reading:\n  aliases: {Aldr: Alder}\n"
    path = workspace(tmp_path, {name: text}, params)
    assert check_log(path).problems
    checked = pasted(tmp_path, path)
    assert (checked.problems, checked.rows.used) == ([], 2)
    assert checked.sheets[0].columns.get("type") in (None, "Asset category", "Вид")
    assert "Aldr" in (tmp_path / "params.yaml").read_text(encoding="utf-8")


def test_like_named_devices_of_a_register_are_not_merged_in_silence(tmp_path):
    register = "Device;Type;Depot\nPump 1;pump;North\nPump 1;pump;South\n"
    path = workspace(tmp_path, {"devices.csv": register})
    assert preview_side_table(path, "devices").proposed.station is None
    checked = preview_side_table(path, "devices", SideSource(station="All")).log
    assert checked.rows.used == 1
    assert "alike_as_read" in [warning.code for warning in checked.warnings]


def test_a_register_gets_its_device_from_a_match_with_the_books(tmp_path):
    register = "station;Xx;Zz\nAlder;501;1804\nBirch;502;2210\nCedar;503;3317\n"
    path = workspace(tmp_path, {"devices.csv": register})
    write(tmp_path, {BOOK: export(start=STARTS, device=NUMBERS)})
    preview = preview_side_table(path, "devices")
    assert preview.proposed.columns == {"device": "Zz"}
    assert preview.rows(None)[1].cells == ["Alder", "501", "1804"]


@pytest.mark.slow
def test_no_wrong_proposal_is_made_for_a_few_exports_of_the_study():
    counts, _ = study("development", 30)
    assert counts["right"] == counts["proposals"] > 60
