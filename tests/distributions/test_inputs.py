"""What users of other programs bring: marks, lengths as hours and minutes, groups and books."""

import json
from datetime import timedelta
from math import log

import numpy as np
import pandas as pd
import pytest
from statsmodels.duration.survfunc import survdiff

from faultbook import fit_durations
from faultbook.workspace.durations_file import Durations


@pytest.fixture
def exact(fit):
    """The study of a table of exact times as JSON, and what the command said besides."""

    def run(text, *words):
        status, out, err = fit(text, *words, "--resolution", "0", "--json")
        assert status == 0, err
        return json.loads(out), err

    return run


def mean(study):
    return study["families"]["exponential"]["mean"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "words", "expected"),
    [
        ("all-F", "--event state", 288),
        ("all-F", "--censored state", 288),
        ("statistica-codes", "--censored Cens", 218 / 3),
        ("statistica-codes", "--event Cens", 218 / 3),
        ("statistica-codes", "", 218 / 3),
        ("minitab-codes", "--censored C", 218 / 3),
        ("minitab-codes", "", 218 / 3),
    ],
)
def test_marks_in_words_mean_the_same_under_any_option(exact, data, name, words, expected):
    study, said = exact((data / f"durations/{name}.csv").read_text("utf-8"), *words.split())
    assert mean(study) == pytest.approx(expected)
    assert 'was taken as "ended"' in said
    assert "these results are wrong" not in said


@pytest.mark.parametrize("marks", ["T F", "TRUE FALSE", "отказ цензуриран", "Failed S"])
def test_other_pairs_of_marks(exact, marks):
    ended, running = marks.split()
    assert mean(exact(f"h;e\n3;{ended}\n5;{running}\n", "--event", "e")[0]) == pytest.approx(8)


def test_an_unknown_mark_is_refused(fit):
    status, _, err = fit("h;e\n3;F\n5;X\n", "--event", "e")
    assert (status, 'row 3, column e, value "X"' in err) == (1, True)


def test_a_star_is_an_open_bound(exact, data):
    text = (data / "durations/minitab-arbitrary.csv").read_text("utf-8")
    study, _ = exact(text, "--column", "start", "--upper", "end", "--count", "freq")
    # 14 fail in the 34 + 32 + 27 spans of 100 that units begin.
    assert mean(study) == pytest.approx(-100 / log(1 - 14 / 93))


def test_cells_of_hours_and_minutes(data, exact):
    durations = Durations.read(data / "durations/hmm.xlsx", None, {})
    minutes = durations.columns["durations"].values * 60
    assert minutes == pytest.approx([25, 70, 40, 125, 15, 55, 30, 35])
    study, said = exact("repair\n0:30\n26:15\n1:15\n")
    assert (mean(study), "given in hours" in said) == (pytest.approx(28 / 3), True)


def test_a_time_of_day_is_not_taken_for_the_durations(exact):
    assert mean(exact("at;min\n08:30;4\n09:15;8\n")[0]) == pytest.approx(6)


@pytest.mark.slow
def test_timedeltas_are_taken_in_hours():
    minutes = [30, 90, 45, 600, 15]
    series = pd.Series(pd.to_timedelta(minutes, "min"))
    plain = fit_durations(np.array(minutes) / 60, resolution=0.25, at=[2])
    assert fit_durations(series, resolution=pd.Timedelta("15min"), at=timedelta(hours=2)) == plain
    assert fit_durations(series, upper=series.where(series < series.max())).censored == 1


GROUPS = {"A": [3, 5, 9, 14, 20, 22], "Б/..": [18, 40, 55, 71, 90, 130]}
BY_MAKE = "make;h\n" + "".join(f"{make};{t}\n" for make, own in GROUPS.items() for t in own)


def test_groups_are_fitted_and_compared(exact):
    found, _ = exact(BY_MAKE, "--by", "make")
    means = {name: mean(study) for name, study in found["groups"].items()}
    assert means == pytest.approx({name: np.mean(own) for name, own in GROUPS.items()})
    log_rank, ratio = found["tests"]
    theirs = survdiff(np.ravel(list(GROUPS.values())), np.ones(12), np.repeat([0, 1], 6))
    assert (log_rank["statistic"], log_rank["p_value"]) == pytest.approx(theirs)
    parts = [*GROUPS.values(), np.ravel(list(GROUPS.values()))]
    a, b, both = (fit_durations(x, resolution=0).families[ratio["family"]] for x in parts)
    gain = a.log_likelihood + b.log_likelihood - both.log_likelihood
    assert ratio["statistic"] == pytest.approx(2 * gain)


