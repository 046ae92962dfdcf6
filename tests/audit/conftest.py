"""A run and a seal are costly, so a few are shared by all tests, which work on copies."""

import os
import shutil
from pathlib import Path

import pytest

import faultbook
from faultbook.settings.editing import record_settings
from faultbook.workspace import sealing
from faultbook.workspace.sealing import seal_report
from tests.driving import BOOK, LATE_ROW, append, call, edit, make_key, tiny_workspace


@pytest.fixture(scope="session")
def key(tmp_path_factory):
    if not shutil.which("ssh-keygen"):
        pytest.skip("needs ssh-keygen")
    return make_key(tmp_path_factory.mktemp("keys") / "issuer")


@pytest.fixture(scope="session")
def first_run(tmp_path_factory):
    """2025Q1, run and not sealed."""
    root = tiny_workspace(tmp_path_factory.mktemp("first") / "гара 1")
    call("faultbook", "run", root, env={"SHELL": "/no/login"})  # as under a service account
    return root


@pytest.fixture(scope="session")
def first_sealed(first_run, tmp_path_factory):
    """The issued/ folder that sealing the first run without a key gives."""
    root = shutil.copytree(first_run, tmp_path_factory.mktemp("sealed") / "workspace")
    seal_report(root)
    return root / "issued"


@pytest.fixture(scope="session")
def restated(first_run, key, tmp_path_factory):
    """r1 signed; then three records and an assumption change; then r2, unsigned, without raw/."""
    root = shutil.copytree(first_run, tmp_path_factory.mktemp("restated") / "workspace")
    seal_report(root, key=key)
    append(root / BOOK, LATE_ROW)
    edit(root / BOOK, "2025-01-05 10:40", "2025-01-05 11:40")
    edit(root / BOOK, "Примерово,2025-03-11 09:00,2025-03-11 09:00,КСР,protective,блокиране", "")
    record_settings(root, {"assumptions.failure_safe_share": 0.99})
    call("faultbook", "run", root)
    seal_report(root, reason="A late entry", with_raw=False)
    return root


@pytest.fixture
def workspace(first_run, tmp_path):
    return shutil.copytree(first_run, tmp_path / "workspace")


@pytest.fixture
def issued(restated, tmp_path):
    return shutil.copytree(restated / "issued", tmp_path / "issued")


@pytest.fixture
def unsigned(workspace, first_sealed):
    return shutil.copytree(first_sealed, workspace / "issued") / "2025Q1-r1"


@pytest.fixture
def unreplayed(monkeypatch):
    """Seals skip their replay, for tests of names, keys and chains. The product has no such way."""
    monkeypatch.setattr(sealing, "_require_replay", lambda *_: None)


@pytest.fixture(scope="session")
def other_code(tmp_path_factory):
    """The environment of a release that differs from this one by a comment."""
    folder = tmp_path_factory.mktemp("code")
    shutil.copytree(Path(faultbook.__file__).parent, folder / "faultbook")
    append(folder / "faultbook/compute/seeds.py", "# changed\n")
    return {"PYTHONPATH": os.pathsep.join([str(folder), os.environ.get("PYTHONPATH", "")])}
