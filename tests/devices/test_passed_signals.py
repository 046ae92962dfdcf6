"""Signals passed at danger. The sentences are invented and model-labelled."""

import pytest

from faultbook.ingest.records.labels import passed_signal


@pytest.mark.parametrize(
    ("text", "spad"),
    [
        ("SPAD at the home signal", "unstated"),
        ("Signal passed at danger, without passing the danger point", "short_of_danger_point"),
        ("signal passed at danger when passing the danger point", "past_danger_point"),
        ("подминат затворен сигнал, с преминаване на опасната точка", "past_danger_point"),
        (
            "подминаване на затворен сигнал без подминаване на опасната точка",
            "short_of_danger_point",
        ),
        ("Проезд запрещающего сигнала", "unstated"),
        ("проїзд заборонного сигналу", "unstated"),
        ("near SPAD: the driver stopped in time", None),
        ("влакът не е подминал затворения сигнал", None),
        ("преждевременно затворен изходен сигнал", None),
    ],
)
def test_signals_passed_at_danger(text, spad):
    assert passed_signal(text) == spad
