import pytest

from faultbook import FaultbookError
from faultbook.conventions import layout
from faultbook.stages.tables import read_table
from faultbook.workspace.stage_process import run_apart
from tests.driving import BOOK, append, tiny_workspace


def test_a_stage_apart_writes_its_table_or_hands_back_its_problems(tmp_path, monkeypatch):
    root = tiny_workspace(tmp_path / "north")
    monkeypatch.chdir(root)
    run_apart("fingerprint")
    run_apart("ingest_failures")
    assert len(read_table(root, layout.FAILURES)) == 8 + 2

    append(root / BOOK, "Примерово,2025-02-31 10:00,2025-03-01 10:00,стрелка 7,protective,\n")
    run_apart("fingerprint")
    with pytest.raises(FaultbookError) as caught:
        run_apart("ingest_failures")
    assert [(p.kind, p.file, p.row) for p in caught.value.problems] == [("no_such_date", BOOK, 10)]
