"""A wrong setting is named, with its line; a right one survives being tidied for DVC."""

import pytest

from faultbook import FaultbookError
from faultbook.settings.editing import record_settings
from faultbook.settings.loading import load_settings

ZONE = "timezone: Europe/Sofia\n"


@pytest.fixture
def load(tmp_path):
    def of(text, encoding="utf-8"):
        (tmp_path / "params.yaml").write_text(text, encoding=encoding)
        return load_settings(tmp_path)

    return of


@pytest.mark.parametrize(
    ("text", "row", "said"),
    [
        ("targets:\n  thr: 1e-7", 3, "targets.thr: no such setting"),
        ("asumptions: {}", 2, "did you mean assumptions"),
        ("beta: 0.1", 2, "at this level"),
        ("assumptions:\n  failure_safe_share: 99.9", 3, "between 0 and 1"),
        ("assumptions:\n  detection_rate_per_h: 0", 3, "above 0"),
        ("assumptions:\n  beta: -0.1", 3, "negative"),
        ("assumptions:\n  beta: 0,1", 3, "decimal point"),
        ("assumptions:\n  beta: {value: 0,1}", 3, "decimal point"),
        ("assumptions:\n  beta: {value: 0.1, low: 0.2}", 3, "between low and high"),
        ("assumptions:\n  beta: .nan", 3, "finite"),
        ("targets:\n  thr_per_h: true", 3, "number"),
        ("targets:\n  availability: 99", 3, "0.99 for 99%"),
        ("failures: {sources: [{timezone: localtime}]}", 2, "time zone"),
        ("since: 2021", 2, "2021-01-01"),
        ("since: 01.02.2021", 2, "2021-01-01"),
        ("period: 2025Q5", 2, "2025Q4"),
        ("report:\n  language: fr", 3, "bg, en"),
        ("since:\nsince:", 3, "not valid YAML"),
        ("format: 2", None, "newer faultbook"),
        ("observation: {stations: {A: {voted: {name: x, devices: [y]}}}}", None, "diagnosis_h"),
    ],
)
def test_a_wrong_setting(load, text, row, said):
    with pytest.raises(FaultbookError, match=said) as refused:
        load(ZONE + text)
    assert {(p.file, p.row) for p in refused.value.problems} == {("params.yaml", row)}


def test_all_faults_come_at_once(load):
    with pytest.raises(FaultbookError) as refused:
        load("timezone: Mars\nperiod: soon\ntargets: {availability: 2}")
    assert [problem.row for problem in refused.value.problems] == [1, 2, 3]


def test_a_legacy_encoding_is_named(load):
    with pytest.raises(FaultbookError, match="UTF-8"):
        load(ZONE + "# гара", encoding="cp1251")


def test_an_exponent_with_no_point_is_a_number(load):
    assert load(ZONE + "targets: {thr_per_h: 1e-9}").targets.thr_per_h == 1e-9


def test_recording_a_period_keeps_the_comments_and_the_meaning(load, tmp_path):
    text = "since: 2021-01-01  # our first book\ntargets: {thr_per_h: 1e-9}\n"
    before = load(ZONE + text + "station_assumptions: {'12': {beta: 0.0123456789012}}\n")
    record_settings(tmp_path, {"period": "2025Q4"})
    assert load_settings(tmp_path) == before.model_copy(update={"period": "2025Q4"})
    written = (tmp_path / "params.yaml").read_text(encoding="utf-8")
    assert '"2021-01-01"' in written and "# our first book" in written
