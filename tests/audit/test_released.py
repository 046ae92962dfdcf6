"""Later releases must open these. They need not give the same figures or bytes."""

import shutil

import pytest

from faultbook.audit.bundle import FORMAT
from faultbook.workspace.auditing import diff_bundles, verify_bundle
from faultbook.workspace.sealing import seal_report
from tests.driving import call


@pytest.fixture(params=range(1, FORMAT + 1))
def released(request, data, tmp_path):
    return shutil.copytree(data / "released" / f"format-{request.param}", tmp_path / "released")


def test_released_bundles_verify_replay_and_compare(released):
    first, second = (released / "workspace/issued" / f"2025Q1-r{n}" for n in (1, 2))
    found = verify_bundle(second, trust=released / "issuer.pub")
    assert (found.problems, found.chain[0].status) == ([], "intact")
    replayed = verify_bundle(first, trust=released / "issuer.pub", replay=True)
    assert replayed.replay and {problem.kind for problem in replayed.problems} <= {"replay"}
    difference = diff_bundles(first, second)
    assert [record.device for record in difference.records.added] == ["стрелка 7"]
    assert [change.name for change in difference.assumptions] == ["failure_safe_share"]


def test_a_released_workspace_runs_and_seals(released):
    root = released / "workspace"
    call("faultbook", "run", root)
    assert seal_report(root, reason="A later release").name == "2025Q1-r3"
    assert verify_bundle(root / "issued/2025Q1-r3").ok
