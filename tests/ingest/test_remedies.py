"""Each printed remedy is followed, and must end what it was printed for."""

import tomllib
from datetime import date
from importlib.resources import files

import openpyxl
import pytest
from openpyxl.styles import Font
from ruamel.yaml import YAML

from faultbook.ingest.logs.unread_files import unread_questions
from faultbook.ingest.side_tables import read_side_table
from faultbook.messages.problems import FaultbookError
from faultbook.settings.params import Settings
from faultbook.settings.reading import Reading
from tests.ingest.reading import BOOK, SOFIA, corrections, problems, read, write

AT = "05.01.2025 10:00"
TITLE = "Гара Аа\n"


def row(header, cells):
    return f"station;start;{header}\nA;{AT};{cells}\n"


def rows(header, *cells):
    return f"station;start;{header}\n" + "".join(
        f"A;1{n}.01.2025 10:00;{c}\n" for n, c in enumerate(cells)
    )


def setting(printed, written=None):
    """The words that the remedy must hold, and the same with the user's own values."""
    return printed, {"source": YAML(typ="safe").load(written or printed)}


def reading(printed, written):
    return printed, {"reading": YAML(typ="safe").load(written)}


def line(action, column="", old="", new="", number=2, start=AT, file="book.csv"):
    printed = action if action in ("confirm", "class") else "raw/corrections.csv"
    return printed, {"files": corrections((number, start, action, column, old, new), file=file)}


def amend(column, old, new, **place):
    return line("amend", column, old, new, **place)


