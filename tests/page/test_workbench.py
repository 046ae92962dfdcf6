"""The workbench: its numbers, its downloads, its guards, and the same in a browser."""

import io
import math
import shutil
from urllib.parse import urlencode

import numpy as np
import openpyxl
import pytest
from playwright.sync_api import expect

from faultbook import init_workspace, solve_model
from faultbook.conventions import layout
from faultbook.page.workbench.starting_values import starting_values
from faultbook.results.storage import save
from faultbook.settings.editing import record_settings
from faultbook.solving.model_table import MODELS
from faultbook.stages import STAGES, run_stage
from faultbook.workspace.type_studies import study_device_type
from tests.driving import contents
from tests.figures.reading import number, words_in
from tests.page.conftest import shown
from tests.page.serving import serving
from tests.page.test_browser import visiting

pytestmark = pytest.mark.slow

HOURS = "hours;ended\n3;1\n5;1\n7;1\n18,5;1\n43;1\n85;0\n"  # 5 failures in 161.5 hours
TMR = {"model": "tmr", "channel_rate": "1e-3", "diagnosis_h": "8", "repair_h": "2"}


@pytest.fixture
def analyst(user, example_workspace, example_results):
    """The user, in the example after a run. Nothing that follows may change the workspace."""
    root = shutil.copytree(example_workspace, user.root.with_name("example"))
    (root / layout.REPORT).mkdir(exist_ok=True)
    save(example_results, root / layout.RESULTS)
    user.site.folder = root
    before = contents(root)
    yield user
    assert contents(root) == before


def row_of(screen, start):
    rows = ([cell.text_content() for cell in row] for row in screen.tree.iter("tr"))
    return next(row for row in rows if " ".join(row).startswith(start))


def get(user, path, **query):
    return shown(user.client, user.client.get(f"{path}?{urlencode(query)}"))


def read_as(user, screen, **fields):
    (form,) = [form for form in screen.tree.forms if "ticket" in form.inputs]
    return get(user, form.action, **dict(form.form_values()) | fields)


def download(user, screen, name):
    (link,) = [a for a in screen.tree.iter("a") if a.get("href").endswith(f"download={name}")]
    answer = user.client.get(link.get("href"))
    assert answer.headers["Content-Disposition"] == f"attachment; filename={name}"
    return answer.data


def test_a_pasted_table_is_fitted_once_its_columns_are_named(user):
    before = contents(user.root)
    asked = user.open("/workbench").submit("pasted", {"pasted": HOURS})
    assert asked.status == 422 and "several columns" in asked.text and "--" not in asked.text
    unmarked = read_as(user, asked, column="hours")
    assert "taken as ended" in unmarked.text and 'not read: "ended"' in unmarked.text
    fitted = read_as(user, asked, column="hours", marks="ended", resolution="0")
    assert number(row_of(fitted, "exponential rate")[2]) == pytest.approx(5 / 161.5, rel=1e-3)
    book = openpyxl.load_workbook(io.BytesIO(download(user, fitted, "tables.xlsx")))
    rate = next(row[2] for row in book["Parameters"].values if row[0] == "exponential")
    assert rate == pytest.approx(5 / 161.5, rel=1e-12)
    assert "n = 6; censored: 1" in words_in(download(user, fitted, "survival.svg"))
    assert contents(user.root) == before


def test_a_dropped_files_words_stay_text_and_its_bad_cell_is_named(user):
    def drop(name, content):
        file = (io.BytesIO(content.encode()), name)
        return user.open("/workbench").submit('type="file"', {"file": file})

    header = "<img src=x> $K_h$"
    fitted = drop("a.csv", f"{header}\n1\n2\n4\n9\n")
    assert fitted.tree.find(".//main//img") is None and header in fitted.text
    refused = drop("b.csv", "hours\n1\n-2\n4\n")
    assert refused.status == 422 and "b.csv, row 3" in refused.text
    assert drop("../c.csv", "1\n2\n").status == 422


