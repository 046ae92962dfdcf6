"""The launcher in a scratch checkout, with stand-ins for Pythons and for uv."""

import os
import runpy
import shutil
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.specifiers import SpecifierSet
from packaging.tags import compatible_tags, cpython_tags
from packaging.utils import parse_wheel_filename

from tests.driving import call

CHECKOUT = Path(__file__).parents[2]
LAUNCH = runpy.run_path(str(CHECKOUT / "launch.py"))
pytestmark = pytest.mark.skipif(os.name == "nt", reason="the stand-ins are shell scripts")


def script(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{text}\n", "utf-8")
    path.chmod(0o755)
    return path


class Computer:
    """Its only Python says that it is 3.15. Its uv notes what it is asked, and can download."""

    def __init__(self, top):
        self.root, self.bin, self.log = top / "моят faultbook", top / "bin", top / "log"
        self.received = top / "received"
        self.launcher = self.root / ".launcher" / f"uv-{LAUNCH['UV_VERSION']}"
        for folder in (self.root, self.bin, self.received):
            folder.mkdir()
        for name in ("run", "launch.py"):
            shutil.copy(CHECKOUT / name, self.root)
        for name in ("dirname", "mkdir", "cp", "rm"):
            (self.bin / name).symlink_to(shutil.which(name))
        self.log.touch()
        supported = self.python(top / "supplied", "3.13")
        product = script(top / "product", 'echo "faultbook $*"; exit 7')
        uv = script(
            top / "uv",
            f"""echo "uv $*" >> "{self.log}"
            case "$*" in
              *--check) test -e .venv/bin/faultbook ;;
              sync*) mkdir -p .venv/bin; cp "{product}" .venv/bin/faultbook
                     cp "$3" .venv/bin/python ;;
              python*) test -n "$ONLINE" && mkdir -p "$5/a/bin" &&
                       cp "{supported}" "$5/a/bin/python3"
            esac""",
        )
        # launch.py runs in the real Python, which takes the stand-in for itself.
        start = f"import runpy, sys; sys.executable = '{self.bin}/python3'; del sys.argv[0]"
        start += "; runpy.run_path(sys.argv[0], run_name='__main__')"
        self.python(
            self.bin / "python3",
            "3.15",
            f"""*launch.py*) shift; exec "{sys.executable}" -I -c "{start}" "$@" ;;
            "-I -m venv"*) echo venv >> "{self.log}"; rm -rf "$5"; mkdir -p "$5/bin"
                           cp "$0" "$5/bin/python"; cp "{uv}" "$5/bin/uv" ;;""",
        )

    def python(self, path, version, more=""):
        described = f"{version} cpython linux-x86_64 False"
        cases = f'*sysconfig*) echo {described} ;;\n{more}\n"-I "*) ;;\n*) exit 1'
        return script(path, f'case "$*" in\n{cases}\nesac')

    def run(self, status=7, **variables):
        """Returns what the launcher printed, and what it asked of uv this time."""
        self.log.write_bytes(b"")
        words = (self.root / "run", "faultbook", "run", "a b")
        env = {"PATH": str(self.bin), **variables}
        return call(*words, cwd=self.received, env=env, status=status), self.log.read_text("utf-8")


@pytest.fixture
def computer(tmp_path):
    return Computer(tmp_path)


def test_a_supported_python_is_picked_over_the_newest(computer):
    older = computer.python(computer.bin / "python3.12", "3.12")
    done, asked = computer.run()
    assert done.stdout == "faultbook run a b\n"
    assert f"uv sync --python {older} --locked" in asked and "uv python" not in asked
    assert "Installing" not in computer.run()[0].stderr


def test_with_none_uv_supplies_one_or_the_user_is_told_which_to_install(computer):
    assert "3.11 to 3.14. Install Python 3.13" in computer.run(status=1)[0].stderr
    assert f"--python {computer.root}/.launcher/python/a/bin/python3" in computer.run(ONLINE="1")[1]
    (computer.bin / "python3").unlink()
    shutil.rmtree(computer.root / ".venv")
    assert "3.11 to 3.14. Install Python 3.13" in computer.run(status=1)[0].stderr


def test_a_launcher_whose_python_has_gone_is_rebuilt(computer):
    computer.python(computer.bin / "python3.12", "3.12")
    assert "venv\n" in computer.run()[1] and "venv\n" not in computer.run()[1]
    (computer.launcher / "bin/python").unlink()
    (computer.launcher / "bin/python").symlink_to("/no/such/python")
    assert "venv\n" in computer.run()[1]


def test_nothing_is_taken_from_the_current_folder(computer):
    computer.python(computer.bin / "python3.12", "3.12")
    planted = f"open({str(computer.received / 'ran')!r}, 'w')\n"
    (computer.received / "faultbook").mkdir()
    for name in ("subprocess.py", "re.py", "faultbook/__main__.py"):
        (computer.received / name).write_text(planted, "utf-8")
    assert computer.run()[0].stdout.startswith("faultbook run")
    assert not (computer.received / "ran").exists()


@pytest.mark.parametrize(
    ("described", "suits"),
    [
        ("3.13 cpython win-amd64 False", True),
        ("3.13 cpython win-arm64 False", False),
        ("3.13 cpython win32 False", False),
        ("3.14 cpython win-amd64 True", False),
        ("3.11 pypy linux-x86_64 False", False),
        ("3.10 cpython linux-x86_64 False", False),
        ("3.12 cpython macosx-11.0-arm64 False", True),
    ],
)
def test_only_a_python_with_wheels_suits(tmp_path, described, suits):
    assert LAUNCH["is_supported"](str(script(tmp_path / "python", f"echo {described}"))) == suits


def test_the_project_and_both_launchers_name_the_same_pythons():
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text("utf-8"))["project"]
    allowed = SpecifierSet(project["requires-python"]).filter(f"3.{n}" for n in range(30, 7, -1))
    assert tuple(allowed) == LAUNCH["SUPPORTED"]
    newest, *_, oldest = LAUNCH["SUPPORTED"]
    advice = f"needs Python {oldest} to {newest}. Install Python {LAUNCH['RECOMMENDED']}"
    assert all(advice in (CHECKOUT / name).read_text("utf-8") for name in ("run", "run.cmd"))


@pytest.mark.slow
@pytest.mark.parametrize("version", LAUNCH["SUPPORTED"])
def test_no_library_with_wheels_for_windows_lacks_one_for_a_supported_python(version):
    python = (3, int(version[2:]))
    usable = {
        *cpython_tags(python, [f"cp3{python[1]}"], ["win_amd64"]),
        *compatible_tags(python, None, ["win_amd64"]),
    }
    tags = {}  # a library can be locked at several versions, for different Pythons
    for package in tomllib.loads((CHECKOUT / "uv.lock").read_text("utf-8"))["package"]:
        for wheel in package.get("wheels", []):
            found = parse_wheel_filename(wheel["url"].rpartition("/")[2])[-1]
            tags.setdefault(package["name"], set()).update(found)
    compiled = [name for name in tags if any(t.platform == "win_amd64" for t in tags[name])]
    assert "pandas" in compiled
    assert [name for name in compiled if not tags[name] & usable] == []