ENDS = "Гара;Дата;Час;Отстранена\n"
STRAY = "station;start\n" + "".join(
    f"A;{d}\n" for d in ("03.01.2024", "05.01.2025", "09.02.2025", "19.02.2025")
)
ONE_ROW = "station;start\nA;05.01.2025\n"
CASES = [
    ("extra_cells", f"station;start\nA;{AT};x\nA;06.01.2025\n", line("exclude")),
    ("ditto_without_value", row("device", "-//-"), amend("device", "-//-", "points")),
    ("no_station", f"station;start\nA;04.01.2025\n;{AT}\n", setting("fill_down: [station]")),
    ("no_station", f"station;start\nA;04.01.2025\n;{AT}\n", setting("station: NAME")),
    ("no_station", f"station;start\nA;04.01.2025\n;{AT}\n", amend("station", "", "B", number=3)),
    ("no_station.dash", f"station;start\nA;04.01.2025\n?;{AT}\n", setting("station: NAME")),
    (
        "no_station.several",
        {BOOK: f"device;start\np1;{AT}\n", "devices.csv": "station,device,type\nA,p1,x\nB,p1,x\n"},
        amend("station", "", "B"),
    ),
    ("no_station.anywhere", f"start\n{AT}\n", setting("station: NAME")),
    (
        "no_station.unread",
        f"Обект;start\nA;{AT}\n",
        setting("columns: {station: HEADER}", "columns: {station: Обект}"),
    ),
    (
        "unclear_heading",
        f"{TITLE}Дата;Час\n04.01.2025;\nБб\n05.01.2025;\n",
        setting("station_from: title"),
    ),
    (
        "unclear_heading",
        f"{TITLE}Дата;Час\n04.01.2025;\nБб\n05.01.2025;\n",
        setting("station: NAME"),
    ),
    ("bad_station", f"station;start\n#REF!;{AT}\n", amend("station", "#REF!", "A")),
    (
        "no_start",
        "station;date;time\nA;05.01.2025;10:00\nA;;11:00\n",
        setting("fill_down: [start_date]"),
    ),
    ("no_start", row("device", "p") + "A;;q\n", setting("fill_down: [start]")),
    (
        "no_start",
        row("device", "p") + "A;;q\n",
        amend("start", "", "06.01.2025", number=3, start=""),
    ),
    ("bad_date", "station;start\nA;soon\n", amend("start", "soon", AT, start="")),
    ("no_such_date", row("end", "31.02.2025"), amend("end", "31.02.2025", "28.02.2025")),
    ("bad_year", row("end", "06.01.205"), amend("end", "06.01.205", "06.01.2025")),
    ("bad_time", row("end", "51:00"), amend("end", "51:00", "15:00")),
    ("ambiguous_time", row("end", "12,5"), amend("end", "12,5", "12:30")),
    ("day_or_month_first", "station;start\nA;03/04/2025\n", setting("date_order: day_first")),
    (
        "swapped_dates",
        {
            "failures/b.xlsx": {
                "S": [["station", "date"], ["A", date(2025, 5, 1)], ["A", "13/01/2025"]]
            }
        },
        setting("date_order: day_first"),
    ),
    ("no_year", "station;start\nA;05.01\n", setting("year: YEAR", "year: 2025")),
    ("year_changes", "2024\nstation;date\nA;30.12\nA;02.01\n", setting("year: YEAR", "year: 2024")),
    ("two_times", row("start time", "11:00"), amend("start time", "11:00", "10:00", start="")),
    ("ends_before_start", row("end", "04.01.2025"), amend("end", "04.01.2025", "06.01.2025")),
    *(
        (
            code,
            ENDS.replace("Отстранена", header)
            + "".join(f"A;0{n}.01.2025;10:00;{c}\n" for n in (1, 2, 3)),
            setting(f"columns: {{{field}: 4}}"),
        )
        for code, header, c, fields in (
            ("end_or_duration", "Отстранена", "1:30", ("duration", "end_time")),
            ("duration_or_end", "Престой", "14:30", ("duration", "end_time")),
            ("end_date_or_time", "Отстранена", "16.01", ("end_date", "end_time")),
        )
        for field in fields
    ),
    ("open_with_end", row("status;end", "open;12:00"), amend("status", "open", "repaired")),
    ("bad_duration", row("duration", "long"), amend("duration", "long", "2 h")),
    ("no_unit", row("duration", "90"), setting("duration_unit: min")),
    ("ambiguous_duration", row("duration (h)", "1,30"), setting("duration_unit: h")),
    (
        "ambiguous_number",
        row("duration (min)", "1,500"),
        ("no mark", amend("duration", "1,500", "1500")[1]),
    ),
    (
        "unknown_class",
        row("class", "B"),
        setting("codes: {class: {VALUE: protective}}", "codes: {class: {B: protective}}"),
    ),
    ("unknown_status", row("status", "Trip"), setting("columns: {status: null}")),
    ("unknown_status", row("status", "VALUE"), setting("codes: {status: {VALUE: repaired}}")),
    ("not_yes_or_no", row("planned", "VALUE"), setting("codes: {planned: {VALUE: 'no'}}")),
    (
        "no_header",
        f"Обект;Момент X\nA;{AT}\n",
        setting("columns: {start: 2}", "{columns: {start: 2}, station: A}"),
    ),
    (
        "no_header.above",
        f"A;{AT}\n",
        setting("header_row: 0", "{header_row: 0, columns: {station: 1, start: 2}}"),
    ),
    ("two_columns", f"station;station;start\nA;B;{AT}\n", setting("columns: {station: 1}")),
    ("wrong_side_wording", row("description", "false clear"), line("class", new="protective")),
    ("wrong_side_wording", row("description", "false clear"), line("class", new="dangerous")),
    (
        "wrong_side_wording.note",
        ONE_ROW + "Key to terms - a false clear is dangerous\n",
        reading(
            "reading.vocabulary.values.footer", "vocabulary: {values: {footer: [Key to terms]}}"
        ),
    ),
    (
        "unclear_class",
        rows("kind", "опсен", "защитен", "защитен"),
        line("class", new="dangerous", start="10.01.2025 10:00"),
    ),
    ("unread_column.times", row("Back", "12:00"), setting("columns: {end_time: 3}")),
    ("unread_column.times", row("Back", "12:00"), setting("ignore_columns: [3]")),
    ("unread_column.other_times", row("Due", "12:00"), setting("ignore_columns: [3]")),
    ("unread_column.answers", row("SRF", "yes"), setting("columns: {dangerous: 3}")),
    ("unread_column.planned", row("Preventive", "no"), setting("columns: {planned: 3}")),
    ("unread_column.classes", row("Оценка", "защитен"), setting("columns: {class: 3}")),
    (
        "correction_in_doubt",
        {
            BOOK: row("device", "p1") + f"A;{AT};p2\n",
            **corrections((2, AT, "class", "", "", "dangerous")),
        },
        (
            "column has",
            {
                "files": {
                    "corrections.csv": (
                        "file;has;action;new;reason;author;date\n"
                        "book.csv;p2;class;dangerous;r;a;2025-04-02\n"
                    )
                }
            },
        ),
    ),
    # Warnings.
    (
        "lines_joined",
        f"{TITLE}start;device;cause\n{AT};p1;ice\n;p2;snow\n",
        amend("start", "", "05.01.2025 12:00", number=4, start=""),
    ),
    (
        "unread_columns",
        row("Weather", "rain"),
        setting("ignore_columns", "ignore_columns: [Weather]"),
    ),
    ("unread_columns", row("Weather", "rain"), setting("columns", "columns: {cause: Weather}")),
    (
        "station_from_name",
        {"failures/Своге.csv": f"start\n{AT}\n"},
        setting("station_from", "station_from: file"),
    ),
    (
        "similar_stations",
        "station;start\nAlder;05.01.2025\nAldur;06.01.2025\n",
        reading("reading.aliases", "aliases: {Aldur: Alder}"),
    ),
    (
        "same_records_two_stations",
        {
            f"failures/{n}.csv": f"station;start;end;device\n{n};{AT};12:00;p1\n"
            for n in ("Old", "New")
        },
        reading("reading.aliases", "aliases: {Old: New}"),
    ),
    (
        "maybe_wrong_side",
        row("class;description", "safe;false clear"),
        line("class", new="protective"),
    ),
    (
        "blank_class",
        rows("class", "", "safe"),
        amend("class", "", "dangerous", start="10.01.2025 10:00"),
    ),
    (
        "kind_is_no_class",
        rows("kind", "опсен", "safe", "safe"),
        amend("kind", "опсен", "опасен", start=""),
    ),
    ("maybe_uneventful", row("description", "приех дежурството, стрелка 3"), line("exclude")),
    ("planned_filtered", row("class", "planned"), setting("keep_planned", "keep_planned: true")),
    ("maybe_planned", row("description", "планов ремонт на стрелка 3"), line("exclude")),
    ("other_entries", row("description", "Inspection, no defects"), line("confirm")),
    ("maybe_other_entry", row("cause", "Cleaning"), setting("drop", "drop: {cause: Cleaning}")),
    ("maybe_other_entry", row("cause", "Cleaning"), line("confirm")),
    ("maybe_other_entry", row("cause", "Cleaning"), line("exclude")),
    (
        "taken_as_midnight",
        "station;start;end\nA;45662.75;45663\nA;45664.5;45664.75\n",
        amend("end", "45663", "06.01.2025", start=""),
    ),
    (
        "clock_change",
        "station;start\nA;26.10.2025 03:30\n",
        amend("start", "26.10.2025 03:30", "26.10.2025 03:30+02:00", start=""),
    ),
    ("end_from_duration", row("end;duration", ";30 min"), amend("end", "", "open")),
    ("stray_date", STRAY, amend("start", "03.01.2024", "03.01.2025", start="")),
    ("stray_date", STRAY, line("confirm", start="03.01.2024")),
    ("improbable_end", row("end", "05.01.2052"), amend("end", "05.01.2052", "05.01.2025")),
    ("time_as_date", row("end time", "2025-05-10"), amend("end time", "2025-05-10", "10:05")),
    ("cell_not_read", row("notified", "at once"), amend("notified", "at once", "10:00")),
    ("delay_in_minutes", row("Delay", "5"), setting("delay_min", "columns: {delay_min: Delay}")),
    (
        "columns_by_content",
        "Гара;Дата;Час;Мин;Дата;Час;Мин\nА;05.01.2025;10;00;05.01.2025;11;30\n",
        setting(
            "columns: {start_date: 2, start_time: 3, "
            "start_minute: 4, end_date: 5, end_time: 6, end_minute: 7}"
        ),
    ),
    ("columns_by_content", row("Is it dangerous?", "no"), setting("columns: {dangerous: 3}")),
    (
        "heading_or_text",
        f"{TITLE}Дата;Описание\n05.01.2025;x\n;Гара Бб\n06.01.2025;y\n",
        setting("station: NAME"),
    ),
    (
        "exports_differ",
        {f"failures/{h}.csv": row("end", f"{h}:00") for h in (11, 12)},
        line("exclude", file="11.csv"),
    ),
    (
        "open_but_recorded_again",
        row("device;end", "p;open") + "A;09.01.2025;p;\n",
        amend("end", "open", "12:00"),
    ),
    (
        "devices_not_registered",
        {BOOK: f"device;start\np2;{AT}\n", "devices.csv": "station,device,type\nA,p1,x\n"},
        ("Add the devices", {"files": {"devices.csv": "station,device,type\nA,p2,x\n"}}),
    ),
]
# Each of these has a test of its own below.
APPLIED_APART = {
    *("no_sheet", "no_column", "row_set_aside", "hidden_sheet", "struck_through", "unread_file"),
    *("unread_files", "copy_not_corrected", "no_header.side_table", "no_value", "bad_number"),
    *("out_of_range", "repeated_station", "alike_as_read"),
}
# These ask the user to look, to get the file again, or to type another command.
NOTHING_TO_APPLY = {
    *("cut_short", "not_a_log", "timezone.of_check", "filter_unused", "sheet_passed_over"),
    *("notes_passed_over", "maybe_wrong_side_more", "dangerous_filtered", "dangerous_excluded"),
    *("uneventful_filtered", "duration_disagrees", "long_past_midnight", "times_out_of_order"),
    *("ended_in_later_export", "joined_at_handover"),
}


