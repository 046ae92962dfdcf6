"""When hours of rest are advised, from a table of shifts to the report's sentence."""

import math
from dataclasses import replace as with_changes
from datetime import datetime, timedelta

import pytest
from msgspec.structs import replace

from faultbook.findings.operators import advise_on_rest
from faultbook.report.compose import words_for
from faultbook.report.directory import Directory
from faultbook.report.locale import Locale
from faultbook.report.short.rest import rest_blocks
from faultbook.settings.loading import load_settings
from faultbook.stages import STAGES, run_stage
from faultbook.stages.report import assemble
from tests.devices.workspaces import HEADER, evenly, table, written

pytestmark = pytest.mark.slow
NU = math.log(2) / 4


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """Errors halve with every four hours of rest. The 120 errors come in overlapping pairs."""
    starts = [
        datetime(2024, 1, 5, 8) + timedelta(days=12 * (i // 2), minutes=i % 2) for i in range(120)
    ]
    errors = [f"A,{start},{start + timedelta(minutes=5)},protective" for start in starts]
    shifts = [f"{rest_h},8,{1024 >> (rest_h - 8) // 4}" for rest_h in range(8, 44, 4)]
    root = written(
        tmp_path_factory.mktemp("rest"),
        table(HEADER, evenly("A", "points 1", 6)),
        errors=table("station,start,end,class", errors),
        shifts=table("rest_h,worked_h,errors", shifts),
        params={
            "statistics": {"bootstrap_samples": 19},
            "assumptions": {"error_safe_share": 0.99, "usual_rest_h": 12, "shift_h": 12},
            "targets": {"shift_risk": 2e-4},
        },
    )
    for stage in list(STAGES)[:-1]:
        run_stage(stage, root)
    return assemble(root, load_settings(root))


def test_hours_are_prescribed_from_a_fitted_nu_within_the_rests_observed(results):
    fatigue = results.stations[0].history.fatigue
    risk = 120 / (731 * 24) * 0.01 * 12
    assert (fatigue.status, fatigue.advice) == ("missed", "prescribed")
    assert fatigue.rest_h.value == pytest.approx(12 + math.log(risk / 2e-4) / NU, rel=0.01)
    for language, told in (("en", "how much rest would reach"), ("bg", "колко почивка е нужна")):
        words = with_changes(words_for(results), locale=Locale(language))
        paragraph, risks = rest_blocks(words, results, Directory(words, results))
        assert told in paragraph.text
        assert risks.rows[0][2].value == fatigue.rest_h.value


@pytest.mark.parametrize(
    ("of_table", "of_station", "advice"),
    [
        ({"nu_per_h": None}, {}, "assumed"),
        ({"rests_h": (8, 18)}, {}, "not_observed"),
        ({"rests_h": (14, 40)}, {}, "not_observed"),
        ({"floor_per_h": 0.01}, {}, "floor"),
        # A fifth at 8 hours is a third at 12, where the risk must fall to a quarter.
        ({"most_floor_share": 0.2}, {}, "floor"),
        ({}, {"status": "not_shown"}, "not_needed"),
    ],
)
def test_why_no_hours_are_prescribed(results, of_table, of_station, advice):
    fatigue = replace(results.stations[0].history.fatigue, **of_station)
    assert advise_on_rest(fatigue, replace(results.network.recovery, **of_table)) == advice


def test_the_trend_of_errors_counts_each_record(results):
    errors = results.network.errors
    assert errors.trend.first.outages + errors.trend.last.outages == errors.history.errors == 120
