"""A wrong setting is named, with its line; a right one survives being tidied for DVC."""

import re
from datetime import date

import pytest
from dvc.utils.serialize import load_yaml
from ruamel.yaml import YAML

from faultbook import FaultbookError
from faultbook.settings.editing import REMOVE, Inserted, edited_settings, record_settings
from faultbook.settings.loading import load_settings, setting_of, settings_from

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
        ("since: 01/02/2021", 2, "which number is the day"),
        ("since: 30.02.2021", 2, "date that exists"),
        ("since: 2021-02-30\nperiod: 2025Q4", 2, "no such date"),
        ("reading: {aliases: {Пр-во:Примерово}}", 2, "write Пр-во: Примерово"),
        ("failures:\n  sources:\n    files: a.csv", 3, "dash"),
        ("failures: {sources: [{columns: {strat: A}}]}", 2, "did you mean start"),
        ("targets: {thr_per_h: 1е-7}", 2, "Cyrillic"),
        ("targets: {availability: 99%}", 2, "0.99 for 99%"),
        ("invented: да", 2, "true or false"),
        ("reading:\n  bad_rows: skip", 3, "stop, set_aside"),
        ("report:\n  signatures: [{role:Инженер}]", 3, "write role: Инженер"),
        ("period: 2025Q5", 2, "2025Q4"),
        ("report:\n  language: fr", 3, "bg, en"),
        ("since:\nsince:", 3, "since is given twice"),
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


@pytest.mark.parametrize("encoding", ["cp1251", "utf-8-sig", "utf-16", "utf-8"])
def test_as_notepad_saves_it_and_as_dvc_then_reads_it(tmp_path, encoding):
    text = ZONE + "# за отчета\nreport:\n  organisation: Поделение Юг\n"
    path = tmp_path / "params.yaml"
    path.write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert load_settings(tmp_path).report.organisation == "Поделение Юг"
    record_settings(tmp_path, {})
    assert load_yaml(path)["report"] == {"organisation": "Поделение Юг"}
    assert load_yaml(path)["timezone"] == "Europe/Sofia"
    assert "# за отчета\r\n".encode() in path.read_bytes()


def test_a_western_code_page_is_not_taken_for_cyrillic(load):
    with pytest.raises(FaultbookError, match="UTF-8"):
        load(ZONE + "report: {organisation: Zürich}", encoding="cp1252")


@pytest.mark.parametrize(
    "written",
    [
        *("13.02.2025", '"13.2.2025 г."', "13.02.25", "13/02/2025", "02/13/2025", "13-02-2025"),
        *("2025.02.13", "2025/2/13", "2025-2-13", "“2025-02-13”", "13.II.2025", "13 февруари 2025"),
        *("13 февраля 2025 года", "13 лютого 2025 р.", "Feb 13, 2025", "13th of February 2025"),
    ],
)
def test_dates_as_people_write_them(load, written):
    assert load(f"{ZONE}since: {written}").since == date(2025, 2, 13)


def test_the_cases_that_are_read(data):
    cases = data / "cases/settings"
    assert settings_from((cases / "since-dotted.yaml").read_bytes()).since == date(2025, 1, 1)
    content = (cases / "cp1251.yaml").read_bytes()
    assert (
        settings_from(content).report.organisation
        == content.decode("cp1251").split(": ")[-1].strip()
    )


def test_a_hazard_rate_without_its_minus(data):
    with pytest.raises(FaultbookError, match="1e-7") as refused:
        settings_from((data / "cases/settings/thr-without-minus.yaml").read_bytes())
    assert [problem.row for problem in refused.value.problems] == [3]


@pytest.mark.parametrize(
    ("case", "row", "cure"),
    [
        ("no-space", 59, "thr_per_h: 1e-5"),
        ("signatures-as-in-manual", 72, "line 71 reads: signatures:"),
    ],
)
def test_the_cases_that_are_refused(data, case, row, cure):
    with pytest.raises(FaultbookError) as refused:
        settings_from((data / f"cases/settings/{case}.yaml").read_bytes())
    (problem,) = refused.value.problems
    assert problem.row == row and problem.remedy.endswith(cure)
    assert re.search("[а-я]{4}", problem.message_in("bg"))


SOUND = """timezone: Europe/Sofia
since: "2021-01-01"
failures:
  sources:
    - files: "*.csv"
      keep: {Служба: [СЦБ]}
    - files: "failures/west/a.csv"
assumptions:
  # p
  failure_safe_share: 0.99
  beta: 0.1
targets:
  thr_per_h: 1e-7
report:
  organisation: 'ДП "Пример": Юг'
  stations:
    - Алфа
  language: en
"""