def told(root, given, reading=None, source=None):
    """Each problem, question and warning by its key in the catalogues, with its remedy."""
    try:
        accounting = read(root, given, reading, **(source or {})).accounting
    except FaultbookError as error:
        found, warnings = error.problems, []
    else:
        found, warnings = accounting.open_questions, accounting.notices
    keys = (p.remedy_phrase.key.removeprefix("problem.").removesuffix(".remedy") for p in found)
    return dict(zip(keys, (p.remedy for p in found), strict=True)) | {
        n.code: n.text for n in warnings
    }


@pytest.mark.slow
@pytest.mark.parametrize(("code", "given", "remedy"), CASES, ids=[case[0] for case in CASES])
def test_the_remedy_works(tmp_path, code, given, remedy):
    printed, change = remedy
    assert printed in told(tmp_path, given)[code]
    result = read(
        tmp_path, change.get("files", {}), change.get("reading"), **change.get("source", {})
    )
    assert code not in told(tmp_path, {}, change.get("reading"), change.get("source"))
    assert result.accounting.open_questions == []


def test_a_setting_that_fits_nothing_lists_what_would(tmp_path):
    given = {"failures/b.xlsx": {"Log": [["station", "start", "Unit"], ["A", AT, "p1"]]}}
    (found,) = problems(tmp_path, given, sheets="Old")
    assert (found.kind, found.message.endswith(": Log.")) == ("no_sheet", True)
    (found,) = problems(tmp_path, {}, sheets="Log", columns={"device": "Item"})
    assert (found.kind, found.message.endswith("; Unit.")) == ("no_column", True)
    assert told(tmp_path, {}, source={"sheets": "Log", "columns": {"device": "Unit"}}) == {}


