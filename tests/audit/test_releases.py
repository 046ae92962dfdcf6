"""The table of releases, and the commands that check a bundle with the release that made it."""

import io
import os
import shlex
import shutil
import subprocess
import sys
import tarfile
from importlib.metadata import version
from pathlib import Path

import pytest
from msgspec.structs import replace
from packaging.version import Version
from typer.testing import CliRunner

from faultbook.audit import release_commands
from faultbook.audit.earlier_releases import find_unconfirmed_met
from faultbook.audit.wording import verification_words
from faultbook.audit.zips import zip_bundle
from faultbook.cli import app
from faultbook.compute.releases import find_release, listed_releases, version_of_code
from faultbook.compute.software import installed_software
from faultbook.messages.catalogue import catalogue
from faultbook.workspace.auditing import verify_bundle
from tests.driving import call, rebag, rewrite_json

CHECKOUT = Path(__file__).parents[2]
RELEASES = listed_releases()
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.version)


def git_with_history(release, *words):
    asked = ["git", "-C", CHECKOUT, "cat-file", "-e", release.commit]
    if not shutil.which("git") or subprocess.run(asked, capture_output=True).returncode:
        pytest.skip(f"needs git, and a clone whose history holds {release.commit[:7]}")
    return subprocess.run(["git", "-C", CHECKOUT, *words], capture_output=True, check=True).stdout


def test_the_code_has_not_changed_under_a_listed_version():
    """If this fails, raise the version in pyproject.toml."""
    listed = {release.version: release.code_sha256 for release in RELEASES}
    assert listed.get(version("faultbook")) in (None, installed_software().code_sha256)
    versions = [Version(release.version) for release in RELEASES]
    assert versions == sorted(set(versions)) and versions[-1] <= Version(version("faultbook"))


def test_only_a_releases_own_code_goes_by_its_version():
    released, other = RELEASES[1].code_sha256, "ab" * 32
    assert version_of_code("0.2.0", released) == "0.2.0"
    assert version_of_code("0.2.0", other) == "0.2.0+abababababab"
    assert version_of_code("9.0.0", released) == f"9.0.0+{released[:12]}"
    # Bundles that the code sealed before it was listed belong to the release too.
    assert find_release(f"0.2.0+{released[:12]}", released) == RELEASES[1]
    assert find_release("0.2.0+abababababab", other) is None


@pytest.mark.slow
@each_release
def test_a_listed_commit_has_the_listed_version_and_hash(release, tmp_path):
    packed = git_with_history(release, "archive", release.commit, "pipeline", "schemas")
    with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
        archive.extractall(tmp_path, filter="data")
    (module,) = tmp_path.glob("pipeline/faultbook/*/software.py")
    program = f"import faultbook.{module.parent.name}.software as s; print(s._code_sha256())"
    roots = {"PYTHONPATH": os.pathsep.join(str(tmp_path / n) for n in ("pipeline", "schemas"))}
    assert call(sys.executable, "-c", program, env=roots).stdout.strip() == release.code_sha256
    project = git_with_history(release, "show", f"{release.commit}:pyproject.toml")
    assert f'\nversion = "{release.version}"'.encode() in project


@each_release
def test_a_bundle_is_shown_with_its_releases_known_faults(release, data):
    found = verify_bundle(data / "released" / release.version / "workspace/issued/2025Q1-r1")
    shown = [fact.text for fact in verification_words(found, "bg").facts]
    assert found.made_by.known_faults == release.known_faults
    assert all(catalogue("bg")[f"release.fault.{code}"] in shown for code in release.known_faults)


