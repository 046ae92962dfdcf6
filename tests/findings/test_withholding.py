"""Each reason to withhold a verdict: whom it touches, whom it leaves alone, and its remedy."""

from pathlib import Path

import numpy as np
import pytest
from msgspec.structs import replace

from faultbook.assess.mmi import k_h_at
from faultbook.assess.parameters import assumed_parameters
from faultbook.cli.headline import say_headline
from faultbook.messages.catalogue import catalogue, languages
from faultbook.messages.notices import notice
from faultbook.results.accounting import OpenQuestion
from faultbook.results.notice_order import by_weight
from faultbook.results.reasons import REASONS, needs_settling
from faultbook.results.wording import answer_text
from faultbook.settings.params import Settings
from tests.assess.workspaces import STATED
from tests.fit.books import at_hours, concluded, declared, fitted, record

pytestmark = pytest.mark.slow

YEAR = [declared("2025-01-01", "2025-12-31")]
VOTED = {"A": {"voted": {"name": "computer", "devices": ["channel"]}}}


def book(station="A", count=24, **more):
    """Evenly through 2025, an hour each."""
    return at_hours(np.linspace(10, 8740, count), station=station, **more)


def settings(targets=None, **assumptions):
    targets = {"thr_per_h": 1e-5, "availability": 0.98} | (targets or {})
    given = STATED | {"protective_error_rate_per_h": 0} | assumptions
    return Settings(timezone="UTC", targets=targets, assumptions=given)


def assessed(failures, errors=None, given=None, **fit):
    fit = {"period": "2025Q4", "returns": YEAR, "samples": 19} | fit
    found = concluded(fitted(failures, errors, **fit), given or settings())
    for language in languages():  # whatever a test brings about can be told in every language
        assert all(answer_text(answer, language) for answer in found.answers)
        assert all(
            one.problem.message_phrase.in_language(language)
            for one in found.obstacles
            if one.problem.message_phrase
        )
    return found


def withheld(results, question="safety"):
    """By station: the reasons, or else the status."""
    (answer,) = (one for one in results.answers if one.question == question)
    return {one.station: one.withheld or one.status for one in answer.stations}


def question(kind, stations, start=None, log="failures"):
    return OpenQuestion(kind=kind, message=kind, log=log, stations=stations, start=start)


@pytest.mark.parametrize(
    ("asked", "unsafe", "unavailable"),
    [
        (question("wrong_side_wording", ["a"], "2025-03-01T10:00:00+00:00"), "A", ""),
        (question("row_set_aside", ["B"]), "B", "B"),
        (question("row_set_aside", ["B"], log="errors"), "B", ""),
        (question("row_set_aside", ["Misspelt"]), "AB", "AB"),
        (question("unread_file", None, log=None), "AB", "AB"),
        (question("row_set_aside", ["A"], "2026-01-01T00:00:00+00:00"), "", ""),
    ],
)
def test_an_open_question_touches_what_it_can_concern(asked, unsafe, unavailable):
    results = assessed(book("A") + book("B"), questions=[asked])
    for about, touched in (("safety", unsafe), ("availability", unavailable)):
        expected = {name: ["open_question"] if name in touched else "met" for name in "AB"}
        assert withheld(results, about) == expected


def test_a_missed_target_is_never_withheld():
    results = assessed(book(count=400), questions=[question("unread_file", None)])
    assert withheld(results) == withheld(results, "availability") == {"A": "missed"}
    assert results.obstacles[0].withholds == []


def test_a_share_refuted_by_one_type_of_interlocking_leaves_the_other():
    dangerous = at_hours([100, 200], station="A", **{"class": "dangerous"})
    types = {"A": "relay", "B": "Relay", "C": "computer"}
    register = [{"station": name, "interlocking": kind} for name, kind in types.items()]
    # Two in 26 have a chance of 0.03 at a share of 0.99, and two in 126 of 0.36.
    rows = dangerous + book("A", 12) + book("B", 12) + book("C", 100)
    given = settings({"thr_per_h": 2e-4}, failure_safe_share=0.99)
    results = assessed(rows, given=given, register=register)
    assert withheld(results) == {"A": "not_shown", "B": ["share_refuted"], "C": "met"}
    assert results.obstacles[0].refutation.interlocking == "relay"


