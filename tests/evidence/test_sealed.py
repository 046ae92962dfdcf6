"""What was sealed stays, and what has changed since is told."""

import shutil
from datetime import datetime

import pytest

from faultbook.audit.comparing import compare_editions, read_edition
from faultbook.settings.editing import record_settings
from faultbook.stages import run_stage
from faultbook.workspace.auditing import verify_bundle
from faultbook.workspace.sealing import seal_report
from tests.evidence.filing import (
    CHANGED,
    DANGEROUS,
    OPEN,
    SIGNED,
    Filing,
    conclude,
    read_first_page,
    row,
    verdicts,
)

pytestmark = pytest.mark.slow

SUMMER = {"station": "Alder", "start": "2025-06-01", "end": "2025-08-31", **SIGNED}


def seal(root, **options):
    results = conclude(root)
    run_stage("report", root)
    seal_report(root, **options)
    return results


@pytest.fixture(scope="module")
def third_quarter(tmp_path_factory):
    filing = Filing.invent(0)
    filing.settings["period"] = "2025Q3"
    root = filing.write(tmp_path_factory.mktemp("sealed") / "w")
    seal(root)
    return root


@pytest.fixture
def root(third_quarter, tmp_path):
    return shutil.copytree(third_quarter, tmp_path / "w")


def test_lost_records_withhold_even_after_another_seal_until_they_are_withdrawn(root, tmp_path):
    filing = Filing.invent(0)
    first, filing.bad = filing.bad[0][1], []
    results = seal(filing.write(root))
    assert verdicts(results)["Alder", "availability"].withheld == ["records_lost"]
    assert verdicts(results)["Birch", "availability"].status == "met"
    page = read_first_page(results)
    assert "An earlier report gave 3 records as dangerous" in page[DANGEROUS]
    assert f"Sealed records are gone. Alder ({first}" in page[OPEN]
    assert results.balances[0].received == 44 + 12

    # Alone, the bundle replays from what it says of the earlier one, and says that it did.
    alone = shutil.copytree(root / "issued/2025Q4-r1", tmp_path / "alone/2025Q4-r1")
    replay = verify_bundle(alone, replay=True).replay
    assert (replay.status, replay.earlier_at_hand) == ("identical", False)
    editions = (read_edition(root / "issued" / name) for name in ("2025Q3-r1", "2025Q4-r1"))
    added = compare_editions(*editions, lambda *_: 0.0).adjustments_added
    assert [(one.kind, one.records, one.dangerous) for one in added] == [("withdrawn", 12, 3)]

    shutil.rmtree(root / "issued/2025Q3-r1")
    record_settings(root, {"report.organisation": "Another run"})
    assert verdicts(conclude(root))["Alder", "availability"].withheld == ["records_lost"]
    record_settings(root, {"observation.withdrawn": [SUMMER]})
    results = conclude(root)
    for question in ("safety", "availability"):
        verdict = verdicts(results)["Alder", question]
        assert (verdict.status, verdict.after_adjustments) == ("met", ["withdrawn"])
    assert "Office: “reviewed”" in read_first_page(results)[CHANGED]


def test_a_book_that_was_retyped_keeps_its_sealed_class_and_down_time(root):
    filing = Filing.invent(0)
    for cells in filing.bad:
        cells[2], cells[4] = cells[1][:-2] + "30", "protective"
    results = conclude(filing.write(root))
    assert verdicts(results)["Alder", "safety"].withheld == ["unsigned_adjustment"]
    assert verdicts(results)["Alder", "availability"].after_adjustments == ["edited"]
    assert [event.fate for event in results.adjusted_events] == 3 * ["reclassed"]
    assert "sealed_period_changed" in [notice.code for notice in results.notices]


def test_an_unsigned_filter_loses_sealed_records_and_a_signed_exclusion_does_not(root):
    filing = Filing.invent(0)
    filing.set_source(drop={"station": ["Birch"]})
    filing.correct(filing.bad, "exclude")
    results = conclude(filing.write(root))
    (lost,) = [one for one in results.obstacles if one.reason == "records_lost"]
    # Birch is in no answer now, so the network may not be met without it.
    assert lost.stations is None and "failures.sources.1.drop" in lost.problem.message
    assert {one.kind for one in results.adjustments} == {"filter", "excluded"}


