"""Saying on the page who answers for failures that tell of an outside cause."""

import pytest

from faultbook.conventions import layout
from faultbook.stages import ingest
from faultbook.stages.tables import read_table

BOOK = """station,start,end,device,cause
Alder,2025-01-10 08:00,2025-01-10 09:00,points 1,cable theft
Alder,2025-01-20 08:00,2025-01-20 09:00,points 2,cable theft
Alder,2025-02-10 08:00,2025-02-10 09:00,points 1,worn contact
Alder,2025-02-20 08:00,2025-02-20 09:00,points 1,lightning
"""


@pytest.mark.slow
def test_one_answer_marks_the_ticked_rows_and_leaves_the_others_asked(user):
    (user.root / "raw/failures/book.csv").write_text(BOOK, encoding="utf-8")
    screen = user.open("/corrections")
    assert "worn contact" not in screen.text
    answer = {"responsibility": "outside", "reason": "Police report", "author": "Office"}
    after = screen.submit("cable theft", answer)
    assert "tell of theft" not in after.text
    assert "tell of the weather" in after.text
    assert screen.submit("cable theft", answer).status != 200  # the form is stale now

    ingest.run_failures(user.root)
    marked = read_table(user.root, layout.FAILURES)["responsibility"]
    assert (marked == "outside").tolist() == [True, True, False, False]