@pytest.mark.slow
def test_each_groups_figures_stay_within_the_folder(fit, tmp_path):
    status, out, _ = fit(BY_MAKE, "--by", "make", "--figures", "f")
    assert (status, "The groups differ" in out) == (0, True)
    assert sorted(path.name for path in (tmp_path / "f").iterdir()) == ["1-A", "2-Б", "groups.svg"]


def test_a_row_with_no_group_is_refused(fit):
    status, _, err = fit(BY_MAKE + ";7\n", "--by", "make")
    assert (status, "row 14, column make" in err) == (1, True)


BOOK = """station,start,end,delay
Алфа,2025-01-05 08:00,2025-01-05 09:00,12
Алфа,2025-01-05 08:30,2025-01-05 10:00,0
Алфа,2025-01-06 10:00,2025-01-06 13:00,7
Алфа,2025-01-08 13:00,2025-01-08 14:00,45
"""


def test_a_failure_book_offers_its_own_times_and_not_its_delays(fit, exact):
    status, _, err = fit(BOOK)
    assert (status, "--times repair or --times up" in err) == (1, True)
    repairs, ups = (exact(BOOK, "--times", kind)[0]["groups"]["Алфа"] for kind in ("repair", "up"))
    assert (repairs["events"], mean(repairs)) == (3, pytest.approx(2))
    assert (ups["events"], mean(ups)) == (2, pytest.approx(36, rel=1e-4))
    assert mean(exact(BOOK, "--column", "delay")[0]) == pytest.approx(16)


def test_a_book_with_no_station_column_is_one_station(exact):
    book = BOOK.replace("station,", "").replace("Алфа,", "")
    assert mean(exact(book, "--times", "repair")[0]["groups"]["книга"]) == pytest.approx(2)


def test_marks_are_found_beside_a_missing_row(exact):
    assert mean(exact("h;c\n3;F\n5;C\n*;*\n")[0]) == pytest.approx(8)


@pytest.mark.slow
@pytest.mark.parametrize(("rounded", "to_whole"), [("nearest", np.round), ("down", np.floor)])
@pytest.mark.parametrize("longer", [1, 2])
def test_groups_differ_by_their_durations_and_not_by_their_rounding(fit, rounded, to_whole, longer):
    true = -30 * np.log((np.arange(200) + 0.5) / 200)
    groups = {"fine": to_whole(true), "coarse": to_whole(longer * true / 60) * 60}
    text = "g;min\n" + "".join(f"{name};{t:g}\n" for name, own in groups.items() for t in own)
    _, out, _ = fit(text, "--by", "g", "--rounded", rounded, "--json")
    (test,) = json.loads(out)["tests"]
    assert test["p_value"] > 0.5 if longer == 1 else test["p_value"] < 1e-6


@pytest.mark.slow
def test_groups_are_not_compared_within_a_rejected_distribution(fit):
    # One distribution, with wear. The old units fail sooner, and one group has no shape of its own.
    shares = (np.arange(60) + 0.5) / 60
    rows = [("new", 0, t) for t in (-np.log(shares)) ** 0.25]
    rows += [("old", 1, t) for t in (1 - np.log(shares)) ** 0.25] + [("lone", 0, 0.9)]
    text = "g;entry;age\n" + "".join(f"{g};{entry};{t:.6f}\n" for g, entry, t in rows)
    status, out, _ = fit(text, "--by", "g", "--entry", "entry", "--resolution", "0")
    assert (status, "The groups differ" in out) == (0, False)


def test_a_fleets_hours_are_written_in_full(fit):
    _, out, _ = fit("h;e\n100000;1\n140000;0\n", "--event", "e", "--resolution", "0")
    assert ("240000" in out, "e+0" in out) == (True, False)


@pytest.mark.slow
def test_series_with_the_same_labels_are_paired_by_them():
    table = pd.DataFrame({"hours": [1, 10], "units": [3, 1]}, index=["a", "b"])
    study = fit_durations(table["hours"], count=table["units"].sort_values(), resolution=0)
    assert study.families["exponential"].parameters["rate"] == pytest.approx(4 / 13)
