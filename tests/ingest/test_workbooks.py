"""Every kind of workbook gives the cells that were put in it, whatever wrote it."""

import io
import re
import zipfile
from datetime import date, datetime, time, timedelta
from html import escape

import pytest
import python_calamine
import xlsxwriter
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from faultbook import FaultbookError
from faultbook.ingest.files import limits
from faultbook.ingest.files.opening import open_file
from faultbook.ingest.files.serials import number_text, shown_by
from faultbook.ingest.files.workbook import read_workbook
from tests.ingest.reading import faults, local, minutes, problems, read

TEXTS = st.text("aЯ1 <>&\"'/=_x", min_size=1, max_size=8).map(lambda t: " ".join(f"я{t}я".split()))
WHOLE_SECONDS = st.datetimes(datetime(1990, 1, 1), datetime(2090, 1, 1)).map(
    lambda moment: moment.replace(microsecond=0)
)
VALUES = st.one_of(
    TEXTS,
    st.integers(-(10**6), 10**6),
    WHOLE_SECONDS,
    WHOLE_SECONDS.map(datetime.date),
    WHOLE_SECONDS.map(datetime.time),
    st.integers(2 * 1440, 10**6).map(lambda n: timedelta(minutes=n)),
    st.just("#N/A"),
)
PLACES = st.tuples(st.integers(0, 5), st.sampled_from([0, 1, 2, 3, 27]))
GRIDS = st.dictionaries(PLACES, VALUES, min_size=1, max_size=10)
FORMATS = {datetime: "dd.mm.yyyy hh:mm", date: "dd.mm.yyyy", time: "h:mm", timedelta: "h:mm"}
SPREADSHEET = 'xmlns="urn:schemas-microsoft-com:office:spreadsheet"'
SPREADSHEET += f" {SPREADSHEET.replace('xmlns', 'xmlns:ss')}"


def meant(value):
    if isinstance(value, timedelta):
        hours, rest = divmod(value // timedelta(minutes=1), 60)
        return f"{hours}:{rest:02}:00"
    return str(value)


def filled(sheet):
    return {(r, c): text for r, row in enumerate(sheet.rows) for c, text in enumerate(row) if text}


def days(value, from_1904):
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    elif not isinstance(value, timedelta):
        first = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)
        value = datetime.fromisoformat(value.isoformat()) - first
    return value / timedelta(1)


def xlsx(grid, from_1904=False, **options):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"date_1904": from_1904, **options}) as book:
        sheet = book.add_worksheet("S")
        for place, value in sorted(grid.items()):
            if code := FORMATS.get(type(value)):
                sheet.write(*place, days(value, from_1904), book.add_format({"num_format": code}))
            elif value == "#N/A":
                sheet.write_formula(*place, "=NA()", None, value)
            else:
                sheet.write(*place, value)
    return buffer.getvalue()


def xls(grid, from_1904=False):
    book, buffer = xlwt.Workbook(), io.BytesIO()
    book.dates_1904 = from_1904
    sheet = book.add_sheet("S")
    for (row, column), value in grid.items():
        if code := FORMATS.get(type(value)):
            sheet.write(row, column, days(value, from_1904), xlwt.easyxf(num_format_str=code))
        elif value == "#N/A":
            sheet.row(row).set_cell_error(column, 0x2A)
        else:
            sheet.write(row, column, value)
    book.save(buffer)
    return buffer.getvalue()


