"""Every reason against every kind of conclusion, where all of them would be favourable."""

import re
from importlib.resources import files
from typing import get_args

import pytest
from msgspec.structs import replace

from faultbook.conventions import layout
from faultbook.findings.gate import Gate, Subject
from faultbook.findings.run import draw_findings
from faultbook.messages import kinds
from faultbook.messages.notices import notice
from faultbook.messages.problems import Problem
from faultbook.results import reasons
from faultbook.results.assessed import Assessed
from faultbook.results.devices import DeviceResults
from faultbook.results.fitted import Fitted
from faultbook.results.reasons import REASONS, Withholding
from faultbook.results.storage import load
from faultbook.results.verdicts import QUESTIONS, Obstacle
from faultbook.settings.loading import load_settings
from faultbook.stages import STAGES
from tests.assess.workspaces import STATED
from tests.devices.workspaces import HEADER, evenly, points, register, table, written
from tests.driving import run_stages

pytestmark = pytest.mark.slow

FIGURES = {"safety", "coupled", "logs_alone", "voted", "voted_alone", "availability", "rest"}
EVERYTHING = FIGURES | {"mtbf", "interlocking", "action", "flag"}
# What each reason withholds, as docs/verdicts.md says. Any other reason withholds everything.
WITHHOLDS = {
    **dict.fromkeys(("open_question", "no_return", "unconfirmed_time"), EVERYTHING - {"flag"}),
    **dict.fromkeys(("recent", "other_model", "unknown_down_time"), FIGURES),
    **dict.fromkeys(("no_error_log", "default_assumption"), FIGURES),
    **dict.fromkeys(("records_lost", "unsigned_adjustment"), EVERYTHING - {"flag"}),
    **dict.fromkeys(("book_missing", "unknown_start"), EVERYTHING - {"flag"}),
    "unclassed": {"logs_alone", "voted_alone", "interlocking"},
    "share_refuted": FIGURES - {"logs_alone", "voted_alone"},
}


@pytest.fixture(scope="module")
def figures(tmp_path_factory):
    """Points 1 is cured at the end of 2024, and points 2 fails often in 2025."""
    usual = [evenly("A", f"points {n}", 3, year) for n in range(3, 9) for year in (2024, 2025)]
    odd = evenly("A", "points 1", 30, 2024), evenly("A", "points 2", 25), evenly("A", "channel", 2)
    root = written(
        tmp_path_factory.mktemp("favourable"),
        table(HEADER + ",class", *_classed(*usual, *odd)),
        errors=table(HEADER + ",class", *_classed(evenly("A", "desk", 4))),
        devices=register(points("A", 8), ["A,signal 1,signal,Sound"]),
        stations="station,interlocking\nA,relay",
        actions="id,station,device,action,owner,due,done\n1,A,points 1,Renew,Depot,,2024-12-31",
        returns="station,from,to,book,author,date\nA,2024-01-01,2025-12-31,complete,O,2026-01-08",
        params={
            "observation": {"stations": {"A": {"voted": {"name": "C", "devices": ["channel"]}}}},
            "assumptions": STATED
            | {"channel_safe_share": 0.5, "beta": 0.02, "diagnosis_h": 1}
            | {"stress_factor": 10, "interlocked_safe_share": 1},
            "targets": {
                "thr_per_h": 1e-3,
                "availability": 0.9,
                "shift_risk": 0.01,
                "mtbf_h": {"Sound": 100},
            },
            "statistics": {"bootstrap_samples": 19},
        },
    )
    run_stages(root, *list(STAGES)[: list(STAGES).index("findings")])
    outputs = {
        Fitted: layout.FITTED,
        Assessed: layout.ASSESSED,
        DeviceResults: layout.DEVICE_RESULTS,
    }
    return *(load(kind, root / path) for kind, path in outputs.items()), load_settings(root)


def _classed(*groups):
    return [[f"{row},protective" for row in group] for group in groups]


def conclude(figures, *obstacles, warnings=()):
    fitted, *rest = figures
    fitted = replace(fitted, obstacles=[*fitted.obstacles, *obstacles])
    return draw_findings(fitted, *rest, warnings)


