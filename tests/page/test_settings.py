"""The forms write params.yaml as a careful person would."""

import re
from datetime import date

import pytest

from faultbook import init_workspace
from faultbook.page.fields import read_number
from faultbook.settings.assumptions import Assumption, Assumptions, Targets

pytestmark = pytest.mark.slow

BOOK = "station,start,end\nПр. Север,2025-01-20 10:00,2025-01-20 12:00\n"


def comments(user):
    return re.findall("#.*", (user.root / "params.yaml").read_text("utf-8"))


@pytest.mark.parametrize(
    ("text", "mark", "value"),
    [
        ("0,999", ".", 0.999),
        ("0.999", ",", 0.999),
        ("99,9 %", ".", 0.999),
        ("99,999%", ".", 0.99999),
        ("1,5e-7", ",", 1.5e-7),
        ("1е-7", ",", 1e-7),  # typed with the Cyrillic letter
        ("2×10⁻⁷", ".", 2e-7),
        ("10^-9", ".", 1e-9),
        ("8 760", ",", 8760),
        ("1,250", ",", 1.25),
    ],
)
def test_numbers_as_people_write_them(text, mark, value):
    assert read_number(text, mark, share=True) == value


def test_every_single_number_has_a_field(user):
    names = set(user.open("/assumptions").tree.xpath("//input/@name"))
    wanted = {f"assumptions.{n}.value" for n, v in Assumptions() if isinstance(v, Assumption)}
    wanted |= {
        f"targets.{name}" for name in Targets.model_fields if name not in ("mtbf_h", "signed")
    }
    assert wanted - names == set()


def test_values_are_written_and_comments_stay(user):
    before = comments(user)
    typed = {
        "targets.thr_per_h": "1,5e-7",
        "targets.mtbf_h.0.name": "points",
        "targets.mtbf_h.0.hours": "20 000",
        "assumptions.failure_safe_share.value": "99,9%",
        "assumptions.failure_safe_share.low": "0,99",
        "assumptions.failure_safe_share.source": 'Case: "4.2" # draft',
    }
    saved = user.open("/assumptions").submit("thr_per_h", typed)
    settings = user.settings
    assert (settings.targets.thr_per_h, settings.targets.mtbf_h) == (1.5e-7, {"points": 20_000})
    share = Assumption(value=0.999, low=0.99, source='Case: "4.2" # draft')
    assert settings.assumptions.failure_safe_share == share
    assert settings.assumptions.model_fields_set == {"failure_safe_share"}

    saved.submit("thr_per_h", dict.fromkeys(typed, ""))
    assert (user.settings.targets, user.settings.assumptions.model_fields_set) == (Targets(), set())
    assert comments(user) == before


@pytest.mark.parametrize("language", ["en", "bg"])
def test_saving_the_examples_forms_unchanged_changes_no_byte(user, tmp_path, language):
    user.site.switch_to(init_workspace(tmp_path / "example", example=True))
    before = (user.root / "params.yaml").read_bytes()
    user.open(f"/?language={language}")
    for path in ("/assumptions", "/stations", "/station?name=Образцово"):
        assert user.open(path).submit('id="save"').status == 200
        assert (user.root / "params.yaml").read_bytes() == before, path


@pytest.mark.parametrize(
    ("field", "text", "named"),
    [
        ("targets.thr_per_h", "1e7", "targets.thr_per_h"),
        ("targets.availability", "99", "targets.availability"),
        ("targets.response_h", "soon", "targets.response_h"),
        ("assumptions.mission_h.value", "8,760", "assumptions.mission_h.value"),
        ("assumptions.beta.value", "2", "assumptions.beta"),
        ("assumptions.beta.source", "a guess", "assumptions.beta.value"),
    ],
)
def test_a_bad_value_is_refused_at_its_field_in_plain_words(user, field, text, named):
    before = (user.root / "params.yaml").read_bytes()
    answer = user.open("/assumptions").submit("thr_per_h", {field: text})
    assert (answer.status, answer.tree.xpath("//@data-field")) == (422, [named])
    assert not re.search(r"yaml|\w_\w", answer.text)
    assert (user.root / "params.yaml").read_bytes() == before


def test_a_stations_own_settings(user):
    user.drop("book.csv", BOOK)
    own = "observation.stations.Пр. Север"
    typed = {
        f"{own}.out_of_service.0.start": "2025-02-01",
        f"{own}.out_of_service.0.end": "2025-02-10",
        f"{own}.voted.name": "Computer",
        f"{own}.voted.devices": "канал; channel",
    }
    form = user.open("/stations").follow("Пр. Север")
    (diagnosis,) = form.submit('id="save"', typed).tree.xpath("//@data-field")
    saved = form.submit('id="save"', {**typed, diagnosis: "0,5"})
    station = user.settings.observation.stations["Пр. Север"]
    assert station.out_of_service[0].end == date(2025, 2, 10)
    assert station.voted.devices == ["канал", "channel"]
    assert user.settings.assumptions_at("Пр. Север").diagnosis_h.value == 0.5
    saved.submit("Remove all settings")
    assert (user.settings.observation.stations, user.settings.station_assumptions) == ({}, {})


def test_settings_broken_in_an_editor_are_explained_and_start_still_opens(user):
    (user.root / "params.yaml").write_text("timezone: Europe/Sofia\ntargets: [\n", "utf-8")
    answer = user.client.get("/books")
    assert answer.status_code == 422 and "params.yaml, row" in answer.text
    assert "Make a new workspace" in user.open("/workspaces").text
    assert "/workspaces" in user.client.get("/").text
