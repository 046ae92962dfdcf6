from datetime import datetime
from zoneinfo import ZoneInfo

import pytest
from msgspec import UNSET, convert
from msgspec.structs import replace

from faultbook.audit.bundle import RECORDS
from faultbook.audit.records import SEALED_FIELDS, Record, compare_records, encode_records
from faultbook.audit.restating import sealed_changes


def at(text):
    return text and datetime.fromisoformat(f"2025-{text}+02:00")


def record(start, end=None, **fields):
    blank = {f.name: False if f.kind == "flag" else None for f in SEALED_FIELDS}
    stated = {"log": "failures", "station": "А", "start": at(start), "end": at(end), "row": 2}
    stated |= {"class": "protective", "device": "стрелка", "file": "raw/failures/a.csv"}
    plain = convert(blank | stated, Record)
    return replace(plain, **fields)


JANUARY = record("01-05 08:00", "01-05 09:00")
MAY = record("05-05 08:00", "05-05 09:00", row=3)


def test_a_record_that_only_moved_has_not_changed():
    found = compare_records([JANUARY, MAY], [replace(MAY, row=2), replace(JANUARY, file="b.csv")])
    assert (found.added, found.removed, found.changed) == ([], [], [])


def test_one_of_two_equal_records_is_missed():
    assert compare_records([JANUARY, JANUARY], [JANUARY]).removed == [JANUARY]


@pytest.mark.parametrize(
    ("change", "fields"),
    [
        ({"end": at("01-05 10:00")}, ["end"]),
        ({"start": at("01-05 07:00")}, ["start"]),
        ({"station": "Б"}, ["station"]),
        ({"side": "dangerous", "device": "прелез"}, ["class", "device"]),
    ],
)
def test_an_edit_is_a_change_also_in_another_row(change, fields):
    found = compare_records([JANUARY, MAY], [MAY, replace(JANUARY, row=9, **change)])
    assert [change.fields for change in found.changed] == [fields]
    assert found.added == found.removed == []


def test_unrelated_records_in_one_row_are_not_paired():
    other = record("02-01 08:00", device="прелез")
    found = compare_records([record("01-01 08:00")], [other])
    assert (len(found.removed), found.added, found.changed) == (1, [other], [])


def changes(folder, sealed, now):
    for name, records in sealed.items():
        (folder / name / "data").mkdir(parents=True)
        (folder / name / RECORDS).write_bytes(encode_records(records))
    found = sealed_changes([folder / name for name in sealed], now, ZoneInfo("Europe/Sofia"), 168)
    return {change.bundle: (change.added, change.removed, change.changed) for change in found}


def test_a_change_is_laid_to_its_own_quarter(tmp_path):
    sealed = {"2025Q1-r1": [JANUARY], "2025Q2-r1": [JANUARY, MAY]}
    assert changes(tmp_path, sealed, [MAY, record("08-01 08:00")]) == {"2025Q1-r1": (0, 1, 0)}


def test_the_first_bundle_answers_for_the_history_before_it(tmp_path):
    assert changes(tmp_path, {"2025Q2-r1": [MAY]}, [JANUARY, MAY]) == {"2025Q2-r1": (1, 0, 0)}


@pytest.mark.parametrize(
    ("sealed", "end", "is_change"),
    [
        (record("03-01 08:00", open=True), "04-02 08:00", False),
        (record("03-30 08:00"), "04-02 08:00", False),
        (record("03-30 08:00", open=True), "03-31 08:00", True),
        (record("03-01 08:00"), "04-02 08:00", True),  # was of unknown length, not under repair
    ],
)
def test_a_repair_closed_after_the_period_is_no_change(tmp_path, sealed, end, is_change):
    found = changes(tmp_path, {"2025Q1-r1": [sealed]}, [replace(sealed, end=at(end), open=False)])
    assert found == ({"2025Q1-r1": (0, 0, 1)} if is_change else {})


def test_what_is_filled_in_when_a_repair_is_closed_is_no_change(tmp_path):
    sealed = record("03-30 08:00", open=True)
    closed = replace(sealed, end=at("04-02 08:00"), open=False, delay_min=40.0, remedy="сменен")
    assert changes(tmp_path, {"2025Q1-r1": [sealed]}, [closed]) == {}


def test_a_changed_delay_is_a_change_unless_the_release_knew_no_delays(tmp_path):
    delayed = replace(JANUARY, delay_min=12.0)
    assert compare_records([JANUARY], [delayed]).changed[0].fields == ["delay_min"]
    old = replace(JANUARY, **{f.name: UNSET for f in SEALED_FIELDS if f.added_later})
    assert b"delay_min" not in encode_records([old])
    assert compare_records([old], [delayed]).changed == []
    assert changes(tmp_path / "a", {"2025Q1-r1": [replace(old, device=None)]}, [delayed]) == {}
    dangerous = replace(delayed, side="dangerous")
    assert changes(tmp_path / "b", {"2025Q1-r1": [old]}, [dangerous]) == {"2025Q1-r1": (0, 0, 1)}


def test_a_change_is_laid_to_its_month_its_quarter_and_its_year(tmp_path):
    both = [JANUARY, MAY]
    sealed = {"2025Q1-r1": [JANUARY], "2025-04-r1": [JANUARY]}
    sealed |= dict.fromkeys(["2025-05-r1", "2025-06-r1", "2025Q2-r1", "2025-r1"], both)
    assert set(changes(tmp_path, sealed, [JANUARY])) == {"2025-05-r1", "2025Q2-r1", "2025-r1"}
