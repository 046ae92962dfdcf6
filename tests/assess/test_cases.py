"""Small invented workspaces that once earned a wrong verdict, through the stages of a run.

Their assumptions are stated, so that each verdict is withheld for its own reason.
"""

from functools import cache
from pathlib import Path

import pytest
from msgspec.structs import replace
from scipy import stats

from faultbook.cli.headline import say_headline
from faultbook.results.wording import answer_text
from tests.assess.workspaces import run_case

pytestmark = pytest.mark.slow

DANGER_PER_FAILURE = 0.001 / 0.999
FIVE_YEARS_H = 1826 * 24


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    return cache(lambda name, **more: run_case(tmp_path_factory.mktemp("case"), name, **more))


@pytest.fixture
def printed(capsys):
    def of(results):
        capsys.readouterr()
        say_headline(results, Path())
        return capsys.readouterr().out

    return of


def histories(results):
    return {station.station: station.history for station in results.stations}


def answers(results, question):
    (answer,) = (one for one in results.answers if one.question == question)
    return {one.station: one for one in answer.stations}


def obstacles(results, reason):
    return [one for one in results.obstacles if one.reason == reason]


def test_slow_repairs_leave_the_hazard_rate_as_it_is(case):
    expected = 153 / 8760 * DANGER_PER_FAILURE + 1e-5 / 99
    found = histories(case("slow-repairs-met"))
    for history in found.values():
        assert history.machine.failures == 153
        assert history.mmi.hazard_rate_per_h.value == pytest.approx(expected, rel=2e-3)
        assert history.mmi.verdict.status == "missed"
    assert found["Slow"].machine.lambda_per_h.events == found["Slow"].machine.outages == 51


def test_a_refuted_share_leaves_no_station_met(case, printed):
    results = case("share-refuted")
    found = answers(results, "safety")
    assert {one.status for one in found.values()} == {"not_shown"}
    assert found["Halt G"].withheld == ["share_refuted"]
    (obstacle,) = obstacles(results, "share_refuted")
    test, share = stats.binomtest(6, 206, 0.001, "greater"), obstacle.refutation.dangerous_share
    assert obstacle.refutation.p_value == pytest.approx(test.pvalue)
    clopper_pearson = stats.beta.ppf(0.05, 6, 201), stats.beta.ppf(0.95, 7, 200)
    assert (share.lower, share.upper) == pytest.approx(clopper_pearson)
    assert "0.013 to 0.057" in printed(results)
    assert answers(results, "availability")["Halt G"].status == "met"


def test_a_missing_book_is_not_met(case):
    results = case("missing-book-met")
    for question in ("safety", "availability"):
        found = answers(results, question)
        assert found["Birch"].withheld == ["no_return", "unconfirmed_time"]
        assert "unconfirmed_time" in found["Willow"].withheld
    birch = next(station for station in results.stations if station.station == "Birch")
    assert birch.history.mmi.verdict.sil is birch.history.tmr.safety.verdict.sil is None
    assert {shot.status for shot in (*birch.course, birch.previous)} == {"not_shown"}
    assert birch.quarter.mmi.availability_verdict.status == "not_shown"


def test_returns_settle_both_missing_books(case, printed):
    returns = (",2021-01-01,2025-12-31,complete", "Willow,2021-01-01,2024-12-31,missing")
    results = case("missing-book-met", returns=returns)
    willow = histories(results)["Willow"]
    assert willow.machine.up_h + willow.machine.down_h == 8760
    # Of its 140 rows, five begin while the same points are still down.
    expected = 135 / 8760 * DANGER_PER_FAILURE
    assert willow.mmi.hazard_rate_per_h.value == pytest.approx(expected, rel=1e-3)
    found = answers(results, "safety")
    assert [one.status for one in found.values()] == ["met", "met", "missed"]
    assert results.obstacles == []
    assert [one.nil_return for one in results.coverage] == [True, True, False]
    assert "declared missing from 2021-01-01 to 2024-12-31" in printed(results)


def test_a_book_that_stops_is_told_with_its_last_day(case, printed):
    results = case("book-stops-in-march")
    assert "no_return" in answers(results, "availability")["Ню"].withheld
    (obstacle,) = obstacles(results, "no_return")
    assert (obstacle.first_day, obstacle.last_day) == ("2025-07-01", "2025-09-30")
    assert obstacle.withholds == ["safety", "availability"]
    assert "Ню stops on 2025-03-24" in printed(results)


