"""Whatever mix of forms a book is typed in, the same records come back."""

from random import Random

import pandas as pd
import pytest

from faultbook.conventions.names import name_key
from tests.ingest.reading import read
from tests.ingest.typist import DEVICES, Event, PaperTypist, Typist, invent

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("seed", range(50))
def test_the_same_records_come_back(tmp_path, seed):
    rng = Random(seed)
    events = invent(rng)
    content, rows = Typist(rng).file(events)
    result = read(tmp_path, {"failures/book": content})
    found = [
        Event(
            name_key(r["station"]),
            r["device"],
            r["start"],
            None if pd.isna(r["end"]) else r["end"],
            r["class"] == "dangerous",
        )
        for r in result.table.to_dict("records")
    ]
    assert found == [
        Event(name_key(e.station), e.device, e.start, e.end, e.dangerous) for e in events
    ]
    assert result.table["open"].tolist() == [event.end is None for event in events]
    assert not result.table[["start_day_only", "end_day_only"]].any(axis=None)
    (file,) = result.accounting.files
    assert (file.read, file.layout) == (rows, rows - len(events))


@pytest.mark.parametrize("seed", range(50))
def test_the_same_records_come_back_from_a_paper_book(tmp_path, seed):
    rng = Random(seed)
    events, station = invent(rng), rng.choice(["Примерово", "Септември", "Первое Мая"])
    content, others = PaperTypist(rng).book(events, station)
    result = read(tmp_path, {"failures/book": content})
    table = result.table
    found = zip(table["start"], table["end"], table["class"] == "dangerous", strict=True)
    assert [(start, None if pd.isna(end) else end, side) for start, end, side in found] == [
        (event.start, event.end, event.dangerous) for event in events
    ]
    named = [e.device if e.device in DEVICES[:2] else None for e in events]
    assert [d if d in DEVICES[:2] else None for d in table["device"].fillna("")] == named
    assert set(table["station"]) == {station}
    assert table["arrived"].notna().all()
    assert (result.accounting.files[0].other_entries, result.accounting.open_questions) == (
        others,
        [],
    )
