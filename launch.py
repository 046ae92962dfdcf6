"""Installs the project's own environment if need be, and runs a command in it.

`run` and `run.cmd` start this with whichever Python they find. That one may be too old or too new
for faultbook, so this file needs only Python 3.8 and its standard library.
"""

from __future__ import annotations

import os
import re
import signal
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

UV_VERSION = "0.13.15"
# As requires-python in pyproject.toml: every library has a wheel for these.
SUPPORTED = ("3.14", "3.13", "3.12", "3.11")
RECOMMENDED = "3.13"

ROOT = Path(__file__).resolve().parent
LAUNCHER = ROOT / ".launcher" / f"uv-{UV_VERSION}"
ENVIRONMENT = ROOT / ".venv"
WINDOWS = os.name == "nt"

_DESCRIBE = (
    "import sys, sysconfig as c; print('%d.%d' % sys.version_info[:2], sys.implementation.name,"
    " c.get_platform(), bool(c.get_config_var('Py_GIL_DISABLED')))"
)


def main(command: list[str]) -> int:
    os.environ.pop("VIRTUAL_ENV", None)
    os.environ["UV_PROJECT_ENVIRONMENT"] = str(ENVIRONMENT)
    install_uv()
    # The product needs none of the test tools. Any that are installed already stay.
    install_libraries("--no-dev" if command[0].lower() in ("faultbook", "dvc") else "--dev")
    del os.environ["UV_PROJECT_ENVIRONMENT"]
    if command[0].lower() == "dvc":
        let_dvc_work_without_git()
    place_dvc_lock(for_dvc=command[0].lower() == "dvc")
    return run_command(command)


def let_dvc_work_without_git() -> None:
    """Tell DVC that a downloaded copy has no git repository, or it would refuse to start."""
    local = ROOT / ".dvc" / "config.local"
    if local.parent.is_dir() and not local.exists() and not (ROOT / ".git").exists():
        local.write_text("[core]\n    no_scm = true\n", encoding="utf-8")


def place_dvc_lock(*, for_dvc: bool) -> None:
    """Keep dvc.lock out of git's sight until DVC's own commands are used.

    A run would otherwise leave a clone unclean, and DVC refuses a dvc.lock that git ignores.
    `faultbook run` uses the hidden file where it finds one.
    """
    usual, hidden = ROOT / "dvc.lock", ROOT / ".dvc" / "tmp" / "dvc.lock"
    if usual.exists() or not (ROOT / ".dvc").is_dir():
        return
    if not for_dvc:
        hidden.parent.mkdir(exist_ok=True)
        hidden.touch()
    elif hidden.exists() and hidden.stat().st_size:
        hidden.replace(usual)


def install_uv() -> None:
    """Install uv on first use, and again if the Python that it was installed with has gone."""
    python = program(LAUNCHER, "python")
    if (LAUNCHER / "ready").exists() and output_of(python, "-I", "-S", "-c", "") is not None:
        return
    tell("Installing uv, which installs the rest")
    pip = ("-I", "-m", "pip", "install", "--quiet", "--disable-pip-version-check")
    if not (
        succeeds(sys.executable, "-I", "-m", "venv", "--clear", LAUNCHER)
        and succeeds(python, *pip, f"uv=={UV_VERSION}")
    ):
        sys.exit("uv could not be installed. Read the lines above, and check the connection.")
    (LAUNCHER / "ready").touch()


def install_libraries(group: str) -> None:
    python = next(filter(is_supported, find_pythons()), None) or download_python()
    sync = (program(LAUNCHER, "uv"), "sync", "--python", python, "--locked", "--inexact", group)
    if output_of(*sync, "--check") is not None:
        return
    tell(f"Installing libraries into {ENVIRONMENT}")
    if not succeeds(*sync, "--compile-bytecode"):
        sys.exit("The libraries could not be installed. Read the lines above.")
    succeeds(program(ENVIRONMENT, "python"), "-I", "-m", "compileall", "-q", "pipeline", "schemas")