def test_a_changed_target_or_assumption_is_told_and_a_new_station_is_asked_about(root):
    filing = Filing.invent(0)
    filing.good.append(row("Cedar", datetime(2025, 11, 3, 9), 2, "points 1"))
    filing.settings |= {
        "targets.availability": 0.9,
        "targets.thr_per_h": None,
        "station_assumptions.Birch.failure_safe_share": 0.9999,
    }
    results = conclude(filing.write(root))
    assert [(a.setting, a.old, a.new, a.decides) for a in results.adjustments] == [
        ("targets.thr_per_h", 1e-5, None, ["safety"]),
        ("targets.availability", 0.99, 0.9, ["availability"]),
        ("station_assumptions.Birch.failure_safe_share", 0.999, 0.9999, []),
    ]
    assert "Least availability: 0.9 in place of 0.99" in read_first_page(results)[CHANGED]
    assert verdicts(results)["Alder", "availability"].after_adjustments == ["target"]
    assert "unknown_start" in verdicts(results)["Cedar", "availability"].withheld


def test_a_revision_still_tells_what_the_report_that_it_replaces_told(root):
    filing = Filing.invent(0)
    filing.good.append(row("Cedar", datetime(2025, 11, 3, 9), 2, "points 1"))
    filing.settings["targets.availability"] = 0.9
    seal(filing.write(root))
    filing.settings["report.organisation"] = "Another run"
    results = conclude(filing.write(root))
    assert results.provenance.last_bundle.name == "2025Q4-r1"
    assert [(a.setting, a.old, a.new) for a in results.adjustments] == [
        ("targets.availability", 0.99, 0.9)
    ]
    assert verdicts(results)["Alder", "availability"].after_adjustments == ["target"]
    assert "unknown_start" in verdicts(results)["Cedar", "availability"].withheld


def test_what_only_a_later_bundle_sealed_as_grave_does_not_vanish(root):
    """Two of Birch's records are found to be graver in the fourth quarter, and then retyped."""
    filing = Filing.invent(0)
    filing.good[-5][4], filing.good[-6][5] = "dangerous", "signal passed at danger"
    seal(filing.write(root))
    del filing.good[-5]
    filing.good[-5][5] = "wear"
    results = conclude(filing.write(root))
    told = {(event.station, event.kind, event.passed_signal) for event in results.adjusted_events}
    assert told == {("Birch", "withdrawn", False), ("Birch", "edited", True)}


def test_a_doubt_an_open_failure_and_a_missing_book_stay_told_once_they_are_sealed(tmp_path):
    filing = Filing.invent(0)
    worded, classed = (
        row(name, datetime(2025, 2, day, 9), 2, "signal 1", "", "false clear signal")
        for name, day in (("Alder", 3), ("Birch", 4))
    )
    unrepaired = ["Alder", "2025-08-01 09:00", "open", "cable 1", "protective", "flood"]
    filing.bad = [worded, classed, unrepaired]
    filing.good = [r for r in filing.good if r[0] == "Alder" or not "2025-06" < r[1] < "2025-09"]
    filing.returns = [["Birch", "2025-06-01", "2025-08-31", "missing", "", "Chief", "2025-09-01"]]
    filing.settings["period"] = "2025Q3"
    root = filing.write(tmp_path / "w")
    seal(root)

    worded[5], unrepaired[2], filing.returns = "wear", "2025-08-01 11:00", []
    filing.correct([classed], "class", new=lambda _: "protective")
    filing.settings["period"] = "2025Q4"
    # The 61 days to the end of September are over 5% of the history.
    expected = {
        ("edited", "Alder", 2, 1, "safety", "availability"),
        ("reclassed", "Birch", 0, 1, "safety"),
        ("book_found", "Birch", 0, 0, "safety", "availability"),
    }
    fourth = seal(filing.write(root))
    filing.settings["report.organisation"] = "Another run"
    for results in (fourth, conclude(filing.write(root))):
        told = {(a.kind, a.station, a.records, a.doubts, *a.decides) for a in results.adjustments}
        assert told == expected
    assert results.provenance.last_bundle.name == "2025Q4-r1"