def test_a_safe_share_of_one_shows_nothing():
    results = assessed(book(count=400), given=settings(failure_safe_share=1))
    assert withheld(results) == {"A": ["share_refuted"]}


def test_a_bad_last_year_withholds_a_good_history():
    rows = at_hours(range(100, 35_000, 4000), origin="2021-01-01") + book(count=95)
    results = assessed(rows, since="2021-01-01", returns=[declared("2021-01-01", "2025-12-31")])
    assert withheld(results) == {"A": ["recent"]}
    (dissent,) = results.answers[0].stations[0].dissent
    assert dissent.reading == "trailing_year"
    assert "A (outside the target by the estimate" in answer_text(results.answers[0], "en")
    assert dissent.value == pytest.approx(95 / 8760 / 999, rel=1e-3)


def test_a_few_records_in_a_long_history_need_a_return():
    rows, given = at_hours([8000, 8300, 8600]), settings(failure_safe_share=0.997)
    assert withheld(assessed(rows, given=given, returns=[])) == {"A": ["unconfirmed_time"]}
    # All three in the last tenth of the year: a return for all stations is too little.
    assert withheld(assessed(rows, given=given))["A"][0] == "unknown_start"
    named = [declared("2025-01-01", "2025-12-31", station="A")]
    assert withheld(assessed(rows, given=given, returns=named)) == {"A": "met"}


def test_a_period_declared_missing_is_not_met_on_the_years_before():
    returns = [*YEAR, declared("2025-10-01", "2025-12-31", "missing", "A")]
    assert withheld(assessed(book()[:17], returns=returns)) == {"A": ["book_missing", "no_return"]}
    assert withheld(assessed(book(), returns=returns)) == {
        "A": ["open_question", "book_missing", "no_return"]
    }


def test_a_station_with_no_book_at_all_keeps_the_network_from_met():
    returns = [*YEAR, declared("2025-01-01", "2025-12-31", "missing", "B")]
    results = assessed(book(), register=[{"station": "A"}, {"station": "B"}], returns=returns)
    assert withheld(results) == {"A": "met", "B": ["book_missing", "no_return"]}
    assert results.answers[0].status == "not_shown"


def test_failures_behind_a_late_end_cannot_earn_met():
    rows = book(count=150, device="points 1")
    rows[1] |= {"end": "2025-12-01 00:00"}
    results = assessed(rows)
    assert results.stations[0].history.machine.failures == 15
    assert withheld(results) == {"A": ["open_question"]}
    assert "log.csv:4-138" in results.obstacles[0].problem.message


@pytest.mark.parametrize(("endless", "expected"), [(2, "met"), (8, ["unknown_down_time"])])
def test_outages_with_no_end_withhold_only_where_they_could_matter(endless, expected):
    # 2% of the year is 175 h, of which the measured outages take 24.
    rows = book() + [record(f"2025-0{month}-05 12:00") for month in range(1, endless + 1)]
    assert withheld(assessed(rows), "availability") == {"A": expected}


def test_a_station_with_no_ends_cannot_borrow_a_met():
    rows = book() + [row | {"end": None} for row in book("B")] + book("C") + book("D")
    found = withheld(assessed(rows), "availability")
    assert (found["A"], found["B"]) == ("met", ["unknown_down_time"])


def test_an_error_log_needs_a_return_only_where_it_has_no_row():
    rows = book("A") + book("B")
    assert withheld(assessed(rows, at_hours([50], 0.1), returns=[])) == {"A": "met", "B": "met"}
    empty = assessed(rows, [], returns=[])
    assert withheld(empty) == {"A": ["no_return"], "B": ["no_return"]}
    assert withheld(empty, "availability") == {"A": "met", "B": "met"}
    nil = [declared("2025-01-01", "2025-12-31", log="errors")]
    assert withheld(assessed(rows, [], returns=nil)) == {"A": "met", "B": "met"}


