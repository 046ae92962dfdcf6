"""What one click accepts, what needs a tick, and which period the page offers."""

import pytest

from faultbook import check_log
from faultbook.settings.editing import record_settings

EXPORT = (
    "Opened,Box 4,Line,Fitter,Zz\n"
    "2025-01-20 10:00,2025-01-20 12:00,North,Miller,Jones\n"
    "2025-02-20 10:00,2025-02-20 11:00,South,Novak,Hart\n"
)


def stations_and_ends(user):
    records = check_log(user.root / "raw/failures/export.csv").records
    return [(record.station, record.end and record.end.hour) for record in records]


@pytest.mark.slow
def test_one_click_takes_no_guess_and_a_tick_takes_one(user):
    user.drop("export.csv", EXPORT)
    screen = user.book("export.csv")
    assert "A guess: station" in screen.text and "Such as: North · South" in screen.text
    assert not screen.tree.xpath("//thead//input[@checked]")

    screen = screen.submit("Accept all proposals")
    assert stations_and_ends(user) == [("(no station)", None)] * 2
    assert "Accept all proposals" not in screen.text

    screen = screen.submit("A guess: station", {"field": "station"})
    screen.submit("A guess: end", {"field": "end"})
    assert stations_and_ends(user) == [("North", 12), ("South", 11)]


def test_the_period_offered_is_not_one_in_which_the_books_stop(user, data):
    record_settings(user.root, {"period": None})
    user.drop("book.csv", (data / "cases/exports/log-stops/raw/failures/book.csv").read_bytes())
    chosen = user.open("/questions").tree.xpath("//select[@name='part']/option[@selected]/@value")
    assert chosen == ["Q1"]
