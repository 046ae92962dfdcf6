"""What `faultbook check` proposes, and the preview behind it."""

import re
import shutil

import pandas as pd
import pytest
from ruamel.yaml import YAML
from typer.testing import CliRunner

from faultbook import check_log
from faultbook.cli import app
from faultbook.ingest.checking.check import preview_log
from faultbook.settings.reading import Source
from tests.ingest.reading import BOOK, corrections, write

PARAMS = "format: 1\ntimezone: Europe/Sofia\n"


def workspace(root, files, params=PARAMS):
    write(root, files)
    (root / "params.yaml").write_text(params, encoding="utf-8")
    return root / "raw" / next(iter(files))


def pasted(root, path, more="", params=PARAMS, guesses=False):
    """Check the file again with the block that `check` prints, and any lines added to it."""
    shown = CliRunner().invoke(app, ["check", str(path)]).stdout
    block = shown[re.search(r"\n(failures|reading):\n", shown).start() :]
    if guesses:
        block = re.sub(r"(?m)^( {6})# (columns:)$|^( {8})# ", r"\1\2\3", block)
    (root / "params.yaml").write_text(params + block + more, encoding="utf-8")
    return check_log(path)


def spans(checked):
    return [
        (r.station, f"{r.start:%d %H:%M}", r.end and f"{r.end:%d %H:%M}") for r in checked.records
    ]


@pytest.mark.slow
@pytest.mark.parametrize(
    "text",
    [
        "Site,Back in use,Went down\nAlder,2025-01-13 10:00,2025-01-13 08:00\n"
        "Birch,2025-01-20 12:00,2025-01-20 09:00\n",
        "Извадка\nОбект;Спря на;в;Тръгна на;в\nAlder;13.01.2025;08:00;13.01.2025;10:00\n"
        "Birch;20.01.2025;09:00;20.01.2025;12:00\n",
        'Where,"Weather: #1",Date,Time,Lost (h)\n'
        "Alder,fog,13.01.2025,08:00,2\nBirch,sun,20.01.2025,09:00,3\n",
        "Station;Date;Time;Date;Time\nAlder;13.01.2025;08:00;13.01.2025;10:00\n"
        "Birch;20.01.2025;09:00;20.01.2025;12:00\n",
    ],
)
def test_the_proposed_block_reads_the_file_and_leaves_nothing_to_propose(tmp_path, text):
    checked = pasted(tmp_path, workspace(tmp_path, {"failures/export [1].csv": text}))
    assert spans(checked) == [("Alder", "13 08:00", "13 10:00"), ("Birch", "20 09:00", "20 12:00")]
    assert (checked.problems, checked.warnings, checked.proposed_source) == ([], [], None)


@pytest.mark.slow
@pytest.mark.parametrize(
    "header", ["", "Lieu;Datum;Tijd;Gereed\n", "Line;Jour;Départ;Retour\n", "Site;Date;Time;Zz\n"]
)
def test_the_guesses_read_the_file_once_their_marks_are_removed(tmp_path, header):
    text = header + "Alder;13.01.2025;08:00;10:00\nBirch;20.01.2025;09:00;12:00\n"
    path = workspace(tmp_path, {BOOK: text})
    assert "end_time" not in preview_log(path).proposed.columns
    times = [span[1:] for span in spans(pasted(tmp_path, path, guesses=True))]
    assert times == [("13 08:00", "13 10:00"), ("20 09:00", "20 12:00")]


def test_of_two_columns_of_stations_the_second_is_not_ignored_unasked(tmp_path):
    path = workspace(tmp_path, {BOOK: "Station;Station;Start\nAlder;Aulne;13.01.2025\n"})
    checked = pasted(tmp_path, path)
    assert (checked.records[0].station, checked.sheets[0].unread) == ("Alder", ["Station"])


def test_a_status_that_may_be_a_grade_is_only_guessed_to_be_needless(tmp_path):
    text = "Station;Start;Status\nAlder;13.01.2025;Trip\nBirch;20.01.2025;Alert\n"
    path = workspace(tmp_path, {BOOK: text})
    assert preview_log(path).proposed == Source()
    assert len(pasted(tmp_path, path, guesses=True).records) == 2


def test_a_proposal_is_never_applied_unasked(tmp_path):
    checked = check_log(
        workspace(
            tmp_path, {BOOK: "Station,Start,Back in use\nA,2025-01-13 08:00,2025-01-13 10:00\n"}
        )
    )
    assert (checked.records[0].end, checked.sheets[0].all_columns[2].proposal) == (None, "end")


def test_a_column_that_may_be_a_class_is_never_proposed_for_ignoring(tmp_path):
    path = workspace(tmp_path, {BOOK: "Station,Start,SRF,Weather\nA,2025-01-13 08:00,yes,rain\n"})
    checked = pasted(tmp_path, path)
    assert (checked.sheets[0].unread, [q.column for q in checked.open_questions]) == (
        ["SRF"],
        ["SRF"],
    )


def test_the_block_keeps_the_other_sources_and_leaves_their_files_alone(tmp_path):
    params = PARAMS + "failures:\n  sources:\n    - {files: 'failures/*.csv', year: 2025}\n"
    files = {
        "failures/a.csv": "Station,Date,Completed\nA,13.01 08:00,10:00\n",
        "failures/b.csv": "Station,Date\nB,14.01\n",
    }
    checked = pasted(tmp_path, workspace(tmp_path, files, params))
    assert spans(checked) == [("A", "13 08:00", "13 10:00")]
    assert spans(check_log(tmp_path / "raw/failures/b.csv")) == [("B", "14 00:00", None)]


