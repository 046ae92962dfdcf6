"""The home screen, the review of a delivery, the questions about stations, and the registers."""

import io
from datetime import date

import pytest

from faultbook.messages.catalogue import catalogue
from faultbook.messages.kinds import SCREENS
from faultbook.settings.editing import record_settings
from faultbook.stages.ingest import read_input
from tests.driving import append, contents

pytestmark = pytest.mark.slow

HEAD = "station,start,end,device\n"
JAN = "Sampleton,2025-01-20 10:00,2025-01-20 12:00,points 1\n"
FEB = "Sampleton,2025-02-20 11:00,2025-02-20 11:30,signal 2\n"
APR = "Sampleton,2025-04-20 09:00,2025-04-20 09:10,points 3\n"
OTHER = "Quietfield,2025-02-02 08:00,2025-02-02 09:00,points 1\n"
SAVE = "Save the files"


def table(user, role):
    return read_input(user.root, user.settings, role).table


@pytest.fixture
def two_stations(user):
    user.drop("book.csv", HEAD + JAN + FEB)
    user.drop("other.csv", HEAD + OTHER)
    return user


def test_a_file_is_shown_against_its_book_before_it_is_saved(two_stations):
    user, before = two_stations, contents(two_stations.root)
    screen = user.offer("book.csv", HEAD + FEB.replace("11:30", "12:30") + APR)
    assert contents(user.root) == before
    for said in ("20.02.2025 – 20.04.2025", "Adds one record", "Changes one earlier row"):
        assert said in screen.text
    assert "Lacks one earlier row, which still counts" in screen.text
    assert screen.submit(SAVE, button=SAVE).tree.xpath("//@data-field") == ["author"]
    screen.submit(SAVE, button="Cancel")
    assert contents(user.root) == before


def test_a_choice_that_loses_rows_is_shown_first_and_needs_a_reason(two_stations):
    user = two_stations
    screen = user.offer("book.csv", HEAD + APR)
    (choice,) = screen.tree.xpath("//option[contains(., '2 rows are lost')]/@value")
    screen = screen.submit(SAVE, {"choice.0": choice}, SAVE)
    assert "Nothing is saved yet" in screen.text and "would no longer count" in screen.text
    assert len(table(user, "failures")) == 3
    assert screen.submit(SAVE, button=SAVE).tree.xpath("//@data-field") == ["reason", "author"]
    screen.submit(SAVE, {"reason": "a specimen", "author": "Office"}, SAVE)
    assert len(table(user, "failures")) == 2
    user.open("/books").submit("superseded: book.csv", button="Undo")
    assert (user.root / "raw/failures/book.csv").read_text("utf-8") == HEAD + JAN + FEB


def test_a_delivery_is_shown_again_if_the_workspace_changed_meanwhile(two_stations):
    user = two_stations
    screen = user.offer("book.csv", HEAD + JAN + FEB + APR)
    append(user.root / "raw/failures/book.csv", JAN.replace("01-20", "03-05"))
    assert "Lacks one earlier row" in screen.submit(SAVE, button=SAVE).text
    assert len(table(user, "failures")) == 4


def test_a_file_that_names_no_station_is_given_one_before_it_is_saved(user):
    screen = user.offer("export 7.csv", "start,end,Zz\n2025-01-20 10:00,2025-01-20 12:00,1\n")
    screen.submit(SAVE, {"station.0": "Sampleton"}).submit(SAVE, button=SAVE)
    assert list(table(user, "failures")["station"]) == ["Sampleton"]


def test_a_return_names_its_stations_and_leaves_out_the_late_one(two_stations):
    user = two_stations
    record_settings(user.root, {"period": "2025Q2"})
    home = user.drop("book.csv", HEAD + JAN + FEB + APR)
    assert "Books sent: 1 of 2" in home.text and "not sent a book: Quietfield" in home.text
    assert "Sampleton 20.01.2025 – 20.04.2025" in user.open("/books").text
    assert home.submit("books are complete", {"stations": [], "author": "Office"}).status == 422
    home.submit("books are complete", {"author": "Office"})
    assert list(table(user, "returns")["station"]) == ["Sampleton"]


def test_a_book_with_nothing_new_has_been_sent_but_a_late_one_has_not(two_stations):
    user = two_stations
    record_settings(user.root, {"period": "2025Q2"})
    assert "Books sent: 1 of 2" in user.drop("other.csv", HEAD + OTHER).text
    march = JAN.replace("01-20", "03-05")
    assert "not sent a book: Sampleton" in user.drop("book.csv", HEAD + JAN + FEB + march).text


def test_a_closed_station_is_asked_about_once(two_stations):
    user = two_stations
    record_settings(user.root, {"period": "2025Q2"})
    user.drop("book.csv", HEAD + JAN + FEB + APR)
    after = user.open("/questions").submit("It has closed", {"day": "31.03.2025"})
    assert user.settings.observation.stations["Quietfield"].until == date(2025, 3, 31)
    assert "Quietfield" not in after.text and "Books sent: 1 of 1" in user.open("/").text


