"""Other processors, other zone files, git's line ends, and what Windows does to open files."""

import errno
import pickle
import shutil
import zoneinfo
from datetime import datetime, timedelta
from importlib.resources import files
from pathlib import Path

import numpy as np
import pytest

from faultbook import seal_report, verify_bundle
from faultbook.audit import publishing
from faultbook.report.figures import render_svg
from faultbook.report.figures.description import Description
from faultbook.report.locale import Locale
from faultbook.settings.zone import checked_zone, zone_named
from tests.driving import GIT, call, contents, refusal_of, run_stages

pytestmark = pytest.mark.slow

OLD_PROCESSOR = {
    "GLIBC_TUNABLES": "glibc.cpu.hwcaps=-FMA,-AVX2",
    "NPY_DISABLE_CPU_FEATURES": "X86_V3",
}


def test_the_example_replays_on_a_processor_that_rounds_otherwise(
    example_workspace, tmp_path, unreplayed
):
    root = shutil.copytree(example_workspace, tmp_path / "example")
    run_stages(root, "report")
    done = call("faultbook", "verify", seal_report(root).folder, "--strict", env=OLD_PROCESSOR)
    assert "Every figure and page follows" in done.stdout


def test_a_figure_does_not_show_on_which_side_of_zero_a_rounding_error_fell():
    """The corners of a marker have such errors, which differ between Windows and Linux."""

    def svg(error):
        def draw(_locale, ax):
            ax.plot([1, 2], [1, 2], marker=[(error, 1), (1, -1), (-1, -1)])
            return Description("Title", "Subject", "Caption", "Alt")

        figure = render_svg(draw, Locale("en"))
        return figure.svg.replace(figure.id_prefix, "")

    assert svg(1e-16) == svg(-1e-16)


def test_no_cell_without_a_chance_is_drawn(example_workspace, tmp_path, monkeypatch):
    """NumPy 2.4 and 2.5 differ in whether such a cell uses up a random number."""
    least_chances = []

    class Watched(np.random.RandomState):
        def multinomial(self, n, chances, size):
            least_chances.append(min(chances))
            return super().multinomial(n, chances, size)

    monkeypatch.setattr(np.random, "RandomState", Watched)
    monkeypatch.setenv("FAULTBOOK_WORKERS", "1")
    run_stages(shutil.copytree(example_workspace, tmp_path / "example"), "fit")
    assert least_chances and min(least_chances) > 0


def test_zones_come_from_the_package_whatever_the_system_has(tmp_path):
    (tmp_path / "Asia").mkdir()
    (tmp_path / "Asia/Tokyo").write_bytes((files("tzdata.zoneinfo") / "UTC").read_bytes())
    zoneinfo.reset_tzpath([tmp_path])
    try:
        sent = pickle.dumps(zone_named("asia/tokyo"))
        zone_named.cache_clear()
        assert pickle.loads(sent).utcoffset(datetime(2025, 1, 1)) == timedelta(hours=9)
    finally:
        zoneinfo.reset_tzpath()


@pytest.mark.parametrize("name", ["localtime", "Europe", "Europe\\Sofia", "../UTC", "tzdata.zi"])
def test_a_name_that_only_some_systems_open_is_no_zone(name):
    with pytest.raises(ValueError, match="zone"):
        checked_zone(name)


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_a_clone_with_windows_line_ends_keeps_the_signature(workspace, key, tmp_path, unreplayed):
    (workspace / ".gitattributes").write_bytes(b"* text=auto\n*.txt text eol=crlf\n")
    seal_report(workspace, key=key)
    call("sh", "-ec", "git init -q; git add --all; git commit -qm issued", cwd=workspace, env=GIT)
    clone = tmp_path / "clone"
    call("git", "clone", "-c", "core.autocrlf=true", workspace, clone, env=GIT)
    assert b"\r\n" in (clone / "params.yaml").read_bytes()
    assert contents(clone / "raw") == contents(workspace / "raw")
    assert verify_bundle(clone / "issued/2025Q1-r1", trust=key.with_suffix(".pub")).problems == []


@pytest.mark.parametrize("closed_in_time", [True, False])
def test_a_report_that_is_open_is_waited_for_and_named(tmp_path, monkeypatch, closed_in_time):
    """Windows renames neither an open file nor any folder above it."""
    for folder in ("report", "draft"):
        (tmp_path / folder).mkdir()
        for name in ("report.pdf", "report.xlsx"):
            (tmp_path / folder / name).write_text(folder, "utf-8")
    held, rename = [tmp_path / "report/report.xlsx"], Path.rename

    def as_on_windows(path, target):
        if any(file.is_relative_to(path) for file in held):
            raise PermissionError(errno.EACCES, "Access is denied", str(path))
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", as_on_windows)
    swap = (publishing.replace_folder, tmp_path / "draft", tmp_path / "report")
    if closed_in_time:
        monkeypatch.setattr(publishing.time, "sleep", lambda seconds: held.clear())
        swap[0](*swap[1:])
    else:
        monkeypatch.setattr(publishing, "PATIENCE_S", 0)
        assert refusal_of(*swap).file == str(held[0])
    assert set(contents(tmp_path / "report").values()) == {
        b"draft" if closed_in_time else b"report"
    }


def test_a_stage_finds_a_workspace_in_which_cmd_cannot_stand(workspace, tmp_path):
    receipt = workspace / "processed/receipts/fingerprint.json"
    receipt.unlink()
    call("faultbook", "stage", "fingerprint", cwd=tmp_path, env={"DVC_ROOT": str(workspace)})
    assert receipt.exists()
