"""What holds for every book, however untidy."""

import msgspec
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from scipy.stats import chi2

from faultbook.results.findings import Findings
from faultbook.results.fitted import Fitted
from faultbook.settings.params import Settings
from tests.fit.books import concluded, fitted, record

# Each example is several whole fits, so shrinking a failure would take minutes.
FEW = settings(max_examples=20, phases=[Phase.generate])
CUTOFF = pd.Timestamp("2025-04-01")
SETTINGS = {
    "samples": 19,
    "shift_starts": [7, 19],
    "stations": {
        "A": {"voted": {"name": "computer", "devices": ["channel"]}},
        "B": {"out_of_service": [{"start": "2025-03-27 12:00", "end": "2025-03-28"}]},
    },
}
TARGETS = Settings(timezone="UTC", targets={"thr_per_h": 0.01, "availability": 0.5})
REGISTER = [{"station": "A", "interlocking": "relay"}, {"station": "B", "interlocking": "computer"}]


@st.composite
def rows(draw, earliest_h=-170, latest_h=-1, stations=("A", "B", "C"), step_min=30):
    minutes = 60 * draw(st.integers(earliest_h, latest_h)) + step_min * draw(st.integers(0, 1))
    start = CUTOFF + pd.Timedelta(minutes=minutes)
    start_day, end_day, from_duration = (draw(st.integers(0, 4)) == 4 for _ in range(3))
    start = start.normalize() if start_day else start
    end = start + pd.Timedelta(hours=draw(st.sampled_from([1, 0, 3, 30, 70])))
    kind = draw(st.sampled_from(["ended", "ended", "ended", "blank", "open"]))
    return record(
        str(start)[: 10 if start_day else 16],
        str(end)[: 10 if end_day and not from_duration else 16] if kind == "ended" else None,
        draw(st.sampled_from(stations)),
        open=kind == "open",
        from_duration=from_duration and kind == "ended",
        arrived=str(start + pd.Timedelta(hours=1)),
        device=draw(st.sampled_from([None, "channel 1", "channel 2"])),
        **{"class": draw(st.sampled_from(["protective", "dangerous"]))},
    )


def as_written_at_the_cutoff(row):
    later = row["end"] and pd.Timestamp(row["end"]) + pd.Timedelta(row["end_day_only"] * 1) > CUTOFF
    if later:
        row = row | {"end": None, "open": True, "end_day_only": False, "from_duration": False}
    return row | {"arrived": None} if pd.Timestamp(row["arrived"]) > CUTOFF else row


books = st.lists(rows(), max_size=10)
sequels = st.lists(rows(0, 50, ("A", "c", "D"), step_min=7), min_size=1, max_size=3)


@FEW
@given(books, books, sequels, sequels)
def test_nothing_after_the_period_changes_it(failures, errors, more_failures, more_errors):
    shifts = [{"date": "2025-03-31", "rest_h": 1, "worked_h": 8, "errors": 9}]
    then = fitted(
        [as_written_at_the_cutoff(row) for row in failures],
        [as_written_at_the_cutoff(row) for row in errors],
        register=REGISTER,
        shifts=shifts,
        **SETTINGS,
    )
    now = fitted(
        failures + more_failures,
        errors + more_errors,
        register=[*REGISTER, {"station": "E", "since": "2025-04-01"}],
        shifts=[*shifts, shifts[0] | {"date": "2025-04-01"}],
        **SETTINGS,
    )
    assert [place.after for place in now.placements] == [len(more_failures), len(more_errors)]
    placements = [msgspec.structs.replace(place, after=0) for place in now.placements]
    balances = [
        msgspec.structs.replace(one, received=one.received - one.later, later=0, later_dangerous=0)
        for one in now.balances
    ]
    unmoved = {"known": then.known, "placements": placements, "balances": balances}
    assert msgspec.structs.replace(now, **unmoved) == then
    assert "E" in now.known


@pytest.mark.slow
@FEW
@given(st.lists(rows(-170, 100), max_size=14), st.lists(rows(-170, 100), max_size=6))
def test_the_figures_agree_with_each_other(failures, errors):
    common = {"register": REGISTER, "since": "2025-03-26", **SETTINGS}
    result = fitted(failures, errors, period="2025Q2", **common)
    assert msgspec.json.decode(msgspec.json.encode(result), type=Fitted) == result  # no NaN
    assessed = concluded(result, TARGETS)
    assert msgspec.json.decode(msgspec.json.encode(assessed), type=Findings) == assessed
    for answer in assessed.answers:
        explained = {one.reason for one in assessed.obstacles if answer.question in one.withholds}
        assert explained == {reason for one in answer.stations for reason in one.withheld}
    for place, log in zip(result.placements, (failures, errors), strict=True):
        assert place.in_history + place.before + place.after + place.out_of_service == len(log)
    earlier = {s.station: s.history for s in fitted(failures, errors, **common).stations}
    for station in result.stations:
        for side in ("machine", "operator"):
            history = getattr(station.history, side)
            course = [getattr(window, side) for window in station.course]
            for name in ("records", "outages", "dangerous", "ended"):
                assert sum(getattr(part, name) for part in course) == getattr(history, name)
            if station.station in earlier:
                then, previous = (
                    getattr(w, side) for w in (earlier[station.station], station.previous)
                )
                assert (then.outages, then.ended, then.down_h) == (
                    previous.outages,
                    previous.ended,
                    previous.down_h,
                )
            for process in (history, *course):
                for rate in filter(None, (process.lambda_per_h, process.mu_per_h)):
                    least_h, _ = rate.exposure_range_h or (rate.exposure_h, None)
                    count, hours = rate.events / rate.dispersion, least_h / rate.dispersion
                    assert rate.lower <= rate.value == rate.events / rate.exposure_h
                    assert chi2.cdf(2 * hours * rate.upper, 2 * count + 2) == pytest.approx(0.95)
