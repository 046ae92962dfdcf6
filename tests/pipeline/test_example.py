"""The example: the checkout holds what init writes, and each station shows what it was made to."""

import json
import re
from importlib.resources import files
from pathlib import Path

import jsonschema
import msgspec
import pandas as pd
import pytest

from faultbook import init_workspace
from faultbook.cli.headline import say_headline
from faultbook.results.schema import schema_text
from faultbook.results.storage import save
from faultbook.settings.loading import load_settings
from faultbook.workspace.example.invent import LABEL, NU_PER_H
from tests.driving import contents

CHECKOUT = Path(__file__).parents[2]
PUBLISHED = files("faultbook_schemas") / "results.schema.json"


@pytest.fixture(scope="module")
def fresh(tmp_path_factory):
    return init_workspace(tmp_path_factory.mktemp("fresh"), example=True)


@pytest.fixture(scope="module")
def stations(example_results):
    return {station.station: station for station in example_results.stations}


def test_the_checkout_has_the_pipeline_that_init_writes(fresh, tmp_path):
    for root in (fresh, init_workspace(tmp_path)):
        assert (root / "dvc.yaml").read_bytes() == (CHECKOUT / "dvc.yaml").read_bytes()


@pytest.mark.parametrize("folder", ["raw", "graphs"])
def test_the_checkout_holds_what_the_seeded_script_makes(fresh, folder):
    made, kept = contents(fresh / folder), contents(CHECKOUT / folder)
    assert made and made.items() <= kept.items()


def test_the_checkout_has_the_examples_assumptions(fresh):
    # A run in the checkout may record another period or language.
    ours, theirs = (load_settings(root) for root in (CHECKOUT, fresh))
    assert ours.model_copy(update={"period": theirs.period, "report": theirs.report}) == theirs


def test_every_invented_file_says_so(fresh, example_results):
    assert all(LABEL.encode() in data for data in contents(fresh / "raw").values())
    assert example_results.invented


def test_one_station_has_the_papers_scale(stations):
    station = stations["Примерово"]
    last_year = [shot for shot in station.course if shot.period.startswith("2025")]
    assert sum(shot.outages for shot in last_year) == 73
    assert sum(shot.down_h for shot in last_year) / 73 == pytest.approx(2.5, rel=0.01)
    assert station.history.operator.outages == 16
    assert {law.chosen for law in station.analysis.laws.values()} == {"exponential"}
    mmi = station.history.mmi
    assert mmi.k_h.lower < 1.10e-4 < mmi.k_h.upper  # from the paper's own inputs


def test_the_others_each_show_something(stations, example_results):
    repairs = stations["Измислица"].analysis.laws["repair_times"]
    assert (repairs.conclusion, repairs.chosen) == ("exponential_rejected", "lognormal")
    assert [name for name, s in stations.items() if "worsening" in s.attention] == ["Приказно"]
    assert [event.station for event in example_results.dangerous_events] == ["Небивалица"]
    assert stations["Небивалица"].attention[0] == "dangerous_event"
    assert [name for name, s in stations.items() if not s.history.tmr.what_if] == ["Образцово"]


def test_the_books_keep_the_released_counts(stations):
    released = {"Примерово": 357, "Измислица": 150, "Приказно": 180, "Небивалица": 61}
    released |= {"Образцово": 40, "Безметежно": 0}
    assert {name: s.history.machine.records for name, s in stations.items()} == released


def test_one_device_is_bad_and_one_action_worked(example_results):
    flagged = [(d.station, d.device, d.rank) for d in example_results.devices if d.flagged]
    assert flagged == [("Приказно", "стрелка 3", 1)]
    assert [(action.status, action.effect) for action in example_results.actions] == [
        ("done", "fewer"),
        ("done", "not_shown"),
        ("overdue", None),
        ("done", "too_early"),
        ("open", None),
    ]
    (answered,) = example_results.maintenance.event_actions
    assert (answered.row, answered.actions) == (example_results.dangerous_events[0].row, ["М-4"])


def test_the_delays_are_those_of_the_books(example_results):
    books = (CHECKOUT / "raw" / "failures").iterdir()
    rows = pd.concat(pd.read_csv(book, sep=";", skiprows=1) for book in books)
    totals = example_results.maintenance.scorecard.history.totals
    assert totals.delay_min == rows["Закъснение, мин"].sum() > 0
    assert totals.trains == rows["Закъснели влакове"].sum()


def test_the_funnel_goes_by_equipment(example_results, stations):
    assert example_results.network.funnel.by_equipment
    assert stations["Примерово"].analysis.standing.funnel == "within"  # it is only large


def test_one_verdict_is_withheld_for_an_unclassed_row(example_results):
    safety = {one.station: one for one in example_results.answers[0].stations}
    assert (safety["Образцово"].status, safety["Образцово"].withheld) == (
        "not_shown",
        ["open_question"],
    )
    assert (safety["Измислица"].status, safety["Безметежно"].status) == ("missed", "met")


def test_a_station_with_no_failures_gets_an_upper_bound(stations):
    rate = stations["Безметежно"].history.machine.lambda_per_h
    assert (rate.value, rate.lower) == (0, 0)
    assert rate.upper == pytest.approx(2.995732 / (1826 * 24))  # −ln 0.05 over five years


def test_the_terminal_claims_no_more_than_a_bound_does(example_results, stations, capsys):
    say_headline(example_results, Path())
    (shown,) = re.findall(r"Безметежно .* >(\S+)", capsys.readouterr().out)
    lower = stations["Безметежно"].history.mmi.k_am.lower
    assert lower - 0.001 < float(shown) <= lower


def test_the_shift_table_gives_back_its_nu(example_results):
    nu = example_results.network.recovery.nu_per_h
    assert nu.basis == "fitted" and nu.lower < NU_PER_H < nu.upper < 1.5 * nu.lower


def test_saving_in_pieces_writes_what_the_encoder_would(example_results, tmp_path):
    save(example_results, tmp_path / "results.json")
    assert (tmp_path / "results.json").read_bytes() == msgspec.json.encode(example_results)


def test_the_published_schema_is_current():
    assert PUBLISHED.read_text(encoding="utf-8") == schema_text()


@pytest.mark.slow
def test_the_results_follow_the_published_schema(example_results):
    validator = jsonschema.Draft202012Validator(json.loads(PUBLISHED.read_bytes()))
    written = json.loads(msgspec.json.encode(example_results))
    validator.validate(written)
    written["stations"] = written["stations"][:1]
    written["stations"][0]["history"]["mmi"]["k_h"]["value"] = None
    assert not validator.is_valid(written)