@pytest.mark.slow
@each_release
def test_the_printed_commands_install_the_release_and_confirm_its_bundle(
    release, data, tmp_path, monkeypatch
):
    if release != RELEASES[-1] and not os.environ.get("FAULTBOOK_EVERY_RELEASE"):
        pytest.skip("an installation is slow: set FAULTBOOK_EVERY_RELEASE to try them all")
    git_with_history(release, "version")
    if release_commands.find_repository() is None:
        pytest.skip("needs faultbook installed from a clone")
    released, received = data / "released" / release.version, tmp_path / "it's $(touch ran)"
    received.mkdir()
    (received / "venv.py").write_text("open('ran', 'w')", "utf-8")
    # The fixture of the first release was sealed a few commits before that release.
    first = release.version == "0.1.0"
    sealed = data / "read-otherwise/2025Q1-r1" if first else released / "workspace/issued/2025Q1-r1"
    zip_bundle(sealed, received / "2025Q1-r1.zip")
    trust = () if first else ("--trust", released / "issuer.pub")
    caches = {"XDG_CACHE_HOME": os.environ.get("XDG_CACHE_HOME", str(Path.home() / ".cache"))}
    home = {"HOME": str(tmp_path / "моят дом"), **caches}

    with monkeypatch.context() as regulator:
        regulator.setenv("HOME", home["HOME"])
        regulator.chdir(received)
        done = CliRunner().invoke(app, ["verify", "2025Q1-r1.zip", "--strict", *map(str, trust)])
    said = done.stdout
    assert done.exit_code == 1
    assert said.startswith(f"2025Q1-r1: made by release {release.version}, and NOT CONFIRMED")
    commands = said.rpartition("the last line is enough.\n")[2]
    answer = call("sh", "-ec", commands, cwd=received, env=home).stdout
    confirmed = "passed\n" if first else "passed. Every figure and page follows from its logs\n"
    assert f"2025Q1-r1: {confirmed}" in answer and (first or "good, by issuer" in answer)
    assert not list(tmp_path.glob("*/ran"))


def test_the_commands_quote_a_bundles_name_and_use_the_launchers_uv(tmp_path):
    bundle = tmp_path / "it’s $(a) 'b'"
    for_sh = release_commands.commands_to_check(RELEASES[1], bundle, [], windows=False)
    assert shlex.split(for_sh[-1])[1:] == ["verify", str(bundle), "--strict"]
    *_, last = release_commands.commands_to_check(RELEASES[1], bundle, [], windows=True)
    assert last.startswith("& '") and last.endswith("it’’s $(a) ''b''' --strict")
    (uv,) = [word for word in shlex.split(" ".join(for_sh)) if word.startswith("uv==")]
    assert f'UV_VERSION = "{uv[4:]}"' in (CHECKOUT / "launch.py").read_text("utf-8")


def test_without_a_known_repository_the_reader_is_told_what_to_fill_in(data, monkeypatch):
    monkeypatch.setattr(release_commands, "find_repository", lambda: None)
    bundle = data / "released/0.2.0/workspace/issued/2025Q1-r1"
    commands = release_commands.commands_to_check(RELEASES[1], bundle, [])
    words = verification_words(replace(verify_bundle(bundle), commands=commands), "en")
    assert "ADDRESS-OF-FAULTBOOK" in words.commands[0] and "ADDRESS-OF" in words.commands_title


@pytest.mark.slow
def test_the_first_line_names_each_met_that_todays_methods_do_not_give(data, tmp_path):
    sealed = data / "released/0.2.0/workspace/issued/2025Q1-r1"
    bundle = shutil.copytree(sealed, tmp_path / sealed.name)
    met = {"status": "met", "target": 0.5, "confidence": 0.9, "lower": 0.6, "upper": 0.7}

    def award(results):  # the workspace sets no target, so nothing is met today
        for station in results["stations"]:
            station["history"]["mmi"]["verdict"] = met
        results["stations"][1]["history"]["mmi"]["availability_verdict"] = met

    rewrite_json(bundle / "data/report/results.json", award)
    rewrite_json(bundle / "data/bundle.json", lambda about: about.update(signer=None))
    rebag(bundle)
    found = verify_bundle(bundle, replay=True)
    assert (found.ok, found.outcome) == (True, "not_confirmed")
    assert verification_words(found, "en").headline.endswith(
        "today's methods: the hazard rate (Образцово, Примерово); availability (Примерово)"
    )


def test_a_met_is_followed_by_its_station_and_not_by_its_place():
    def answers(*stations):
        entries = [{"station": name, "status": status} for name, status in stations]
        return {"answers": [{"question": "safety", "status": "not_shown", "stations": entries}]}

    sealed = answers(("А", "met"), ("Б", "met"), ("В", "met"), ("Г", "missed"))
    today = answers(("Б", "met"), ("В", "not_shown"), ("Г", "met"))
    assert [(m.subject, m.name) for m in find_unconfirmed_met(sealed, today)] == [
        ("safety", "А"),
        ("safety", "В"),
    ]
