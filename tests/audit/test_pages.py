"""Pages that were packed otherwise, drawn otherwise, or made to say something else."""

import re
from zipfile import ZipFile, ZipInfo

import pytest
from pypdf import PdfWriter
from pypdf.annotations import FreeText
from pypdf.generic import StreamObject

from faultbook.audit.pages import compare_page


@pytest.fixture
def status(data, tmp_path):
    def compared(name, change, same_software=False):
        drawn = data / "released/0.1.0/workspace/issued/2025Q1-r1/data/report" / name
        change(drawn, tmp_path / name)
        assert (tmp_path / name).read_bytes() != drawn.read_bytes()
        return compare_page(tmp_path / name, drawn, same_software=same_software)

    return compared


def repacked(pattern, new):
    def change(source, target):
        with ZipFile(source) as old, ZipFile(target, "w") as copy:
            for name in old.namelist():
                member = ZipInfo(name)
                member.create_system = 0
                copy.writestr(member, re.sub(pattern, new, old.read(name), count=1))

    return change


def resaved(change_page):
    def change(source, target):
        writer = PdfWriter(clone_from=source)
        change_page(writer)
        writer.write(target)

    return change


def repainted(pattern, new):
    def change(writer):
        stream = StreamObject()
        stream.set_data(re.sub(pattern, new, writer.pages[0].get_contents().get_data(), count=1))
        writer.pages[0].replace_contents(stream)

    return resaved(change)


def retyped(old, new):
    return lambda source, target: target.write_bytes(source.read_bytes().replace(old, new, 1))


def test_a_workbook_as_windows_packs_it_is_the_same(status):
    assert status("report.xlsx", repacked(b"\n", b"\r\n"), same_software=True) == "same"


def test_a_workbook_with_another_number_or_look(status):
    assert status("report.xlsx", repacked(b"<v>7</v>", b"<v>6</v>")) == "different"
    assert status("report.xlsx", repacked(b"<v>7</v>", b"<f>6</f><v>7</v>")) == "different"
    hidden = repacked(b'<row r="3"', b'<row hidden="1" r="3"')
    assert status("report.xlsx", hidden) == "same_text"
    assert status("report.xlsx", hidden, same_software=True) == "different"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (resaved(lambda writer: None), "same"),
        (repainted(rb"\Z", b"\n1 g 0 0 600 800 re f"), "same_text"),
        (repainted(rb"(?s)BT.*?ET", b""), "different"),
        (
            resaved(lambda w: w.add_annotation(0, FreeText(text="met", rect=(0, 0, 9, 9)))),
            "different",
        ),
        (lambda source, target: target.write_bytes(b"no PDF"), "different"),
    ],
)
def test_a_pdf(status, change, expected):
    assert status("report.pdf", change) == expected


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (b"<path ", b'<path opacity="0" ', "same_text"),
        (b"</text>", b"0</text>", "different"),
        (b"</td>", b"0</td>", "different"),
        (b"<table", b"<table hidden", "different"),
        (b"</style>", b"td{display:none}</style>", "different"),
    ],
)
def test_the_html(status, old, new, expected):
    assert status("report.html", retyped(old, new)) == expected
