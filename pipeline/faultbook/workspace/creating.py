"""Makes a workspace."""

from datetime import date
from importlib.resources import files
from pathlib import Path

from faultbook import layout
from faultbook.problems import refusal
from faultbook.settings.editing import record_settings
from faultbook.settings.loading import PARAMS
from faultbook.settings.params import checked_zone
from faultbook.workspace.example.invent import write_logs

_SHIPPED = files("faultbook.workspace")


def init_workspace(
    folder: str | Path,
    *,
    example: bool = False,
    timezone: str | None = None,
    since: date | None = None,
) -> Path:
    """Write params.yaml, dvc.yaml and raw/ into `folder`, overwriting nothing."""
    root = Path(folder)
    taken = [PARAMS, "dvc.yaml", *(["raw", "graphs"] if example else [])]
    for name in taken:
        if (root / name).exists():
            message = "It is already there, and init overwrites nothing."
            raise refusal("exists", message, "Choose a new folder.", file=str(root / name))
    changes: dict[str, object] = {"since": since.isoformat()} if since else {}
    if timezone:
        try:
            changes["timezone"] = checked_zone(timezone)
        except ValueError as error:
            raise refusal("timezone", f'"{timezone}": {error}.') from None

    for log in ("failures", "errors"):
        (root / layout.RAW / log).mkdir(parents=True, exist_ok=True)
    (root / PARAMS).write_bytes(
        (_SHIPPED / ("example" if example else "templates") / PARAMS).read_bytes()
    )
    record_settings(root, changes)
    if example:
        write_logs(root / layout.RAW)
        (root / layout.GRAPHS).mkdir()
        for graph in (_SHIPPED / "example" / "graphs").iterdir():
            (root / layout.GRAPHS / graph.name).write_bytes(graph.read_bytes())
    prepare_dvc(root)
    return root


def prepare_dvc(root: Path) -> None:
    """Write whichever of DVC's and git's files are missing."""
    no_git = "" if (root / ".git").exists() else "    no_scm = true\n"
    wanted = {
        "dvc.yaml": (_SHIPPED / "templates" / "dvc.yaml").read_text(encoding="utf-8"),
        ".dvc/config": f"[core]\n{no_git}    analytics = false\n    check_update = false\n",
        ".dvc/.gitignore": "/config.local\n/tmp\n/cache\n",
        ".gitignore": "/processed/\n",
        ".gitattributes": "# These are hashed: git must not change their line ends.\n* -text\n",
    }
    (root / ".dvc").mkdir(exist_ok=True)
    for name, text in wanted.items():
        if not (root / name).exists():
            (root / name).write_text(text, encoding="utf-8", newline="\n")
