"""Bundles as they reach a regulator: zipped by any tool, and opened in Excel or a file manager."""

import shutil
import stat
from zipfile import ZipFile, ZipInfo

import pytest

from faultbook.audit import zips
from faultbook.audit.wording import verification_words
from faultbook.workspace.auditing import diff_bundles, verify_bundle
from tests.driving import BOOK, contents, edit, faults, refusal_of

OWNER = "Измислен"
COMPOUND = bytes.fromhex("d0cf11e0a1b11ae1") + bytes(1016)
LITTER = {
    "data/report/~$report.xlsx": b"\x08"
    + OWNER.encode("cp1251").ljust(54)
    + b"\x08\0"
    + OWNER.ljust(54).encode("utf-16-le"),
    "data/report/.~lock.report.xlsx#": b",host/user,host,01.02.2025 10:00,file:///profile;",
    "data/report/Thumbs.db": COMPOUND,
    "data/raw/desktop.ini": "[ViewState]\r\nMode=\r\n".encode("utf-16"),
    ".DS_Store": b"\0\0\0\x01Bud1" + bytes(6140),
    "data/._params.yaml": bytes.fromhex("0005160700020000") + bytes(100),
}


@pytest.fixture
def pair(data, tmp_path):
    issued = shutil.copytree(data / "released/0.1.0/workspace/issued", tmp_path / "bundles")
    return issued / "2025Q1-r1", issued / "2025Q1-r2"


def zipped(path, files):
    with ZipFile(path, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return path


def test_what_viewing_leaves_behind_is_named_and_is_no_tampering(pair, tmp_path):
    for name, content in LITTER.items():
        (pair[0] / name).write_bytes(content)
    found = verify_bundle(pair[0])
    assert (found.problems, set(found.litter)) == ([], set(LITTER))
    assert any("Thumbs.db" in fact.text for fact in verification_words(found, "en").facts)
    assert verify_bundle(pair[1]).ok
    zips.zip_bundle(pair[0], tmp_path / "clean.zip")
    assert verify_bundle(tmp_path / "clean.zip").litter == []


@pytest.mark.parametrize("real", ["data/raw/failures/second.csv", "data/report/report.pdf"])
def test_real_content_under_such_a_name_is_tampering(pair, real):
    for name in LITTER:
        shutil.copy(pair[0] / real, pair[0] / name)
    assert faults(verify_bundle(pair[0]).problems) == {("added", name) for name in LITTER}


def test_an_old_workbook_is_no_thumbnail_cache(pair):
    import xlwt

    book = xlwt.Workbook()
    book.add_sheet("a").write(0, 0, "station")
    book.save(pair[0] / "Thumbs.db")
    assert faults(verify_bundle(pair[0]).problems) == {("added", "Thumbs.db")}


def test_zips_verify_chain_and_compare_as_their_folders_do(pair, data, tmp_path):
    old, new = (tmp_path / f"{bundle.name}.zip" for bundle in pair)
    for bundle, target in zip(pair, (old, new), strict=True):
        zips.zip_bundle(bundle, target)
    trust = data / "released/0.1.0/issuer.pub"
    assert verify_bundle(str(new), trust=str(trust)) == verify_bundle(pair[1], trust=trust)
    assert diff_bundles(old, new) == diff_bundles(*pair)
    assert refusal_of(zips.zip_bundle, pair[0], old).kind == "file_system"
    old.replace(new)
    assert faults(verify_bundle(new).problems) == {("renamed", None)}


@pytest.mark.parametrize("prefix", ["", "./", "sent/2025Q1-r1/"])
def test_a_zip_may_hold_the_bundle_at_any_depth(pair, tmp_path, prefix):
    files = {prefix + name: content for name, content in contents(pair[0]).items()}
    assert verify_bundle(zipped(tmp_path / "a.zip", files | {"__MACOSX/._a": b"x"})).ok


@pytest.mark.parametrize("code_page", ["cp866", "utf-8"])
def test_names_as_windows_and_old_tools_write_them(pair, tmp_path, code_page):
    cyrillic = "книга".encode(code_page)
    stand_in = "Q" * len(cyrillic)
    files = contents(pair[0]).items()
    path = tmp_path / "a.zip"
    with ZipFile(path, "w", compression=8) as archive:
        for name, content in files:
            archive.writestr(name.replace("книга", stand_in).replace("/", "\\"), content)
    path.write_bytes(path.read_bytes().replace(stand_in.encode(), cyrillic))
    assert verify_bundle(path).problems == []


def test_an_edit_inside_a_zip_is_found(pair, tmp_path):
    edit(pair[0] / "data" / BOOK, "10:40", "10:41")
    found = verify_bundle(zipped(tmp_path / "a.zip", contents(pair[0])))
    assert faults(found.problems) == {("edited", f"data/{BOOK}")}
    assert refusal_of(zips.zip_bundle, pair[0], tmp_path / "b.zip").kind == "edited"


def link():
    member = ZipInfo("b/data/link")
    member.external_attr = (stat.S_IFLNK | 0o777) << 16
    return member


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("../outside", "leads outside"),
        ("b\\..\\..\\outside", "leads outside"),
        ("{}/outside", "leads outside"),
        (link(), "a link"),
        ("b\\bagit.txt", "twice"),
        ("b/bagit.txt/inner", "twice"),
        ("report.pdf", "nothing else"),
    ],
)
def test_a_zip_that_holds_more_than_a_bundle_is_refused(pair, tmp_path, name, said):
    files = {f"b/{name}": content for name, content in contents(pair[0]).items()}
    files[name.format(tmp_path) if isinstance(name, str) else name] = b"x"
    assert said in refusal_of(verify_bundle, zipped(tmp_path / "a.zip", files)).message
    assert not (tmp_path / "outside").exists()


def test_a_zip_that_is_too_large_or_cut_short_is_refused(pair, tmp_path, monkeypatch):
    path = zipped(tmp_path / "a.zip", contents(pair[0]))
    monkeypatch.setattr(zips, "MOST_BYTES", sum(map(len, contents(pair[0]).values())) - 1)
    assert "would unpack to more" in refusal_of(verify_bundle, path).message
    path.write_bytes(path.read_bytes()[:-30])
    assert refusal_of(verify_bundle, path).kind == "bad_zip"
