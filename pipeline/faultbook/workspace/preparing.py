"""The files that DVC and git need in a workspace."""

from importlib.resources import files
from pathlib import Path

from faultbook.conventions import layout


def prepare_dvc(root: Path) -> None:
    """Write whichever are missing."""
    no_git = "" if (root / ".git").exists() else "    no_scm = true\n"
    pipeline = files("faultbook.workspace") / "templates" / "dvc.yaml"
    wanted = {
        "dvc.yaml": pipeline.read_text(encoding="utf-8"),
        ".dvc/config": f"[core]\n{no_git}    analytics = false\n    check_update = false\n",
        ".dvc/.gitignore": "/config.local\n/tmp\n/cache\n",
        ".gitignore": "/processed/*\n!/processed/metrics.json\n",
        ".gitattributes": "# These are hashed: git must not change their line ends.\n* -text\n",
    }
    (root / ".dvc").mkdir(exist_ok=True)
    for name, text in wanted.items():
        if not (root / name).exists():
            _write_whole(root / name, text.encode("utf-8"))

    ignore, line = root / ".dvcignore", f"/{layout.ISSUED}/".encode()
    ignored = ignore.read_bytes() if ignore.exists() else b""
    if line not in ignored.split():
        remark = b"# A bundle's copy of dvc.yaml is evidence, not a pipeline."
        _write_whole(ignore, b"\n".join([*ignored.splitlines(), remark, line, b""]))


def _write_whole(path: Path, content: bytes) -> None:
    """Half a file, left by a full disk, would never be written again."""
    draft = path.with_name(f"{path.name}.new")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
