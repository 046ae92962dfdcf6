"""The days for which a return is asked."""

from types import SimpleNamespace

from faultbook.findings.obstacles import trim_confirmed_months


def test_no_return_is_asked_for_the_months_that_have_one():
    states = ["confirmed", "recorded", "empty", "confirmed"]
    coverage = SimpleNamespace(first_month="2026-01", states=states)
    days = trim_confirmed_months("2026-01-01", "2026-04-30", coverage)
    assert days == ("2026-02-01", "2026-03-31")
