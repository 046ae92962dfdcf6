"""The register of actions, and the test of their effect."""

import pytest
from msgspec.structs import replace

from faultbook.findings.devices import judge_devices
from faultbook.findings.gate import Gate
from faultbook.messages.problems import Problem
from faultbook.results.verdicts import Obstacle
from faultbook.settings.loading import load_settings
from faultbook.settings.observation import Statistics
from faultbook.stages import STAGES, run_stage
from faultbook.stages.report import assemble
from tests.devices.workspaces import HEADER, codes, evenly, points, register, table, written

ACTIONS = "id,station,device,action,owner,due,done,event"
PEERS = [evenly("A", f"points {n}", 2, year) for n in range(3, 13) for year in (2024, 2025)]
BAD_YEAR = evenly("A", "points 1", 20, 2024)


def outcome(study, *rows, done="2024-12-31", more=(), device="points 1"):
    actions = table(ACTIONS, [f"1,A,{device},Renew,Depot,{done},{done},", *more])
    results = study(table(HEADER, *rows), actions=actions, devices=register(points("A", 12)))
    return results.actions[0].effect, results.actions[0].withheld


def test_status_at_the_periods_end(study):
    actions = f"""
        {ACTIONS}
        late,A,points 1,Renew,Depot,2025-10-01,2025-10-11,
        done later,A,points 1,Renew,Depot,2025-12-21,2026-01-01,
        last day,A,,Inspect,Depot,2025-12-31,,
        ahead,A,,Inspect,Depot,2026-01-01,,
        undated,A,,Inspect,,,,
        next year,A,,Inspect,Depot,2026-03-01,,2026-01-10 08:00
        misspelt,A,points 99,Renew,Depot,2025-01-01,2025-01-01,
    """
    results = study(table(HEADER, BAD_YEAR, *PEERS), actions=actions)
    assert [(a.id, a.status, a.done, a.days_late, a.effect) for a in results.actions] == [
        ("late", "done", "2025-10-11", 10, "too_early"),
        ("done later", "overdue", None, 10, None),
        ("last day", "overdue", None, None, None),
        ("ahead", "open", None, None, None),
        ("undated", "open", None, None, None),
        ("misspelt", "done", "2025-01-01", None, "not_shown"),
    ]
    assert "action_device_unknown" in codes(results)


def test_which_dangerous_events_have_an_action(study):
    log = f"""
        {HEADER},class
        A,track 1,2025-10-01 08:00,2025-10-01 09:00,dangerous
        A,track 2,2025-10-01 08:00,2025-10-01 09:00,dangerous
        A,track 3,2025-11-01 08:00,2025-11-01 09:00,dangerous
        B,track 3,2025-11-01 08:00,2025-11-01 09:00,dangerous
    """
    actions = f"""
        {ACTIONS}
        1,A,Track No 2,Renew,Depot,,,2025-10-01 08:00
        2,A,,Either of two,Depot,,,2025-10-01 08:00
        3,B,,By its day,Depot,,,2025-11-01
        4,A,track 3,Wrong hour,Depot,,,2025-11-01 18:00
    """
    results = study(log, actions=actions)
    found = {event.row: event.actions for event in results.maintenance.event_actions}
    assert found == {2: [], 3: ["1"], 4: [], 5: ["3"]}
    assert results.notices[-1].args["actions"] == "2 (raw/actions.csv:3); 4 (raw/actions.csv:5)"


@pytest.mark.slow
def test_a_cure_a_failed_cure_and_harm(study):
    for after, effect in ((2, "fewer"), (19, "not_shown"), (45, "more")):
        assert outcome(study, BAD_YEAR, evenly("A", "points 1", after), *PEERS) == (effect, [])


@pytest.mark.slow
def test_a_fall_that_the_peers_share_is_no_cure(study):
    peers = [
        evenly("A", f"points {n}", c, y) for n in range(2, 13) for y, c in ((2024, 8), (2025, 3))
    ]
    assert outcome(study, BAD_YEAR, evenly("A", "points 1", 6), *peers) == ("not_shown", [])


