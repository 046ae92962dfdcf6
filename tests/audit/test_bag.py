import unicodedata

import bagit
import pytest

from faultbook.audit import bag
from faultbook.messages.problems import FaultbookError
from tests.driving import append, call, faults


def make_bag(folder, *names):
    for name in names:
        (folder / "data" / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / "data" / name).write_bytes(b"rows")
    bag.write_bag(folder, {"Source-Organization": "Two\nlines"})
    return folder


@pytest.mark.parametrize("name", ["raw/дневник 1.csv", "100% *all*.csv", " #first.csv"])
def test_other_tools_accept_the_bag(tmp_path, name):
    make_bag(tmp_path, name)
    assert bagit.Bag(str(tmp_path)).validate()
    call("sha256sum", "-c", "--strict", bag.MANIFEST, bag.TAG_MANIFEST, cwd=tmp_path)
    assert bag.check_bag(tmp_path)[1] == []


@pytest.mark.parametrize("name", ["two\nlines.csv", "back\\slash.csv", "space.csv "])
def test_a_name_that_a_manifest_cannot_hold_is_refused(tmp_path, name):
    with pytest.raises(FaultbookError, match="Rename") as refused:
        make_bag(tmp_path, name)
    assert not refused.value.problems[0].file.startswith("data/")  # as the workspace names it


def test_every_fault_is_named_at_once(tmp_path):
    make_bag(tmp_path, "a", "b", "c")
    (tmp_path / "data/a").write_bytes(b"ROWS")
    (tmp_path / "data/b").unlink()
    for name in ("data/.hidden", "note.txt"):
        (tmp_path / name).touch()
    append(tmp_path / "bag-info.txt", "Contact-Name: x\n")
    assert faults(bag.check_bag(tmp_path)[1]) == {
        ("edited", "data/a"),
        ("missing", "data/b"),
        ("added", "data/.hidden"),
        ("added", "note.txt"),
        ("edited", "bag-info.txt"),
    }


@pytest.mark.parametrize("name", [bag.MANIFEST, bag.TAG_MANIFEST, "bagit.txt"])
def test_a_missing_manifest_is_a_fault(tmp_path, name):
    (make_bag(tmp_path, "a") / name).unlink()
    assert faults(bag.check_bag(tmp_path)[1]) == {("missing", name)}


@pytest.mark.parametrize("path", ["../outside", "data/../../outside", "{}/outside"])
def test_a_manifest_cannot_name_a_file_outside(tmp_path, path):
    folder = make_bag(tmp_path / "bag", "a")
    (tmp_path / "outside").write_bytes(b"rows")
    line = (folder / bag.MANIFEST).read_text("utf-8")
    append(folder / bag.MANIFEST, line.replace("data/a", path.format(tmp_path)))
    hashes, problems, _ = bag.check_bag(folder)
    assert ("unsafe_path", bag.MANIFEST) in faults(problems)
    assert not any("outside" in name for name in hashes)


@pytest.mark.parametrize("name", ["data/raw/a", "data/raw", "data"])
def test_a_link_is_a_fault_even_if_it_leads_to_the_right_bytes(tmp_path, name):
    folder = make_bag(tmp_path / "bag", "raw/a")
    (folder / name).rename(tmp_path / "outside")
    (folder / name).symlink_to(tmp_path / "outside")
    hashes, problems, _ = bag.check_bag(folder)
    assert faults(problems) == {("unsafe_path", name), ("missing", "data/raw/a")}
    assert "data/raw/a" not in hashes


def test_a_name_decomposed_by_another_file_system_is_the_same_name(tmp_path):
    file = make_bag(tmp_path, "май.csv") / "data/май.csv"
    file.rename(file.with_name(unicodedata.normalize("NFD", file.name)))
    assert bag.check_bag(tmp_path)[1] == []
