"""The figures of one model: for `faultbook model --figures`, the workbench and `plot`."""

import math
from importlib.resources import files

import numpy as np
import pytest
from typer.testing import CliRunner

from faultbook.cli import app
from faultbook.solving.api import solve_inputs
from faultbook.solving.drawings import model_drawings
from tests.figures.gallery import MMI, TMR
from tests.figures.reading import Chart, number, words_in

pytestmark = pytest.mark.slow

FATIGUE = {"error_rate": 1e-4, "recovery_rate": 0.5, "shift_h": 12, "allowed_risk": 1e-6}
ERGATIC = {"staff": 5, "error_rate": 0.01, "shift_h": 6, "repair_rate": 0.4}


def chart(model, inputs, name):
    return Chart(model_drawings(solve_inputs(model, inputs))[name])


def written(folder, *arguments):
    done = CliRunner().invoke(app, ["model", *arguments, "--figures", str(folder)])
    assert done.exit_code == 0, done.output
    return {path.stem: words_in(path.read_bytes()) for path in folder.iterdir()}


def boxes_of(drawn):
    """Return the number under each name in bold."""
    texts = drawn.ax.texts
    bold = [place for place, text in enumerate(texts) if text.get_fontweight() == "bold"]
    return [number(texts[place + 1].get_text()) for place in bold]


def test_the_rest_needed_is_drawn_for_the_papers_three_recovery_rates():
    drawn = chart("fatigue", FATIGUE, "rest-by-error-rate")
    assert list(drawn.legend) == ["0.31", "0.42", "0.88"]
    rates, rests = np.array(drawn.points("0.42")).T
    assert (rates[0], rates[-1]) == pytest.approx((1e-6, 0.1))
    assert rests == pytest.approx(np.log(12 * rates / -math.log1p(-1e-6)) / 0.42)


def test_the_fallback_risk_is_drawn_over_the_papers_ranges():
    hours, risks = np.array(chart("ergatic", ERGATIC, "q-by-time-and-staff").points("20")).T
    assert (hours[0], hours[-1]) == (1, 12)
    assert risks == pytest.approx(1 - np.exp(-20 * 0.01 * hours))
    staff, risks = np.array(chart("ergatic", ERGATIC, "q-by-staff-and-error-rate").points("0.01")).T
    assert risks == pytest.approx(1 - np.exp(-staff * 0.01 * 6))


def test_the_voting_graph_has_the_chains_steady_state():
    # With N = μ/λ = 100, the states stand as N², 3N and 6.
    drawn = chart("tmr", TMR | {"beta": 0}, "states")
    assert boxes_of(drawn) == pytest.approx(np.array([10_000, 300, 6]) / 10_306, rel=2e-3)


@pytest.mark.parametrize("model", ["mmi", "mmi-coupled"])
def test_the_hazardous_states_of_nine_add_up_to_k_h(model):
    uncoupled = {"stress_factor": 1, "interlocked_safe_share": 0.99} if "-" in model else {}
    shares = np.reshape(boxes_of(chart(model, MMI | uncoupled, "states")), (3, 3))
    assert shares[0, 0] == pytest.approx(0.9815, abs=1e-3)
    assert shares[2].sum() + shares[:2, 2].sum() == pytest.approx(1.10e-4, rel=0.01)


def test_a_sweep_of_two_inputs_gives_a_curve_for_each_value_of_the_shorter():
    inputs = TMR | {"diagnosis_h": np.array([[8.0], [1], [3]]), "repair_h": np.array([2.0, 4])}
    drawn = chart("tmr", inputs | {"beta": 0}, "k_h")
    hours, k_h = np.array(drawn.points("4")).T
    n = 1000 / (hours + 4)
    assert list(drawn.legend) == ["2", "4"] and hours.tolist() == [1, 3, 8]
    assert k_h == pytest.approx(6 / (n**2 + 3 * n + 6))


def test_curves_and_values_that_are_left_out_are_told():
    inputs = TMR | {"channel_rate": np.linspace(0, 1e-3, 12), "repair_h": np.c_[1:10]}
    drawn = Chart(model_drawings(solve_inputs("tmr", inputs), ["mttf_h"])["mttf_h"])
    assert drawn.description.notes[1:] == [
        "6 of the 9 curves are drawn.",
        "Infinite values are left out.",
    ]


def test_the_command_writes_the_papers_figures_or_a_sweeps(tmp_path):
    flags = ["tmr", "--channel-rate", "1e-3", "--repair-h", "2", "--diagnosis-h", "8"]
    papers = {"states", "q-by-time", "hazard-by-diagnosis", "k_h-by-diagnosis"}
    assert set(written(tmp_path / "one", *flags)) == papers
    swept = written(tmp_path / "two", *flags, "24", "--show", "mttf_h")
    assert set(swept) == {"states", "mttf_h"}
    assert "Td, h: 8" in " ".join(swept["states"])


def test_a_flow_graph_is_drawn_with_every_node_and_arc(tmp_path):
    file = files("faultbook.workspace") / "example/graphs/damaged-track.yaml"
    drawn = written(tmp_path, "flow", str(file))
    assert set(drawn) == {"graph-1", "q-by-time", "measures"}
    assert {*map(str, range(2, 12)), "Crash", "0.9999", "1×10⁻⁴", "1×10⁻⁸"} <= set(drawn["graph-1"])
    assert [drawn["graph-1"].count(chance) for chance in ("0.1", "0.9", "1")] == [3, 3, 4]
