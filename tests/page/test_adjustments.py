"""A form that takes something out says so first, and asks who does it and why."""

import pytest

from faultbook.settings.editing import record_settings
from tests.driving import run_stages

BOOK = """station,start,end,device,class
Alpha,2025-01-10 10:00,2025-01-10 12:00,signal 1,dangerous
Alpha,2025-02-10 10:00,2025-02-10 12:00,points 1,protective
Alpha,2025-03-10 10:00,2025-03-10 12:00,points 2,protective
"""
SIGNED = {"signed.author": "Office", "signed.reason": "A trial run"}


@pytest.fixture
def user(user):
    (user.root / "raw/failures/book.csv").write_text(BOOK, "utf-8")
    return user


@pytest.mark.slow
def test_a_later_first_day_is_saved_only_with_a_signature(user):
    asked = user.open("/stations").submit('name="since"', {"since": "01.02.2025"}, sign=False)
    # From its first record, on 10 January.
    assert "Alpha: one record, 22 days, 1 dangerous" in asked.text
    assert str(user.settings.since) == "2025-01-01"
    assert asked.submit("signed.author", SIGNED | {"signed.reason": ""}, sign=False).status == 422
    asked.submit("signed.author", SIGNED, sign=False)
    assert str(user.settings.since) == "2025-02-01"
    assert dict(user.settings.signed["since"]) == {"author": "Office", "reason": "A trial run"}


def test_a_change_that_takes_nothing_out_is_not_asked_about(user):
    user.open("/stations").submit('name="since"', {"since": "05.01.2025"}, sign=False)
    assert (str(user.settings.since), user.settings.signed) == ("2025-01-05", {})


@pytest.mark.slow
def test_ignoring_a_file_signs_that_file_alone(user):
    (user.root / "raw/old.csv").write_text(BOOK.replace("-10 ", "-20 "), "utf-8")
    version = user.open("/stations").tree.xpath("//input[@name='settings_version']/@value")[0]
    form = {"form_token": user.site.form_token, "settings_version": version, "back": "/books"}
    form |= {"file": "raw/old.csv", "log": "ignore"}
    asked = user.client.post("/books/unread", data=form, follow_redirects=True)
    assert "3 records, 1 dangerous" in asked.text and not user.settings.reading.ignore
    user.client.post("/books/unread", data=form | SIGNED)
    assert list(user.settings.reading.signed) == ["ignore.old.csv"]


@pytest.mark.slow
def test_a_setting_that_was_typed_in_can_be_signed_on_the_page(user):
    source = {"codes": {"class": {"dangerous": "protective"}}}
    record_settings(user.root, {"failures.sources": [source], "statistics.bootstrap_samples": 19})
    run_stages(user.root)
    screen = user.open("/adjustments")
    assert "Cells recoded" in screen.text and "No author or reason" in screen.text
    screen.submit("signed.author", SIGNED)
    assert user.settings.failures.sources[0].signed["codes"].author == "Office"