def test_a_later_action_takes_its_own_credit(study):
    until_june = evenly("A", "points 1", 20)[:10]
    second = "2,A,points 1,Renew again,Depot,2025-06-20,2025-06-20,"
    assert outcome(study, BAD_YEAR, until_june, *PEERS, more=[second]) == ("not_shown", [])


@pytest.mark.slow
def test_what_cannot_be_judged_says_why(study):
    unnamed = evenly("A", "", 20)
    assert outcome(study, BAD_YEAR, unnamed, *PEERS) == ("not_shown", ["unnamed_failures"])
    assert outcome(study, BAD_YEAR, *PEERS, done="2023-06-01") == ("not_shown", ["not_observed"])
    assert outcome(study, BAD_YEAR, *PEERS, device="") == ("not_shown", ["no_peers"])
    assert outcome(study, BAD_YEAR, *PEERS, done="2025-12-31") == ("too_early", [])
    assert outcome(study, *PEERS, done="2025-08-01", device="points 3") == ("too_early", [])


def test_an_action_on_a_station_and_a_book_that_may_be_lost(study):
    others = [evenly(name, "points 1", 5, year) for name in "BCD" for year in (2024, 2025)]
    results = study(
        table(HEADER, evenly("A", "points 1", 40, 2024), *others),
        actions=f"{ACTIONS}\n1,A,,Renew all,Depot,2024-12-31,2024-12-31,",
        stations="station,interlocking\nA,relay\nB,computer\nC,computer\nD,computer",
        params={"targets": {"thr_per_h": 1e-3}},
    )
    silence = Obstacle(
        reason="no_return",
        problem=Problem(kind="no_return", message=""),
        stations=["A"],
        bears_on=["safety", "availability"],
        log="failures",
    )

    def answers(*obstacles):
        found = judge_devices(results, Gate(obstacles), Statistics())
        return [found.actions[0].effect, *(claim.status for claim in found.maintenance.claims)]

    assert answers() == answers(replace(silence, log="errors")) == ["fewer", "met", "met"]
    assert answers(silence) == ["not_shown", "met", "not_shown"]
    assert answers(replace(silence, last_day="2024-03-01")) == ["fewer", "met", "not_shown"]
    assert answers(replace(silence, stations=None)) == ["not_shown"] * 3


@pytest.mark.slow
@pytest.mark.parametrize("confirmed", [False, True])
def test_a_book_that_stops_shows_no_cure_and_no_mtbf_without_a_return(tmp_path, confirmed):
    others = [evenly("B", f"points {n}", 3, year) for n in (1, 2, 3) for year in (2024, 2025)]
    returns = "station,from,to,book,author,date\n,2024-01-01,2025-12-31,complete,Office,2026-01-08"
    root = written(
        tmp_path,
        table(HEADER, BAD_YEAR, *others),
        devices=register(points("A", 1, "Old"), points("B", 3), points("No book", 2, "New")),
        actions=f"{ACTIONS}\n1,A,points 1,Renew,Depot,2024-12-31,2024-12-31,",
        returns=returns if confirmed else None,
        params={
            "targets": {"mtbf_h": {"Old": 100, "New": 100}},
            "statistics": {"bootstrap_samples": 19},
        },
    )
    for stage in list(STAGES)[:-1]:
        run_stage(stage, root)
    results = assemble(root, load_settings(root))
    judged = [(c.status, c.withheld) for c in results.maintenance.claims if c.group == "make"]
    judged += [(action.effect, action.withheld) for action in results.actions]
    if confirmed:
        assert judged == [("met", []), ("met", []), ("fewer", [])]
    else:
        assert [(status, why[0]) for status, why in judged] == [("not_shown", "no_return")] * 3