@pytest.mark.parametrize(
    ("row", "typed"),
    [
        (1, "timezone:Europe/Sofia"),
        (1, "timezone = Europe/Sofia"),
        (2, 'since: "2021-01-01'),
        (4, "  sources: []"),
        (5, "    - files: *.csv"),
        (5, '    -files: "*.csv"'),
        (6, "      keep: {Служба: [СЦБ"),
        (6, "    keep: {Служба: [СЦБ]}"),
        (7, '    - files: "failures\\west\\a.csv"'),
        (8, "assumptions"),
        (8, "assumptions: {}"),
        (10, "   failure_safe_share: 0.99"),
        (10, "  failure_safe_share:0.99"),
        (11, "   beta: 0.1"),
        (11, "    beta: 0.1"),
        (11, "\tbeta: 0.1"),
        (11, "  beta 0.1"),
        (13, "  thr_per_h:1e-7"),
        (13, "\xa0\xa0thr_per_h: 1e-7"),
        (15, '  organisation: ДП "Пример": Юг'),
        (15, '  organisation: "ДП "Пример": Юг"'),
        (17, "    -Алфа"),
    ],
)
def test_a_slip_is_found_on_its_line_and_its_cure_works(row, typed):
    lines = SOUND.split("\n")
    sound, lines[row - 1] = lines[row - 1], typed
    with pytest.raises(FaultbookError) as refused:
        settings_from("\n".join(lines).encode())
    (problem,) = refused.value.problems
    cure = dict(problem.remedy_phrase.args)
    assert (cure["above"] or problem.row, " " * cure["spaces"] + cure["cure"]) == (row, sound)


def test_several_slips_come_at_once():
    text = SOUND.replace("since: ", "since:").replace("  beta", "\tbeta")
    with pytest.raises(FaultbookError) as refused:
        settings_from(text.encode())
    assert [problem.row for problem in refused.value.problems] == [2, 11]


@pytest.mark.parametrize(
    "text",
    [
        "a: &top {series: [*top]}",
        "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40)),
    ],
)
def test_aliases_cannot_make_it_endless(load, text):
    with pytest.raises(FaultbookError, match="endless"):
        load(text)


def test_a_problem_tells_its_setting(load):
    with pytest.raises(FaultbookError) as refused:
        load(ZONE + "statistics: {seed: -1}")
    assert [setting_of(problem) for problem in refused.value.problems] == ["statistics.seed"]


def test_an_exponent_with_no_point_is_a_number(load):
    assert load(ZONE + "targets: {thr_per_h: 1e-9}").targets.thr_per_h == 1e-9


def test_recording_a_period_keeps_the_comments_and_the_meaning(load, tmp_path):
    text = "since: 2021-01-01  # our first book\ntargets: {thr_per_h: 1e-9}\n"
    before = load(ZONE + text + "station_assumptions: {'12': {beta: 0.0123456789012}}\n")
    record_settings(tmp_path, {"period": "2025Q4"})
    assert load_settings(tmp_path) == before.model_copy(update={"period": "2025Q4"})
    written = (tmp_path / "params.yaml").read_text(encoding="utf-8")
    assert '"2021-01-01"' in written and "# our first book" in written


COMMENTED = """# top
timezone: Europe/Sofia  # zone
failures:
  sources:
    - files: "a #1.csv"  # first
      # its year
      year: 2024
    # second
    - {files: b.csv}
# about assumptions
assumptions:
  # beta: 0.1
reading:
  aliases: {}  # none yet
# the end
"""
SOURCES = ("failures", "sources")
FIRST, SECOND = {"files": "a #1.csv", "year": 2024}, {"files": "b.csv"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("keys", "value", "section"),
    [
        (("assumptions", "beta"), {"value": 1e-3}, {"beta": {"value": 1e-3}}),
        (("reading", "aliases", "Пр. 1"), 'a: "b"\n', {"aliases": {"Пр. 1": 'a: "b"\n'}}),
        (("reading", "aliases"), REMOVE, {}),
        (("timezone",), "UTC", "UTC"),
        (("since",), date(2021, 1, 2), "2021-01-02"),
        ((*SOURCES, 0), Inserted({"year": 2020}), {"sources": [{"year": 2020}, FIRST, SECOND]}),
        ((*SOURCES, 2), {"year": 2020}, {"sources": [FIRST, SECOND, {"year": 2020}]}),
        ((*SOURCES, 0), REMOVE, {"sources": [SECOND]}),
        ((*SOURCES, 0, "files"), REMOVE, {"sources": [{"year": 2024}, SECOND]}),
        (
            (*SOURCES, 1, "columns", "end"),
            4,
            {"sources": [FIRST, SECOND | {"columns": {"end": 4}}]},
        ),
        (SOURCES, [], {"sources": []}),
    ],
)
def test_an_edit_keeps_every_comment_and_every_other_section(tmp_path, keys, value, section):
    (tmp_path / "params.yaml").write_text(COMMENTED, encoding="utf-8")
    edited = edited_settings(tmp_path, {keys: value}).decode()
    before, after = (YAML(typ="safe").load(text) for text in (COMMENTED, edited))
    assert {key: after[key] for key in (*before, keys[0])} == before | {keys[0]: section}
    assert re.findall("# .*", edited) == re.findall("# .*", COMMENTED)
    assert "# about assumptions\nassumptions:\n" in edited


def test_an_edit_does_not_reach_through_an_anchor(load, tmp_path):
    load(ZONE + "# both\nassumptions: &same\n  beta: 0.1\nstation_assumptions: {A: *same}\n")
    record_settings(tmp_path, {"assumptions.beta": 0.2})
    settings = load_settings(tmp_path)
    assert (settings.assumptions.beta.value, settings.assumptions_at("A").beta.value) == (0.2, 0.1)
    assert "# both" in (tmp_path / "params.yaml").read_text(encoding="utf-8")