def spreadsheet_xml(grid):
    def cell(column, value):
        kind = "Error" if value == "#N/A" else "String" if isinstance(value, str) else "Number"
        text = escape(str(value))
        if type(value) in FORMATS:
            serial = days(value, False)
            moment = datetime(1899, 12, 30) + timedelta(seconds=round(serial * 86400))
            kind, text = "DateTime", (moment + timedelta(serial < 60)).isoformat() + ".000"
            kind, text = ("Number", serial) if 60 <= serial < 61 else (kind, text)
        about = f'ss:Index="{column + 1}" ss:StyleID="{type(value).__name__}"'
        return f'<Cell {about}><Data ss:Type="{kind}">{text}</Data></Cell>'

    styles = "".join(
        f'<Style ss:ID="{kind.__name__}"><NumberFormat ss:Format="{code}"/></Style>'
        for kind, code in FORMATS.items()
    )
    rows = "".join(
        f'<Row ss:Index="{row + 1}">'
        + "".join(cell(c, value) for (r, c), value in sorted(grid.items()) if r == row)
        + "</Row>"
        for row in sorted({row for row, _ in grid})
    )
    sheet = f'<Worksheet ss:Name="S"><Table>{rows}</Table></Worksheet>'
    head = '\n<?xml version="1.0" encoding="windows-1251"?>'
    return f"{head}<Workbook {SPREADSHEET}><Styles>{styles}</Styles>{sheet}</Workbook>".encode(
        "cp1251"
    )


def web_page(grid):
    rows = (
        "<TR>" + "".join(f"<td><b>{escape(meant(grid.get((r, c), '')))}</b>" for c in range(28))
        for r in range(6)
    )
    return f"<meta charset=windows-1251><table>{''.join(rows)}</table>".encode("cp1251")


def repacked(data, rename=str, rewrite=lambda name, text: text):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(buffer, "w") as new:
        for name in old.namelist():
            new.writestr(rename(name), rewrite(name, old.read(name).decode()))
    return buffer.getvalue()


def opened(folder, content):
    (folder / "book.xls").write_bytes(content)
    return open_file(folder / "book.xls", "book.xls", None, lambda _: ",").sheets


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("workbooks")


@pytest.mark.slow
@settings(max_examples=40)
@given(grid=GRIDS, from_1904=st.booleans())
def test_every_kind_gives_the_cells_that_were_written(folder, grid, from_1904):
    forms = (xlsx(grid, from_1904), xls(grid, from_1904), spreadsheet_xml(grid), web_page(grid))
    for content in forms:
        (sheet,) = opened(folder, content)
        assert filled(sheet) == {place: meant(value) for place, value in grid.items()}


def _without_places(_, text):
    return re.sub(r'(<(?:c|row)) r="\w+"', r"\1", text)


def _with_prefixes(name, text):
    if "worksheets" not in name:
        return text
    return re.sub(r"<(/?)(?=\w)", r"<\1x:", text).replace("xmlns=", "xmlns:x=")


def _with_other_quotes(name, text):
    return re.sub(r'(\w)="([\w.:]*)"', "\\1 =\n'\\2'", text) if "worksheets" in name else text


@pytest.mark.slow
@settings(max_examples=25)
@given(
    values=st.lists(VALUES, min_size=1, max_size=9),
    rename=st.sampled_from([str, str.upper, lambda name: name.replace("/", "\\")]),
    rewrite=st.sampled_from([_without_places, _with_prefixes, _with_other_quotes]),
    inline=st.booleans(),
)
def test_the_spelling_of_an_xlsx_changes_nothing(values, rename, rewrite, inline):
    grid = {divmod(number, 3): value for number, value in enumerate(values)}
    (sheet,) = read_workbook(repacked(xlsx(grid, constant_memory=inline), rename, rewrite))
    assert filled(sheet) == {place: meant(value) for place, value in grid.items()}


@pytest.mark.slow
@pytest.mark.parametrize("write", [xlsx, xls, spreadsheet_xml, web_page])
@settings(max_examples=60)
@given(at=st.floats(0, 1), junk=st.binary(max_size=3), cut=st.booleans())
def test_damage_is_read_or_refused_and_never_a_crash(folder, write, at, junk, cut):
    whole = write({(0, 0): "начало", (1, 0): datetime(2025, 1, 5, 10), (1, 1): 5})
    place = int(at * len(whole))
    content = whole[:place] + junk + (b"" if cut else whole[place + len(junk) :])
    try:
        sheets = opened(folder, content)
    except FaultbookError as error:
        assert [(p.file, bool(p.remedy)) for p in error.problems] == [("book.xls", True)]
    else:
        assert all(isinstance(text, str) for sheet in sheets for text in filled(sheet).values())