def test_categories_are_counted_and_doubtful_ones_can_be_dropped(data, tmp_path):
    path = workspace(tmp_path, {BOOK: (data / "cases/books/planned-work.csv").read_bytes()})
    checked = check_log(path)
    assert "       2  Maintenance\n" in CliRunner().invoke(app, ["check", str(path)]).stdout
    block = checked.proposed_source.replace("# drop", "drop")
    source = Source(**YAML(typ="safe").load(block)["failures"]["sources"][0])
    preview = preview_log(path, source=source)
    kept = {c.value: (c.count, c.kept) for c in preview.log.sheets[0].all_columns[3].categories}
    assert (kept["Maintenance"], kept["Door fault"], preview.log.rows.used) == (
        (2, False),
        (1, True),
        2,
    )
    assert (tmp_path / "params.yaml").read_text(encoding="utf-8") == PARAMS


def test_the_preview_tells_what_became_of_every_row(tmp_path):
    lines = [
        "Log",
        "station;start;end;description",
        "A;05.01.2025 10:00;05.01.2052 11:00;points 3",
        "A;06.01.2025 10:00;;Inspection, no defects",
        "A;07.01.2025 10:00;x;",
        "A;08.01.2025 10:00;x;",
        "A;08.01.2025 10:00;11:00;",
        "B;09.01.2025 10:00;;",
    ]
    amended = corrections((6, "", "amend", "end", "x", "11:00"))["corrections.csv"].replace(
        ";6;;", ";6;08.01.2025 10:00;"
    )
    path = workspace(tmp_path, {BOOK: "\n".join([*lines, ""]), "corrections.csv": amended})
    preview = preview_log(path, source=Source(drop={"station": "B"}))
    rows = preview.rows(None, 1, 100)
    assert [row.fate for row in rows] == [
        "layout",
        "layout",
        "used",
        "other_entry",
        "bad",
        "used",
        "duplicate",
        "filtered",
    ]
    assert [row.cells for row in rows] == [line.split(";") for line in lines]
    assert (rows[2].record.device, rows[2].warnings, rows[5].corrected) == (
        "points 3",
        ["improbable_end"],
        {3: "11:00"},
    )
    assert preview.rows(None, 6, 2) == rows[5:7]
    asked = [
        (w.row, w.column, w.value, w.start)
        for w in preview.row_warnings()
        if w.warning.code == "improbable_end"
    ]
    assert asked == [(3, "end", "05.01.2052 11:00", "05.01.2025 10:00")]


def test_a_refused_file_still_has_its_grid_and_columns(tmp_path):
    preview = preview_log(workspace(tmp_path, {BOOK: "Lieu;Datum\nAlder;13.01.2025\n"}))
    assert [(row.cells, row.fate) for row in preview.rows(None)] == [
        (["Lieu", "Datum"], None),
        (["Alder", "13.01.2025"], None),
    ]
    assert [column.proposal for column in preview.log.sheets[0].all_columns] == [
        "station",
        "start_date",
    ]
    assert list(preview.row_warnings()) == []


def test_check_speaks_bulgarian(data, monkeypatch):
    monkeypatch.setenv("FAULTBOOK_LANGUAGE", "bg")
    done = CliRunner().invoke(app, ["check", str(data / "cases/books/status-is-severity.csv")])
    assert "Предложени настройки" in done.stdout
    assert "задайте „columns: {status: null}“" in done.stderr


def real(outside, root, *names):
    (root / "raw" / "failures").mkdir(parents=True)
    for name, target in names:
        shutil.copyfile(outside / "logs" / name, root / "raw" / target)
    return root / "raw" / names[0][1]


def test_infrabel_is_read_with_the_proposed_block(outside, tmp_path):
    path = real(outside, tmp_path, ("infrabel-incidents.csv", "failures/incidents.csv"))
    (tmp_path / "params.yaml").write_text(PARAMS, encoding="utf-8")
    keep = (
        "      keep: {Incident description: [Disturbance with signalling, "
        "Disturbance with switch]}\n"
    )
    checked = pasted(tmp_path, path, keep)
    records = [record for record in checked.records if record.start.year <= 2023]
    totals = len(records), sum(r.delay_min for r in records), sum(r.cancelled for r in records)
    assert (totals, checked.problems, checked.open_questions) == ((52, 102_500, 1656), [], [])


@pytest.mark.slow
@pytest.mark.parametrize("registered", [False, True])
def test_the_lifts_are_read_with_the_proposed_block(outside, tmp_path, registered):
    files = [
        ("elevators_outage-05-21.csv", "failures/lifts.csv"),
        ("elevators_elevator.csv", "devices.csv"),
    ]
    path = real(outside, tmp_path, *files[: 1 + registered])
    params = (
        PARAMS
        + "reading: {tables: {devices: {columns: {device: mta_id}, defaults: {type: lift}}}}\n"
        * registered
    )
    (tmp_path / "params.yaml").write_text(params, encoding="utf-8")
    checked = pasted(
        tmp_path,
        path,
        "      keep: {reason: [Under Investigation, Repair]}\n"
        "      ignore_columns: [estimated_return]\n",
        params,
        guesses=True,
    )
    log = pd.read_csv(path).query("reason in ['Under Investigation', 'Repair']")
    assert (checked.problems, checked.open_questions) == ([], [])
    assert checked.rows.used + checked.rows.duplicate == len(log)
    assert {record.device for record in checked.records} == set(log["elevator"])
    assert checked.sheets[0].columns["end"] == "first_missed"
    assert (len({record.station for record in checked.records}) > 50) == registered