def find_pythons() -> Iterator[str]:
    """Yield the Pythons that may be on this computer, the one already in use first."""
    yield program(ENVIRONMENT, "python")
    yield sys.executable
    if WINDOWS:
        yield from re.findall(r"[A-Za-z]:\\.*\.exe", output_of("py", "--list-paths") or "")
    for folder in filter(os.path.isabs, os.get_exec_path()):
        for name in (*(f"python{version}" for version in SUPPORTED), "python3", "python"):
            yield str(Path(folder, f"{name}.exe" if WINDOWS else name))


def is_supported(python: str) -> bool:
    """Tell whether the libraries have wheels for a Python. On Windows, only x64 has them all."""
    described = (output_of(python, "-I", "-c", _DESCRIBE) or "").split()
    if len(described) != 4:
        return False
    version, implementation, platform, free_threaded = described
    fits_system = platform == "win-amd64" or not platform.startswith("win")
    usual_build = implementation == "cpython" and free_threaded == "False"
    return version in SUPPORTED and usual_build and fits_system


def download_python() -> str:
    """Have uv put a Python into the launcher's folder, or say which one to install by hand."""
    wanted = f"cpython-{RECOMMENDED}" + ("-windows-x86_64-none" if WINDOWS else "")
    tell(f"No Python here suits faultbook. Asking uv for Python {RECOMMENDED}")
    folder = ROOT / ".launcher" / "python"
    only_there = ("--install-dir", folder, "--no-bin", "--no-registry")
    if succeeds(program(LAUNCHER, "uv"), "python", "install", wanted, *only_there):
        for python in sorted(folder.glob("*/python.exe" if WINDOWS else "*/bin/python3")):
            if is_supported(str(python)):
                return str(python)
    where = ' from python.org, as the "Windows installer (64-bit)", also on ARM' if WINDOWS else ""
    sys.exit(
        f"faultbook needs Python {SUPPORTED[-1]} to {SUPPORTED[0]}. "
        f"Install Python {RECOMMENDED}{where}, and start this again."
    )


def run_command(command: list[str]) -> int:
    """Run the command itself: `uv run` would prefer a file of its name in the current folder."""
    own = [program(folder, command[0]) for folder in (ENVIRONMENT, LAUNCHER)]
    folders = [str(Path(program(folder, "python")).parent) for folder in (ENVIRONMENT, LAUNCHER)]
    os.environ["PATH"] = os.pathsep.join([*folders, *os.get_exec_path()])
    os.environ["VIRTUAL_ENV"] = str(ENVIRONMENT)
    try:
        if not WINDOWS:
            for ignored_by_python in (signal.SIGPIPE, signal.SIGXFSZ):
                signal.signal(ignored_by_python, signal.SIG_DFL)
            os.execvp(command[0], command)
        signal.signal(signal.SIGINT, lambda *_: None)  # the command gets Ctrl+C too, and answers it
        return subprocess.call([next(filter(os.path.isfile, own), command[0]), *command[1:]])
    except OSError as error:
        sys.exit(f"{command[0]}: {error.strerror}")


def program(environment: Path, name: str) -> str:
    return str(environment / "Scripts" / f"{name}.exe" if WINDOWS else environment / "bin" / name)


def output_of(*words: str | Path) -> str | None:
    """Return what a command prints, or None if it fails or cannot be started."""
    try:
        done = subprocess.run(words, cwd=ROOT, stdin=subprocess.DEVNULL, capture_output=True)
    except OSError:
        return None
    return None if done.returncode else done.stdout.decode("oem" if WINDOWS else "utf-8", "replace")


def succeeds(*words: str | Path) -> bool:
    """Run a command in the project's folder, with all that it prints on standard error."""
    return subprocess.call(words, cwd=ROOT, stdin=subprocess.DEVNULL, stdout=sys.stderr) == 0


def tell(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
