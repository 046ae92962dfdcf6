import json
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.distributions.studies import NAMES, invented
from tests.driving import call

BOOK = "стрелка;минути;край\nа;10;1\nб;25;1\nв;5;1\nг;60;0\nд;15;1\nе;35;1\n"


def test_json(fit):
    status, out, _ = fit(BOOK, "--event", "край", "--resolution", "0", "--json")
    families = json.loads(out)["families"]
    assert (status, tuple(families)) == (0, NAMES)
    assert families["exponential"]["parameters"] == pytest.approx({"rate": 5 / 150})
    assert set(families["weibull"]["parameters"]) == {"shape", "scale"}
    assert all(f["status"] == "ok" and 0 < f["p_value"] <= 1 for f in families.values())


def test_the_table_says_what_was_assumed_and_fits_the_window(fit):
    status, out, _ = fit(BOOK, "--column", "минути")
    assert status == 0
    assert "all taken as ended" in out
    assert "rounded to the nearest 5, judging by the values" in out
    assert "Too few to tell" in out
    assert max(map(len, out.splitlines())) <= 80


def test_no_estimate_is_an_answer(fit):
    status, out, _ = fit("h,e\n3,0\n4,0\n", "--event", "e")
    assert status == 0
    assert "no duration has ended (all_censored)" in out


def test_an_exact_zero_is_explained(fit):
    assert "No distribution gives an exact 0" in fit("h\n0\n3\n4\n9\n", "--resolution", "0")[1]


def test_bad_values_are_refused_with_their_rows(fit):
    status, out, err = fit(BOOK.replace("25", "-25").replace("60;0", "60;2"), "--event", "край")
    assert (status, out) == (1, "")
    assert 'книга.csv, row 3, column минути, value "-25"' in err
    assert 'книга.csv, row 5, column край, value "2"' in err


def test_one_column_cannot_be_both(fit):
    assert fit(BOOK, "--column", "край", "--event", "край")[0] == 1


@pytest.mark.parametrize("value", ["-1", "nan", "inf", "five"])
def test_a_bad_resolution_is_wrong_usage(fit, value):
    assert fit(BOOK, "--column", "минути", "--resolution", value)[0] == 2


@pytest.mark.slow
def test_figures_keep_the_columns_name_as_text(fit, tmp_path):
    status, out, _ = fit("a<b>&\n10\n25\n5\n60\n15\n", "--figures", "фигури", "--json")
    assert (status, json.loads(out)["n"]) == (0, 5)
    for name in ("histogram", "survival", "probability-plot"):
        assert "a<b>&" in "".join(
            ElementTree.parse(tmp_path / f"фигури/{name}.svg").getroot().itertext()
        )


@pytest.mark.slow
def test_the_bytes_do_not_depend_on_the_threads(tmp_path):
    file = tmp_path / "times.csv"
    times = invented(1, n=20_000, resolution=0.01, censored=False).time
    file.write_text("h\n" + "\n".join(f"{t:.2f}" for t in times), encoding="utf-8")
    names = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS")
    one, two = (
        call("faultbook", "fit", file, "--json", env=dict.fromkeys(names, count)).stdout
        for count in "12"
    )
    assert one == two
    assert json.loads(one)["resolution"] == 0.01


@pytest.mark.slow
def test_the_manuals_command(fit, tmp_path):
    def block(language):
        text = (Path(__file__).parents[2] / "docs" / "laws.md").read_text(encoding="utf-8")
        return text.partition(f"```{language}\n")[2].partition("```")[0]

    status, out, _ = fit(block("csv"), *block("sh").split()[3:])
    assert status == 0
    assert "9 durations, 8 ended, 1 censored" in out
    assert len(list((tmp_path / "figures").iterdir())) == 3 + len(NAMES)