def test_a_quarter_that_misses_is_named_in_the_answer(case):
    results = case("quarter-missed-page-yes")
    for answer in results.answers:
        (rowan,) = answer.stations
        assert (answer.status, rowan.withheld) == ("not_shown", ["recent"])
        assert [one.reading for one in rowan.dissent] == ["period"]
        assert "Rowan (missed in the period alone)" in answer_text(answer, "en")
    assert results.network.trend.direction == "worsening"
    assert results.answers[0].stations[0].dissent[0].value == pytest.approx(2.5e-5, rel=0.02)


def test_a_false_clear_and_an_unread_book_are_named(case, printed):
    results = case("warnings-off-first-page", returns=(",2025-01-01,2025-03-31,complete",))
    assert answers(results, "safety")["Кси"].withheld == ["open_question"]
    text = printed(results)
    assert "raw/failures/ksi.csv, row 3" in text
    assert "raw/Книга Омикрон.csv" in text


def test_a_model_that_misses_is_named_in_the_one_answer(case):
    results = case("met-and-missed", returns=(",2025-01-01,2025-03-31,complete",))
    mmi = histories(results)["Пи"].mmi
    assert (mmi.coupled.verdict.status, mmi.verdict.withheld) == ("missed", ["other_model"])
    assert "not proven at Пи (missed in the coupled model)" in answer_text(results.answers[0], "en")


@pytest.mark.parametrize(
    ("stated", "reasons"),
    [(True, ["unknown_down_time"]), (False, ["unknown_down_time", "default_assumption"])],
)
def test_with_no_ends_the_down_time_is_not_known(case, printed, stated, reasons):
    results = case("no-ends", stated=stated)
    elm = answers(results, "availability")["Elm"]
    assert (elm.status, elm.value, elm.withheld) == ("not_shown", None, reasons)
    assert histories(results)["Elm"].machine.down_time == "not_known"
    assert results.network.course[0].down_time == "not_known"
    assert "not known" in printed(results)


def test_outages_known_to_the_day_count_with_their_ends(case):
    history = histories(case("date-only-mu"))["Maple"]
    # Twenty outages of two to four days, and three timed ones of 6 h in all.
    mu, k_am = history.machine.mu_per_h, history.mmi.k_am
    least_h, most_h = 20 * 48 + 6, 20 * 96 + 6
    assert (mu.value, mu.exposure_range_h) == (23 / (20 * 72 + 6), (least_h, most_h))
    lowest, highest = 1 - most_h / FIVE_YEARS_H, 1 - least_h / FIVE_YEARS_H
    assert k_am.lower < lowest < k_am.value < highest < k_am.upper
    assert history.mmi.availability_verdict.status == "not_shown"


def test_one_extreme_station_among_six_is_flagged(case):
    results = case("outlier-unflagged")
    flagged = [one.station for one in results.stations if "high_rate" in one.attention]
    assert flagged == ["Oak"]
    assert (
        max(results.network.funnel.outer.upper)
        < histories(results)["Oak"].machine.lambda_per_h.lower
    )


def test_episodes_widen_the_interval(case):
    # Its twenty quarterly counts have a variance of 3.7 times their mean.
    allowance = (stats.t.ppf(0.95, 19) / stats.norm.ppf(0.95)) ** 2
    rate = histories(case("episodes-narrow-interval"))["Aspen"].machine.lambda_per_h
    assert rate.dispersion == pytest.approx(3.71 * allowance, rel=0.03)


def test_heaped_repairs_are_named(case):
    (warning,) = (one for one in case("heaped-repairs").notices if one.code == "heaped_repairs")
    assert (warning.station, warning.args) == ("Holly", {"minutes": 60, "percent": 40})


def test_a_worsening_network_is_said_in_words_with_its_logged_counts(example_results, printed):
    network = example_results.network
    years = [quarter.outages for quarter in network.course]
    first, last = sum(years[:4]), sum(years[-4:])
    trend = replace(network.trend, direction="worsening", doubt=None, last_year=None)
    text = printed(replace(example_results, network=replace(network, trend=trend)))
    assert (
        f"getting worse. The logs hold {first} outages in the twelve months to 2021-12-31" in text
    )
    assert f"and {last} outages in the last twelve" in text


def test_a_default_share_withholds_safety_and_leaves_availability(case):
    by_default, stated = case("heaped-repairs", stated=False), case("heaped-repairs")
    assert answers(by_default, "safety")["Holly"].withheld == ["default_assumption"]
    assert answers(by_default, "availability")["Holly"].status == "met"
    names = ["failure_safe_share", "error_safe_share", "protective_error_rate_per_h"]
    assert [one.assumption for one in by_default.obstacles] == names
    safety, availability = stated.answers
    assert (safety.status, safety.rests_on, availability.rests_on) == ("met", names, [])
    assert "Yes, if the stated assumptions hold" in answer_text(safety, "en")
    assert answer_text(availability, "en").endswith("Yes: met at Holly.")
