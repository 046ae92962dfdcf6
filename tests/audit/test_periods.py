"""Months and drafts: what a run records, and what can then be sealed."""

from datetime import date

import pytest

from faultbook import init_workspace, run_workspace, seal_report, verify_bundle
from faultbook.settings.editing import record_settings
from faultbook.settings.loading import load_settings
from faultbook.settings.params import Settings
from faultbook.workspace import period_choice
from faultbook.workspace.period_choice import chosen_period
from tests.driving import refusal_of, run_stages

DRAFT = {"period": "2025Q4", "draft_until": "2025-10-20"}


@pytest.fixture
def chosen(monkeypatch):
    monkeypatch.setattr(period_choice, "today", lambda settings: date(2025, 11, 15))

    def choose(recorded, named=None, draft=False, until=None):
        settings = Settings(timezone="Europe/Sofia", **recorded)
        period = chosen_period(settings, named, draft, until)
        return str(period), period.draft_until and str(period.draft_until)

    return choose


@pytest.mark.parametrize(
    ("recorded", "asked", "expected"),
    [
        ({}, {"named": "2025-10"}, ("2025-10", None)),
        ({}, {"draft": True}, ("2025Q4", "2025-11-14")),
        ({}, {"named": "2025-11", "until": "2025-11-03"}, ("2025-11", "2025-11-03")),
        ({}, {"named": "2025Q3", "draft": True}, ("2025Q3", "2025-09-30")),
        (DRAFT, {}, ("2025Q4", "2025-10-20")),
        (DRAFT, {"draft": True}, ("2025Q4", "2025-11-14")),
        (DRAFT, {"named": "2025-10"}, ("2025-10", None)),
    ],
)
def test_the_days_that_a_run_reports_on(chosen, recorded, asked, expected):
    assert chosen(recorded, **asked) == expected


@pytest.mark.parametrize(
    ("recorded", "asked", "said"),
    [
        ({}, {"named": "2025-11"}, "Report on 2025-10 or earlier"),
        (DRAFT, {"named": "2025Q4"}, "--draft"),
        ({}, {"named": "2025-12", "draft": True}, "No day of 2025-12"),
        ({}, {"named": "2025Q4", "until": "2025-11-15"}, "is not over"),
        (DRAFT | {"draft_until": "2025-12-01"}, {}, "is not over"),
        ({}, {"named": "2025Q4", "until": "2025-09-30"}, "not a day of 2025Q4"),
        ({}, {"until": "soon"}, "not a date"),
        ({}, {"named": "2025-13"}, "not a period"),
    ],
)
def test_no_hour_that_is_still_to_come_is_reported(chosen, recorded, asked, said):
    problem = refusal_of(chosen, recorded, **asked)
    assert said in f"{problem.message} {problem.remedy}"


@pytest.mark.slow
def test_a_draft_is_not_sealed_and_months_quarters_and_years_share_a_chain(workspace, capsys):
    seal_report(workspace)
    draft = run_workspace(str(workspace), period="2025-04", until="2025-04-10")
    machine = draft.stations[0].quarter.machine
    assert (draft.draft_until, machine.up_h + machine.down_h) == ("2025-04-10", 240)
    capsys.readouterr()
    run_workspace(workspace)
    assert "DRAFT up to 2025-04-10" in capsys.readouterr().err
    assert refusal_of(seal_report, workspace).kind == "draft"

    assert run_workspace(workspace, period="2025-04").draft_until is None
    assert seal_report(workspace).name == "2025-04-r1"
    record_settings(workspace, {"period": "2025"})
    found = verify_bundle(seal_report(run_stages(workspace)).folder)
    assert (found.name, found.problems) == ("2025-r1", [])
    assert [link.name for link in found.chain] == ["2025Q1-r1", "2025-04-r1"]


def test_init_takes_its_date_and_zone_as_text(tmp_path):
    root = init_workspace(str(tmp_path / "a"), since="2024-03-01", timezone="europe/SOFIA")
    assert load_settings(root).since == date(2024, 3, 1)
    assert "Europe/Sofia" in (root / "params.yaml").read_text("utf-8")
    assert refusal_of(init_workspace, tmp_path / "b", since="2024-02-30").value == "2024-02-30"
    assert refusal_of(init_workspace, root / "params.yaml" / "c").kind == "file_system"
    assert not (tmp_path / "b").exists()