def test_a_station_is_never_safer_than_its_voted_equipment():
    rows = book() + book(count=12, device="channel 1")
    given = settings({"thr_per_h": 1e-3}, channel_safe_share=0.5, diagnosis_h=1, beta=0.1)
    history = assessed(rows, given=given, stations=VOTED).stations[0].history
    part, whole = history.tmr.safety, history.mmi
    channel = 12 / (3 * 8760)  # common cause, and a second failure within two hours
    expected = 0.1 * channel + 2.7 * channel * 1.9 * channel * 2
    assert part.hazard_rate_per_h.value == pytest.approx(expected, rel=0.01)
    assert whole.hazard_rate_per_h.value - part.hazard_rate_per_h.value == pytest.approx(
        24 / 8760 / 999, rel=1e-3
    )
    assert whole.verdict.upper > part.verdict.upper
    assert whole.logs_alone.verdict.upper >= history.tmr.logs_alone.verdict.upper
    assert k_h_at(history, assumed_parameters(given.assumptions)) == pytest.approx(whole.k_h.value)


def test_only_declared_equipment_has_a_sil_and_a_what_if_is_never_met():
    rows = book("A") + book("A", 3, device="channel 1") + book("B")
    given = settings(channel_safe_share=0.9, diagnosis_h=1, beta=0.01)
    voted, plain = (s.history for s in assessed(rows, given=given, stations=VOTED).stations)
    assert 1e-7 < voted.tmr.safety.verdict.upper < 1e-6
    assert (voted.tmr.safety.verdict.sil, voted.mmi.verdict.sil) == (2, None)
    assert (plain.tmr.safety.verdict.withheld, plain.tmr.safety.verdict.sil) == (["what_if"], None)
    asked = [question("unread_file", None)]
    doubted = assessed(rows, given=given, stations=VOTED, questions=asked).stations[0].history
    assert doubted.tmr.safety.verdict.sil is None


@pytest.mark.parametrize(
    ("period", "draft_until", "expected"),
    [
        ("2025-11", None, ["no_return"]),
        ("2025Q4", None, "met"),
        ("2025Q4", "2025-10-09", ["no_return"]),
    ],
)
def test_a_month_or_a_draft_is_judged_on_its_own_days(period, draft_until, expected):
    rows = book()[:18] + at_hours([6800, 8100])  # on 11 October and 4 December
    results = assessed(rows, period=period, draft_until=draft_until, returns=[])
    assert withheld(results) == {"A": expected}
    assert results.stations[0].course[-1].outages == {"2025-11": 1, "2025Q4": 2}[period] * (
        not draft_until
    )


def test_every_reason_has_words_and_a_remedy():
    keys = {f"reason.{reason}" for reason in REASONS}
    keys |= {f"reason_remedy.{reason}" for reason in filter(needs_settling, REASONS)}
    assert keys <= set(catalogue("en"))


def test_no_warning_that_can_change_a_verdict_is_cut(example_results, capsys):
    slight = [notice("failure_trend", station=f"Slight {n}") for n in range(9)]
    grave = [notice("no_failure_records", station=f"Grave {n}") for n in range(12)]
    assert by_weight(slight + grave) == grave + slight
    say_headline(replace(example_results, notices=slight + grave), Path())
    told = capsys.readouterr().err
    assert all(warning.text in told for warning in grave)
    assert "Slight" not in told


def test_records_that_overlap_do_not_make_a_share_look_refuted():
    # One dangerous record in 101 is as the share says, although the hundred are one failure.
    rows = at_hours(range(100), 2, device="points 1") + at_hours([8000], **{"class": "dangerous"})
    results = assessed(rows, given=settings(failure_safe_share=0.99))
    assert "share_refuted" not in [one.reason for one in results.obstacles]