@pytest.mark.parametrize(
    ("form", "button", "stations"),
    [
        ("another spelling", "It is only another spelling", {"Sampleton"}),
        ("another spelling", "It is that station's new name", {"Sampletn"}),
        ("station of its own", None, {"Sampleton", "Sampletn"}),
    ],
)
def test_a_like_name_is_asked_about_once(user, form, button, stations):
    user.drop("book.csv", HEAD + JAN + FEB + OTHER.replace("Quietfield", "Sampletn"))
    after = user.open("/questions").submit(form, button=button)
    assert set(table(user, "failures")["station"]) == stations
    assert "Which station is this?" not in after.text


def test_a_dismissed_note_stays_so_in_the_next_book_and_can_come_back(user):
    inspection = "Sampleton,2025-01-{} 10:00,,points 1,inspection\n"
    book = "station,start,end,device,entry type\n" + JAN.replace("\n", ",failure\n")
    user.drop("book.csv", book + inspection.format(10))
    note = "were counted apart"
    assert note not in user.open("/questions").submit('name="note"').text
    user.drop("book.csv", book + inspection.format(10) + inspection.format(25))
    questions = user.open("/questions")
    assert note not in questions.text
    questions.follow("dismissed").submit("List it again")
    assert note in user.open("/questions").text


def test_the_station_register_is_filled_from_the_books(two_stations):
    screen = two_stations.open("/registers?name=stations")
    screen = screen.submit("Add the line", {"station": "Quietfield"}).submit("Fill it from")
    assert list(table(two_stations, "stations")["station"]) == ["Quietfield", "Sampleton"]
    assert "Fill it from" not in screen.text


def test_a_registers_columns_are_chosen_in_its_grid_and_a_year_is_a_date(user):
    sent = "station,device,Aa,since,until\nSampleton,points 1,points,2004,2030 г.\n".encode()
    grid = user.open("/registers").submit("table_file", {"table_file": (io.BytesIO(sent), "a.csv")})
    assert grid.path == "/registers/grid" and table(user, "devices")["type"].isna().all()
    grid.submit('id="column-3"', {"field": "type"})
    (device,) = table(user, "devices").to_dict("records")
    days = [str(device[name].date()) for name in ("since", "until")]
    assert (device["type"], days) == ("points", ["2004-01-01", "2030-12-31"])
    assert (user.root / "raw/devices.csv").read_bytes() == sent


def test_a_registers_unread_column_leads_from_the_questions_to_its_grid(two_stations):
    (two_stations.root / "raw/devices.csv").write_text("station,device,Zz\nSampleton,points 1,x\n")
    assert two_stations.open("/questions").follow("as a grid").path == "/registers/grid"


@pytest.mark.parametrize("language", ["en", "bg"])
def test_every_screen_that_a_question_can_lead_to_has_a_name(language):
    assert [name for name in SCREENS if f"page.{name}.tab" not in catalogue(language)] == []


def test_a_book_with_no_record_of_the_period_does_not_pass_for_an_ordinary_one(two_stations):
    user = two_stations
    record_settings(user.root, {"period": "2025Q2"})
    user.offer("other.csv", HEAD + OTHER).submit(SAVE, button=SAVE)
    assert "sent, with no record of the period" in user.open("/").text


def test_a_book_with_no_record_that_was_left_unticked_is_not_asked_for_again(two_stations):
    user = two_stations
    record_settings(user.root, {"period": "2025Q2"})
    user.drop("other.csv", HEAD + OTHER)
    home, asked = user.drop("book.csv", HEAD + JAN + FEB + APR), "State that the books"
    assert asked in home.text
    home.submit("books are complete", {"stations": ["Sampleton"], "author": "Office"})
    home = user.open("/")
    assert asked not in home.text and "Some open questions can keep" in home.text


def test_a_late_station_has_one_card_until_its_return_is_made(user):
    for station, months in (("Quietfield", 2), ("Sampleton", 6)):
        days = (date(2025, month + 1, day) for month in range(months) for day in range(1, 29))
        rows = "".join(f"{station},{day} 08:00,{day} 09:00,points 1\n" for day in days)
        (user.root / f"raw/failures/{station}.csv").write_text(HEAD + rows)
    record_settings(user.root, {"period": "2025Q2"})
    first_days = "//form[.//input[@value='Quietfield']]//input[@name='from']/@value"
    questions, complete = user.open("/questions"), "The book is complete"
    assert questions.tree.xpath(first_days) == ["01.04.2025"]
    after = questions.submit(complete, {"author": "Office"}, complete)
    assert after.tree.xpath(first_days) == ["28.02.2025"]  # nothing speaks for March yet
