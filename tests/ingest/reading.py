"""Writes small files into a workspace, and reads them as the stages do."""

import re
from zoneinfo import ZoneInfo

import openpyxl
import pandas as pd
import pytest

from faultbook.ingest.logs.reading import read_log
from faultbook.messages.problems import FaultbookError
from faultbook.settings.reading import Log, Reading

SOFIA = ZoneInfo("Europe/Sofia")
BOOK = "failures/book.csv"


def write(root, files):
    """Each file is text, bytes, or a workbook as {sheet: rows}."""
    for name, content in files.items():
        path = root / "raw" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, dict):
            book = openpyxl.Workbook()
            book.remove(book.active)
            for title, rows in content.items():
                sheet = book.create_sheet(title)
                for row in rows:
                    sheet.append(row)
            book.save(path)
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return root


def read(root, files, reading=None, /, **source):
    write(root, files if isinstance(files, dict) else {BOOK: files})
    log = Log(sources=[source] if source else [])
    result = read_log(root, "failures", SOFIA, Reading(**(reading or {})), log)
    for file in result.accounting.files:
        parts = (file.used, file.filtered, file.duplicate, file.excluded, file.set_aside)
        assert file.read == sum(parts) + file.layout
        assert file.layout >= 0
    assert sum(file.used for file in result.accounting.files) == len(result.table)
    return result


def problems(root, files, reading=None, /, **source):
    with pytest.raises(FaultbookError) as raised:
        read(root, files, reading, **source)
    return raised.value.problems


def faults(root, files, reading=None, /, **source):
    """The kind and row of each problem, once each."""
    return list(dict.fromkeys((p.kind, p.row) for p in problems(root, files, reading, **source)))


def local(result, column):
    times = result.table[column].dt.tz_convert(SOFIA)
    return [None if pd.isna(t) else t.strftime("%Y-%m-%d %H:%M") for t in times]


def minutes(result):
    lengths = (result.table["end"] - result.table["start"]).dt.total_seconds() / 60
    return [None if pd.isna(length) else length for length in lengths]


def codes(result):
    return [notice.code for notice in result.accounting.notices]


def warned(result, code):
    """The rows that the warnings of one code name."""
    texts = [
        n.args.get("places") or n.args["place"] for n in result.accounting.notices if n.code == code
    ]
    return [int(row) for text in texts for row in re.findall(r":(\d+)(?:;|$)", text)]


def questions(result):
    return [(q.kind, q.row, q.stations) for q in result.accounting.open_questions]


def corrections(*lines, file="book.csv"):
    """Each line is row, start, action, column, old, new."""
    rows = "".join(
        f"{file};{';'.join(map(str, line))};checked;Office;2025-04-02\n" for line in lines
    )
    return {"corrections.csv": "file;row;start;action;column;old;new;reason;author;date\n" + rows}