@pytest.mark.parametrize("name", ["ttc-subway-delay-codes.xlsx", "2019_Annual_Summary.xls"])
def test_real_workbooks_agree_with_calamine(outside, name):
    path = outside / "logs" / name
    other = python_calamine.CalamineWorkbook.from_path(path)
    for sheet in read_workbook(path.read_bytes()):
        rows = other.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
        texts = (
            (r, c, f"{v:.15g}" if type(v) is float else str(v))
            for r, row in enumerate(rows)
            for c, v in enumerate(row)
        )
        assert filled(sheet) == {(r, c): " ".join(t.split()) for r, c, t in texts if t.strip()}


@pytest.mark.parametrize(
    ("code", "value", "text"),
    [
        ("General", 45670.5, "45670.5"),
        ('0.0 "days"', 1.5, "1.5"),
        ("[Red]0.00;[Blue]-0.00", 1.5, "1.5"),
        ("0.00E+00", 1.5, "1.5"),
        (r"[$-402]dd\ mmmm\ yyyy\ \г\.;@", 45670, "2025-01-13"),
        ("dd.mm.yyyy", 45670.5, "2025-01-13 12:00:00"),
        ("d/m/yy h:mm AM/PM", 45670, "2025-01-13 00:00:00"),
        ("[h]:mm", 1.5, "36:00:00"),
        ("d h:mm", 3.5, "84:00:00"),
        ("h:mm", -0.25, "-06:00:00"),
        ("h:mm", 45670.25, "2025-01-13 06:00:00"),
    ],
)
def test_a_format_decides_what_a_number_is(code, value, text):
    assert number_text(value, shown_by(code)) == text


def case(data, name):
    return {f"failures/{name}": (data / "cases/files" / name).read_bytes()}


@pytest.mark.parametrize(
    ("name", "value", "rows"),
    [
        ("lookup-error-dangerous.xls", "#N/A", [3]),
        ("error-class-no-r.xlsx", "#N/A", [3]),
        ("error-spill.xlsx", "#SPILL!", [3]),
        ("formula-cached-zero.xlsx", "#UNCALCULATED", [2, 3, 4]),
    ],
)
def test_the_cases_with_cells_that_hold_no_value(tmp_path, data, name, value, rows):
    found = problems(tmp_path, case(data, name))
    assert [(problem.row, problem.value) for problem in found] == [(row, value) for row in rows]


@pytest.mark.parametrize(
    ("name", "hours"),
    [
        ("dur-hmm-70days.xlsx", [24, 48, 1681]),
        ("backslash-parts.xlsx", [1.5, 26.5, 50]),
        ("web-export.xls", [2.5, 1.5]),
    ],
)
def test_the_cases_that_are_read(tmp_path, data, name, hours):
    assert [length / 60 for length in minutes(read(tmp_path, case(data, name)))] == hours


def test_bare_day_numbers_of_a_1904_workbook(tmp_path, data):
    result = read(tmp_path / "1", case(data, "serial-1904-general.xlsx"))
    assert local(result, "start")[1] == "2025-02-14 09:20"
    rows = [["station", "start", "duration (s)"], ["A", 44240.5, 36_000]]
    grid = {(r, c): value for r, row in enumerate(rows) for c, value in enumerate(row)}
    result = read(tmp_path / "2", {"failures/b.xls": xls(grid, from_1904=True)})
    assert (local(result, "start"), minutes(result)) == (["2025-02-14 12:00"], [600])


def test_a_formula_whose_result_is_truly_zero():
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet()
        for row, result in enumerate([0, 45]):
            sheet.write_formula(row, 0, "=B1", None, result)
    assert read_workbook(buffer.getvalue())[0].rows == [["0"], ["45"]]