@pytest.mark.parametrize(
    "path",
    [
        "/workbench?ticket=..",
        "/workbench?ticket=../north",
        "/workbench/models?model=flow:../params.yaml",
        "/workbench/models?station=Nowhere",
        "/workbench/models?download=../params.yaml",
    ],
)
def test_an_address_cannot_name_a_file(user, path):
    assert user.client.get(path).status_code == 404


def test_a_column_is_refused_without_the_forms_token(user):
    assert user.client.post("/workbench/paste", data={"pasted": "1\n2"}).status_code == 403
    assert not (user.site.scratch / "workbench").exists()


def test_a_station_shows_the_reports_own_fits_and_models(analyst, example_results):
    station = next(s for s in example_results.stations if s.station == "Примерово")
    fitted = get(analyst, "/workbench", source="station:Примерово", sample="repair_times")
    rate = station.analysis.laws["repair_times"].families["exponential"].parameters["rate"]
    assert number(row_of(fitted, "exponential rate")[2]) == pytest.approx(rate, rel=1e-3)
    assert "Invented data" in words_in(download(analyst, fitted, "histogram.svg"))
    assert "Заключение" in get(analyst, "/workbench", source="type:стрелка", language="bg").text

    solved = get(analyst, "/workbench/models", station="Примерово", language="en")
    k_h = station.history.mmi.k_h.value
    assert number(row_of(solved, "Share of time hazardous")[1]) == pytest.approx(k_h, rel=1e-3)
    flow = get(analyst, "/workbench/models", station="Примерово", model="flow:graphs/station.yaml")
    q = station.history.flows[0].q.value
    assert number(row_of(flow, "Chance of an accident")[1]) == pytest.approx(q, rel=1e-3)


def test_a_station_with_no_failure_is_not_shown_as_one_that_cannot_fail(analyst):
    quiet, busy = (get(analyst, "/workbench/models", station=s) for s in ("Безметежно", "Приказно"))
    for caution in ("no failure on record", "give no repair rate"):
        assert caution in quiet.text and caution not in busy.text


def test_every_station_starts_every_model_at_the_reports_figures(example_results):
    def solve(model, station):
        values = starting_values(model, station)
        return solve_model(model, **{one.key: values.get(one.key) for one in MODELS[model].inputs})

    for station in example_results.stations:
        history = station.history
        if not history.mmi.voted:
            assert solve("mmi", station).k_h == pytest.approx(history.mmi.k_h.value)
            assert solve("mmi-coupled", station).k_h == pytest.approx(history.mmi.coupled.k_h.value)
        units = history.tmr.equipment.units if history.tmr.equipment else 1
        assert units * solve("tmr", station).k_h == pytest.approx(
            history.tmr.safety.k_h.value, 1e-4
        )
        assert solve("fatigue", station).rest_h == pytest.approx(history.fatigue.rest_h.value)
        if not history.ergatic.declared:
            assert solve("ergatic", station).q_shift == pytest.approx(history.ergatic.q_shift.value)


def test_a_type_has_each_devices_own_times(tmp_path):
    root = init_workspace(tmp_path / "north", since="2025-01-01", timezone="UTC")
    record_settings(root, {"period": "2025Q1", "statistics.bootstrap_samples": 19})
    rows = ["01-02 08:07,2025-01-02 10:07,points 1", "01-05 09:13,2025-01-05 10:13,points 1"]
    rows += ["01-03 06:21,2025-01-03 10:21,points 2", "01-04 07:02,2025-01-04 10:02,points"]
    rows += ["01-06 01:44,2025-01-06 10:44,signal 1"]
    book = "station,start,end,device\n" + "".join(f"A,2025-{row}\n" for row in rows)
    (root / "raw/failures/book.csv").write_text(book, encoding="utf-8")
    for stage in list(STAGES)[: list(STAGES).index("evidence") + 1]:
        run_stage(stage, root)
    up, repair = (study_device_type(root, "points", name) for name in ("up_times", "repair_times"))
    # Two devices for 2,160 hours, less 7 down. The row with no number is no single device's.
    assert (up.study.n, up.study.events, up.left_out) == (5, 3, 1)
    assert up.study.families["exponential"].mean == pytest.approx((2 * 2160 - 7) / 3, rel=1e-3)
    assert (repair.study.events, repair.left_out) == (4, 0)
    assert repair.study.families["exponential"].mean == pytest.approx(10 / 4, rel=1e-3)


