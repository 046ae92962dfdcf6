"""Whatever mix of forms a book is typed in, the same records come back."""

from random import Random

import pandas as pd
import pytest

from faultbook.conventions.names import name_key
from tests.ingest.reading import read
from tests.ingest.typist import Event, Typist, invent


@pytest.mark.parametrize("seed", range(80))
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