def favourable(found):
    """The kinds of conclusion that are favourable anywhere."""
    (station,) = found.stations
    history, claims = station.history, found.maintenance.claims
    windows = history.mmi, station.quarter.mmi
    verdicts = {
        "safety": [*(mmi.verdict for mmi in windows), station.previous, *station.course],
        "coupled": [mmi.coupled.verdict for mmi in windows],
        "logs_alone": [mmi.logs_alone.verdict for mmi in windows],
        "voted": [*(mmi.voted.verdict for mmi in windows), history.tmr.safety.verdict],
        "voted_alone": [history.tmr.logs_alone.verdict],
        "availability": [mmi.availability_verdict for mmi in windows],
        "rest": [history.fatigue],
        "mtbf": [claim for claim in claims if claim.group != "interlocking"],
        "interlocking": [claim for claim in claims if claim.group == "interlocking"],
    }
    for answer in found.answers:
        verdicts[answer.question] += [answer, *answer.stations]
    held = {kind: any(one.status == "met" for one in own) for kind, own in verdicts.items()}
    held["action"] = any(action.effect == "fewer" for action in found.actions)
    held["flag"] = any(device.flagged for device in found.devices)
    return {kind for kind, holds in held.items() if holds}


def obstacle(reason, stations=None, **more):
    problem = Problem(kind=reason, message="")
    return Obstacle(
        reason=reason, problem=problem, stations=stations, bears_on=list(QUESTIONS), **more
    )


def test_with_no_obstacle_every_kind_of_conclusion_is_favourable(figures):
    def words(kind):
        return {word for part in get_args(kind) for word in get_args(part) or [part]}

    assert favourable(conclude(figures)) == EVERYTHING == words(reasons.Conclusion)


@pytest.mark.parametrize("reason", REASONS)
def test_each_reason_withholds_what_it_should(figures, reason):
    left = EVERYTHING - WITHHOLDS.get(reason, EVERYTHING)
    assert favourable(conclude(figures, obstacle(reason))) == left
    assert favourable(conclude(figures, obstacle(reason, ["A"]))) == left
    assert favourable(conclude(figures, obstacle(reason, ["B"]))) == EVERYTHING


def test_a_new_reason_takes_one_declaration_and_withholds_everything(figures, monkeypatch):
    with pytest.raises(KeyError):
        conclude(figures, obstacle("trial"))
    monkeypatch.setitem(REASONS, "trial", Withholding((), to_settle=True))
    found = conclude(figures, obstacle("trial"))
    assert favourable(found) == set()
    assert found.actions[0].withheld == found.answers[0].stations[0].withheld == ["trial"]


def test_a_warning_withholds_what_its_declaration_says(figures, monkeypatch):
    warning = notice("failure_trend", station="A")
    assert favourable(conclude(figures, warnings=[warning])) == EVERYTHING
    declared = kinds.parse_kinds("failure_trend verdict availability none")["failure_trend"]
    monkeypatch.setitem(kinds.declared_kinds("warning"), "failure_trend", declared)
    found = conclude(figures, warnings=[warning])
    assert EVERYTHING - favourable(found) == {"availability", "mtbf", "action", "flag"}
    assert found.obstacles[0].problem.message in warning.text


def test_an_obstacle_concerns_only_the_windows_that_hold_one_of_its_days():
    gate = Gate([obstacle("no_return", first_day="2025-04-01", last_day="2025-06-30")])

    def withheld(first, last):
        return bool(gate.list_reasons(Subject("safety", ["A"], first, last)))

    assert withheld("2025-01-01", "2025-04-01") and withheld("2025-06-30", "2025-09-30")
    assert not withheld("2025-01-01", "2025-03-31") and not withheld("2025-07-01", "2025-09-30")


@pytest.mark.parametrize("package", ["evidence", "fit", "devices", "assess"])
def test_no_earlier_step_draws_a_favourable_conclusion(package):
    concluding = re.compile(r'"met"|"fewer"|flagged=(?!False)|\bflags=(?!\[\])')
    sources = (files("faultbook") / package).rglob("*.py")
    assert [path.name for path in sources if concluding.search(path.read_text("utf-8"))] == []