@pytest.mark.parametrize("remedy", [line("exclude"), amend("end", "x", "11:00")])
def test_a_row_set_aside_is_mended_or_excluded(tmp_path, remedy):
    lenient = {"bad_rows": "set_aside"}
    assert list(told(tmp_path, row("end", "x"), lenient)) == ["row_set_aside"]
    assert told(tmp_path, remedy[1]["files"], lenient) == {}


def test_a_hidden_sheet_and_a_struck_row_are_left_out(tmp_path):
    sheets = {name: [["station", "start"], [name, AT]] for name in "AB"}
    path = write(tmp_path, {"failures/b.xlsx": sheets}) / "raw/failures/b.xlsx"
    book = openpyxl.load_workbook(path)
    book["A"]["A2"].font, book["B"].sheet_state = Font(strike=True), "hidden"
    book.save(path)
    assert set(told(tmp_path, {})) == {"hidden_sheet", "struck_through"}
    assert told(tmp_path, line("exclude", file="b.xlsx")[1]["files"], source={"sheets": "A"}) == {}


@pytest.mark.slow
def test_each_copy_takes_the_same_correction(tmp_path):
    one, other = (line("exclude", file=name)[1]["files"]["corrections.csv"] for name in "ab")
    given = {f"failures/{name}": row("end", "11:00") + "A;06.01.2025;\n" for name in "ab"}
    assert list(told(tmp_path, given | {"corrections.csv": one})) == ["copy_not_corrected"]
    assert told(tmp_path, {"corrections.csv": one + other.split("\n", 1)[1]}) == {}


