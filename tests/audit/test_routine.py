"""Runs the commands of "Git and a DVC remote" in docs/commands.md as they stand."""

import re
import shutil
from pathlib import Path

import pytest

from faultbook.workspace.auditing import verify_bundle
from tests.driving import GIT, call, contents

pytestmark = pytest.mark.slow

PAGE = Path(__file__).parents[2] / "docs" / "commands.md"
ELSEWHERE = {
    "TZ": "Pacific/Kiritimati",
    "LC_ALL": "C",
    "LANGUAGE": "de",
    "SOURCE_DATE_EPOCH": "86400",
    "PYTHONHASHSEED": "7",
    "FAULTBOOK_WORKERS": "2",
}


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_a_clone_elsewhere_makes_the_same_bytes(workspace, tmp_path):
    section = PAGE.read_text("utf-8").partition("### Git and a DVC remote")[2]
    once, quarterly, cloned = re.findall(r"```sh\n(.*?)```", section, re.DOTALL)
    call("sh", "-ec", once, cwd=workspace, env=GIT)
    said = call("sh", "-ec", quarterly, cwd=workspace, env=GIT).stdout
    assert re.search(r"worst_k_h_per_billion +\d\S+ +\d\S+ +-?\d", said)
    assert "raw/" not in call("git", "ls-files", cwd=workspace).stdout

    clone = tmp_path / "друга папка"
    call("git", "clone", "-c", "core.autocrlf=true", workspace, clone, env=GIT)
    call("sh", "-ec", cloned, cwd=clone, env=GIT | ELSEWHERE)
    report = contents(clone / "processed/report")
    assert "report.pdf" in report
    assert report == contents(workspace / "processed/report")
    assert verify_bundle(clone / "issued/2025Q4-r1", raw=clone / "raw").ok