def test_errors_and_uncalculated_formulas_of_an_ods():
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    cells = (
        '<table:table-cell office:value-type="float" office:value="5"/>'
        '<table:table-cell table:formula="of:=NA()" office:value-type="string" '
        'office:string-value=""><text:p>#N/A</text:p></table:table-cell>'
        '<table:table-cell table:formula="of:=A1"/>'
    )
    table = f'<table:table table:name="S"><table:table-row>{cells}</table:table-row></table:table>'
    body = f"<office:body><office:spreadsheet>{table}</office:spreadsheet></office:body>"
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml", f"<office:document-content {spaces}>{body}</office:document-content>"
        )
    assert read_workbook(buffer.getvalue())[0].rows == [["5", "#N/A", "#UNCALCULATED"]]


@pytest.mark.parametrize("entity", ['"x"', 'SYSTEM "{own}"'])
def test_no_entity_is_expanded(tmp_path, entity):
    own = tmp_path / "own.txt"
    own.write_text("x")
    declared = f"<!DOCTYPE sst [<!ENTITY e {entity.format(own=own.as_uri())}>]><sst"
    content = repacked(
        xlsx({(0, 0): "start"}),
        rewrite=lambda _, text: text.replace("<sst", declared).replace(">start<", ">&e;<"),
    )
    assert faults(tmp_path, {"failures/b.xlsx": content}) == [("damaged", None)]


def test_a_part_with_no_rows_cannot_fill_the_memory(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "ELEMENT_BYTES", 200_000)
    content = repacked(
        xlsx({(0, 0): "start"}),
        rewrite=lambda _, text: text.replace("<sheetData>", "<a/>" * 10**5 + "<sheetData>"),
    )
    assert faults(tmp_path, {"failures/b.xlsx": content}) == [("too_large", None)]


PAGE = """<html><head><title>Export</title><script>var a = "<tr><td>1";</script></head><body>
<h2>Книга за повредите на гара Алфа</h2><table><tr><td><table>
<tr><th rowspan=2>Дата<th colspan=2>Час<th rowspan=2>Описание
<tr><th>начало<th>край
<tr><td rowspan=2>05.01.2025<td>10:00<td>11:00<td>стрелка<br>3
<tr><td>12:00<td>12:30<td><s>светофор Н</s>
</table></td></tr></table></body></html>"""


def test_a_page_with_a_title_merged_cells_and_a_table_around_it(tmp_path):
    result = read(tmp_path, {"failures/b.xls": PAGE})
    assert (minutes(result), set(result.table["station"])) == ([60, 30], {"Алфа"})
    assert "struck_through" in [notice.code for notice in result.accounting.notices]


def test_pages_joined_end_to_end_and_packed_as_one_file(tmp_path):
    pages = PAGE + PAGE.replace("05.01", "06.01")
    packed = f"MIME-Version: 1.0\nContent-Type: text/html; charset=utf-8\n\n{pages}"
    assert minutes(read(tmp_path, {"failures/b.xls": packed})) == [60, 30] * 2


def test_a_page_that_is_cut_short(tmp_path):
    found = faults(tmp_path, {"failures/b.xls": PAGE[: PAGE.index("12:30") + 2]})
    assert "cut_short" in [kind for kind, _ in found]


def test_tags_that_are_never_closed_lose_no_row(folder):
    (sheet,) = opened(folder, b"<table>" + b"<tr><td><font><div><b>x" * 3000 + b"</table>")
    assert sheet.rows == [["x"]] * 3000


def test_control_codes_that_an_export_left_in_its_xml():
    content = repacked(
        xlsx({(0, 0): "a-b+c"}), rewrite=lambda _, t: t.replace("a-b+", "a\x0bb&#x1F;")
    )
    assert read_workbook(content)[0].rows == [["a b c"]]