def test_a_sweep_gives_the_formulas_values(user):
    swept = get(user, "/workbench/models", **TMR, sweep="diagnosis_h", to="20", **{"from": "0"})
    book = openpyxl.load_workbook(io.BytesIO(download(user, swept, "tables.xlsx")))
    hours, _, k_h, *_ = np.array(list(book["Sweep"].values)[4:]).T
    n = 1 / (hours + 2) / 1e-3
    assert hours.tolist() == list(range(21))
    assert k_h == pytest.approx(6 / (n**2 + 3 * n + 6))
    assert "States of 2-out-of-3 voting" in swept.text


def test_a_k_a_that_floats_round_to_one_is_not_shown_as_one(user):
    stiff = TMR | {"channel_rate": "1×10⁻⁹", "diagnosis_h": "0", "repair_h": "1"}
    row = row_of(get(user, "/workbench/models", **stiff), "Share of time safe")
    assert row == ["Share of time safe, Ka", "1 − 6×10⁻¹⁸"]


@pytest.mark.parametrize(
    ("typed", "marked", "told"),
    [
        ({"beta": "1.5"}, ["beta"], "between 0 and 1"),
        ({"repair_h": "", "channel_rate": "<b>"}, ["channel_rate", "repair_h"], "Write a number"),
        ({"sweep": "beta", "from": "0"}, ["to"], "Fill this in"),
        ({"repair_h": "0", "diagnosis_h": "0"}, [], "“Mean repair time"),
    ],
)
def test_a_bad_input_is_named_and_gives_no_figures(user, typed, marked, told):
    refused = get(user, "/workbench/models", **TMR | typed)
    assert refused.status == 422 and told in refused.text and "Share of time" not in refused.text
    assert refused.tree.xpath("//input[@aria-invalid]/@name") == marked


@pytest.mark.parametrize("language", ["en", "bg"])
def test_in_a_browser_with_no_workspace(browser, tmp_path, language):
    (root := tmp_path / "empty").mkdir()
    with serving(root, tmp_path) as server, visiting(browser, server, language) as visitor:
        page = visitor.page
        visitor.follow(visitor.say("workbench.title"), "header")
        visitor.field("workbench.fits.paste").fill("hours\n12\n-3\n7")
        visitor.press("workbench.fits.fit")
        expect(page.locator("#answer [role=alert]")).to_contain_text("-3")
        expect(visitor.field("workbench.fits.paste")).to_have_value("hours\n12\n-3\n7")
        times = [-math.log(1 - (rank - 0.5) / 30) * 100 for rank in range(1, 31)]
        visitor.field("workbench.fits.paste").fill("\n".join(f"{time:.2f}" for time in times))
        visitor.press("workbench.fits.fit")
        kept = visitor.word("report.conclusion.exponential_kept")
        expect(page.locator("#answer .note").first).to_contain_text(kept)
        expect(page.locator("#answer h2")).to_have_text(visitor.say("workbench.fits.no_header"))
        visitor.look("fits")
        assert visitor.download("histogram.svg", tmp_path).read_text("utf-8").startswith("<svg")

        visitor.follow(visitor.say("workbench.models.tab"))
        with page.expect_navigation():
            visitor.field("workbench.models.model").select_option("tmr")
        visitor.field("workbench.models.vary").select_option("beta")
        visitor.field("workbench.models.from").fill("0")
        visitor.field("workbench.models.to").fill("5%")
        visitor.press("workbench.models.solve")
        expect(page.get_by_role("link", name="k_h.svg")).to_be_visible()
        expect(page.get_by_role("img", name=visitor.word("figure.voting.title"))).to_be_visible()
        visitor.look("models")
    assert not list(root.iterdir())