@pytest.mark.parametrize(
    "remedy", [{"reading": {"ignore": ["b.csv"]}}, {"errors": {"sources": [{"files": "b.csv"}]}}]
)
def test_a_file_that_nothing_reads_is_ignored_or_named(tmp_path, remedy):
    write(tmp_path, {"b.csv": row("end", "11:00")})
    assert len(unread_questions(tmp_path, Settings(timezone="UTC"))) == 1
    assert unread_questions(tmp_path, Settings(timezone="UTC", **remedy)) == []


@pytest.mark.parametrize(
    ("kind", "name", "text", "change", "added"),
    [
        ("no_value", "shifts", "rest;worked;errors\n12;8;\n", ("errors", "", "0"), {}),
        ("bad_number", "shifts", "rest;worked;errors\n12;8;x\n", ("errors", "x", "0"), {}),
        ("out_of_range", "shifts", "rest;worked;errors\n12;8;-1\n", ("errors", "-1", "1"), {}),
        (
            "repeated_station",
            "stations",
            "station;since\nA;2021-01-01\nA;\n",
            ("since", "2021-01-01", ""),
            {},
        ),
        ("no_header", "stations", "Пункт\nA\n", None, {"station": "Пункт"}),
    ],
)
def test_the_remedies_of_a_side_table(tmp_path, kind, name, text, change, added):
    with pytest.raises(FaultbookError) as raised:
        read_side_table(write(tmp_path, {f"{name}.csv": text}), name, SOFIA, Reading())
    assert raised.value.problems[0].kind == kind
    if change:
        write(tmp_path, corrections((2, "", "amend", *change), file=f"{name}.csv"))
    mended = read_side_table(tmp_path, name, SOFIA, Reading(vocabulary={"headers": added}))
    assert len(mended.table) == 1


def test_naming_the_column_that_tells_two_devices_apart_keeps_both(tmp_path):
    write(tmp_path, {"devices.csv": "Device;Type;Depot\nPump 1;pump;North\nPump 1;pump;South\n"})

    def read(**source):
        found = read_side_table(tmp_path, "devices", SOFIA, Reading(tables={"devices": source}))
        return len(found.table), [warning.code for warning in found.accounting.notices]

    count, warnings = read(station="All")
    assert count == 1 and "alike_as_read" in warnings
    assert read(columns={"station": "Depot"}) == (2, [])


def test_no_remedy_is_forgotten():
    def table(name):
        return tomllib.loads((files("faultbook") / "locales/en" / name).read_text(encoding="utf-8"))

    keys = set(table("ingest.toml")["notice"])
    for kind, texts in table("ingest-problems.toml")["problem"].items():
        keys |= {kind} if "remedy" in texts else set()
        keys |= {f"{kind}.{name}" for name, own in texts.items() if isinstance(own, dict)}
    assert keys - {case[0] for case in CASES} == APPLIED_APART | NOTHING_TO_APPLY
