"""Invented workspaces, each of which once gave wrong advice, through the stages."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from faultbook.report.compose import words_for
from faultbook.report.locale import Locale
from faultbook.report.short.devices import trend_sentence
from faultbook.results.wording import trend_text
from faultbook.settings.editing import record_settings
from faultbook.settings.loading import load_settings
from faultbook.stages import STAGES, run_stage
from faultbook.stages.report import assemble

CASES = Path(__file__).parents[1] / "data" / "findings"

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    def run_case(name, settings=None):
        root = shutil.copytree(CASES / name, tmp_path_factory.mktemp("case") / name)
        record_settings(root, {"statistics.bootstrap_samples": 19, **(settings or {})})
        for stage in list(STAGES)[:-1]:
            run_stage(stage, root)
        return assemble(root, load_settings(root))

    return run_case


def flagged(results):
    return [(d.station, d.device) for d in results.devices if d.flagged or d.repeats_flagged]


def effects(results):
    return [(action.effect, action.withheld) for action in results.actions]


def claim_of_make(results):
    return next(claim for claim in results.maintenance.claims if claim.group == "make")


def codes(results):
    return {notice.code for notice in results.notices}


def sentence(results, language="en"):
    words = replace(words_for(results), locale=Locale(language))
    return trend_sentence(words, results.network.trend)


def test_one_bad_unit_is_mended_and_its_make_is_not_blamed(run):
    results = run("one-bad-unit")
    claim = claim_of_make(results)
    assert (claim.status, claim.withheld) == ("not_shown", ["bad_units"])
    assert [(unit.device, unit.failures) for unit in claim.bad_units] == [("points 9", 90)]
    assert flagged(results) == [("Alder", "points 9")]
    assert [(task.station, task.device) for task in results.tasks] == [("Alder", "points 9")]


def test_painting_the_cover_does_not_take_the_credit_for_a_new_motor(run):
    motor, paint = effects(run("two-actions"))
    assert motor in (("fewer", []), ("not_shown", ["other_action"]))
    assert paint == ("not_shown", ["other_action"])


def test_a_new_number_is_no_cure_and_is_asked_about(run):
    results = run("renumbered-device")
    assert effects(results) == [("not_shown", ["renumbered"])]
    assert [(r.old, r.new) for r in results.maintenance.renumberings] == [
        ("points 9", "points 109")
    ]
    assert "maybe_renumbered" in codes(results)
    joined = run("renumbered-device", {"reading.device_aliases": {"points 109": "points 9"}})
    assert effects(joined) == [("not_shown", [])]
    assert "maybe_renumbered" not in codes(joined)


def test_summer_is_no_cure_for_a_winter_fault(run):
    assert effects(run("winter-fault")) == [("too_early", [])]


def test_faults_that_return_flag_no_device_and_praise_no_action(run):
    results = run("returning-faults")
    assert not any(device.flagged for device in results.devices)
    assert "fewer" not in [action.effect for action in results.actions]
    assert results.maintenance.scorecard.trailing_year.repeats.above_chance
    assert claim_of_make(results).dispersion > 1


def test_theft_is_asked_about_and_then_counts_against_no_device(run):
    results = run("theft")
    claim = claim_of_make(results)
    assert (claim.status, claim.withheld, claim.maybe_outside) == (
        "not_shown",
        ["outside_cause"],
        44,
    )
    assert {"blame_not_settled", "maybe_outside_cause"} <= codes(results)
    assert flagged(results) == results.tasks == []

    outside = dict.fromkeys(("кражба на кабел", "спряно външно захранване"), "външна причина")
    marked = run("theft", {"failures.sources": [{"codes": {"cause": outside}}]})
    claim = claim_of_make(marked)
    assert (claim.failures, claim.not_own) == (22, 44)
    assert claim.mtbf_h.value == pytest.approx(20 * 731 * 24 / 22, rel=1e-3)
    assert flagged(marked) == marked.tasks == []
    assert not {"blame_not_settled", "maybe_outside_cause"} & codes(marked)
    assert marked.stations[0].history.machine.down_h == results.stations[0].history.machine.down_h


@pytest.mark.parametrize("name", ["cured-still-flagged", "replaced-still-flagged"])
def test_a_device_that_is_sound_since_it_was_mended_gets_no_task(run, name):
    results = run(name)
    worst = max(results.devices, key=lambda device: device.trailing_year.failures)
    assert (worst.since_mended.day, worst.since_mended.failures) == ("2025-03-02", 0)
    assert flagged(results) == results.tasks == []


def test_a_book_that_begins_late_is_no_trend(run):
    results = run("late-book")
    birch = results.stations[1]
    assert (birch.analysis.failures.trend.direction, birch.attention) == ("none", [])
    assert birch.analysis.failures.comparison.expected == pytest.approx(7.5, abs=0.7)
    assert (results.network.trend.direction, results.network.trend.left_out) == ("none", ["Birch"])


def test_the_counts_of_a_trend_are_those_logged(run):
    results = run("scaled-rate")
    for text in filter(None, (sentence(results), trend_text(results.network.trend, "en"))):
        assert "24 outages at one station" in text
        assert "66 outages at 2 stations" in text
        assert "Like for like" in text
        assert "130" not in text
    assert "24 прекъсвания в една гара" in sentence(results, "bg")


def test_a_p_value_stands_beside_what_it_tests(run):
    results = run("p-of-another-test")
    assert results.network.trend.direction == "improving"
    # 332 outages in the nine years before are 37 a year.
    told = "The last twelve months had 11 outages, where the earlier years imply 37, which chance"
    assert sentence(results).startswith(told)
    assert told in trend_text(results.network.trend, "en")


def test_a_record_left_open_for_years_leaves_no_trend_to_tell(run):
    results = run("record-left-open")
    assert results.network.trend is None
    assert results.stations[0].analysis.failures.trend.direction == "not_tested"
    assert "worsening" not in results.stations[0].attention


def test_rising_errors_are_told_with_their_counts(run):
    results = run("errors-rising")
    errors = results.network.errors
    assert (errors.quarter.errors, errors.trailing_year.errors, errors.history.errors) == (
        30,
        38,
        47,
    )
    assert (errors.trend.direction, errors.trend.last_year.observed) == ("worsening", 38)
    assert "38 operator errors" in trend_text(errors.trend, "en", "errors")
    assert [(s.station, s.rise) for s in errors.stations if s.flagged] == [
        ("Alder", "worse_period")
    ]
    assert "errors_worsening" in results.stations[0].attention


def test_the_usual_rest_changes_no_risk_and_gives_no_hours(run):
    short, long = (
        [s.history.fatigue for s in run(name).stations] for name in ("rest-2h", "rest-48h")
    )
    assert [f.shift_risk.value for f in short] == pytest.approx([f.shift_risk.value for f in long])
    assert {fatigue.advice for fatigue in short + long} == {"assumed"}


def test_errors_with_a_floor_give_no_hours(run):
    results = run("fatigue-with-floor")
    recovery = results.network.recovery
    # From 12 hours of rest on, 44 errors fell in 1,733 shifts of 12 hours.
    assert recovery.floor_per_h == pytest.approx(44 / 1733 / 12, rel=0.15)
    assert recovery.nu_per_h is None or recovery.nu_per_h.lower < 0.42 < recovery.nu_per_h.upper
    assert {station.history.fatigue.advice for station in results.stations} == {"floor"}
