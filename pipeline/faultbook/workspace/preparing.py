"""Writes the files that DVC and git need in a workspace."""

from importlib.resources import files
from itertools import takewhile
from pathlib import Path

from faultbook.conventions import layout
from faultbook.conventions.writing import write_whole
from faultbook.workspace.pipeline_file import PIPELINE, shipped_pipeline

_HASHED = "# These are hashed: git must not change their line ends."
_EVERY_FILE = "* -text"
# For plain DVC. `faultbook run` does not rely on them: see dvc_process.py.
_ONLY_AT_THE_TOP = "# A file below the top folder may be a received one, so it is never a pipeline."
_BELOW_THE_TOP = ("/*/**/dvc.yaml", "/*/**/*.dvc", "/*/**/.dvcignore")


def prepare_dvc(root: Path) -> None:
    """Write those of the files that are missing, and add our lines to the user's own."""
    no_git = "" if (root / ".git").exists() else "    no_scm = true\n"
    wanted = {
        PIPELINE: shipped_pipeline(),
        ".dvc/config": f"[core]\n{no_git}    analytics = false\n    check_update = false\n",
        ".dvc/.gitignore": "/config.local\n/tmp\n/cache\n",
        ".gitignore": "/processed/*\n!/processed/metrics.json\n!/processed/plots/\n/dvc_plots/\n",
        ".gitattributes": f"{_HASHED}\n{_EVERY_FILE}\n",
    }
    for template in (files("faultbook.workspace") / "templates" / "plots").iterdir():
        wanted[f".dvc/plots/{template.name}"] = template.read_text(encoding="utf-8")
    (root / ".dvc" / "plots").mkdir(parents=True, exist_ok=True)
    for name, text in wanted.items():
        if not (root / name).exists():
            write_whole(root / name, text.encode("utf-8"))

    ignore = root / ".dvcignore"
    _add_lines(ignore, "# A bundle's copy of dvc.yaml is evidence, not a pipeline.", "/issued/")
    litter = ("~$*", ".~lock.*", ".DS_Store", "Thumbs.db", "desktop.ini")
    _add_lines(ignore, "# Left by open spreadsheets and file managers.", *litter)
    _add_lines(ignore, _ONLY_AT_THE_TOP, *_BELOW_THE_TOP)
    if _read_lines(root / ".gitattributes")[-1:] != [_EVERY_FILE.encode()]:
        _add_lines(root / ".gitattributes", _HASHED, "raw/** -text", "graphs/** -text")
    if (root / layout.ISSUED).is_dir():
        guard_bundles(root)


def guard_bundles(root: Path) -> None:
    """Keep git from changing a bundle's bytes. A folder's own attributes override the user's."""
    rule = f"{_EVERY_FILE} -ident -working-tree-encoding"
    _add_lines(root / layout.ISSUED / ".gitattributes", _HASHED, rule)


def _add_lines(path: Path, remark: str, *lines: str) -> None:
    """Append the lines that are not in force. A later line with ! can undo one that is there."""
    held = _read_lines(path)
    in_force = list(takewhile(lambda line: not line.lstrip().startswith(b"!"), reversed(held)))
    lacking = [line.encode() for line in lines if line.encode() not in in_force]
    if lacking:
        write_whole(path, b"\n".join([*held, remark.encode(), *lacking, b""]))


def _read_lines(path: Path) -> list[bytes]:
    return path.read_bytes().splitlines() if path.exists() else []
