"""Makes a workspace."""

from datetime import date
from importlib.resources import files
from pathlib import Path

from faultbook.audit.system_errors import explaining_file_errors
from faultbook.conventions import layout
from faultbook.messages.problems import refusal
from faultbook.settings.editing import record_settings
from faultbook.settings.loading import PARAMS
from faultbook.settings.zone import checked_zone, zone_like
from faultbook.workspace.example.invent import write_logs
from faultbook.workspace.period_choice import as_day
from faultbook.workspace.preparing import prepare_dvc

_SHIPPED = files("faultbook.workspace")


@explaining_file_errors()
def init_workspace(
    folder: str | Path,
    *,
    example: bool = False,
    timezone: str | None = None,
    since: date | str | None = None,
) -> Path:
    """Write params.yaml, dvc.yaml and raw/ into `folder`, overwriting nothing."""
    root = Path(folder)
    taken = [PARAMS, "dvc.yaml", *(["raw", "graphs"] if example else [])]
    for name in taken:
        if (root / name).exists():
            raise refusal("exists.workspace", file=str(root / name))
    changes: dict[str, object] = {"since": as_day(since, "since").isoformat()} if since else {}
    if timezone:
        try:
            changes["timezone"] = checked_zone(timezone)
        except ValueError:
            raise refusal("timezone.name", value=timezone, like=zone_like(timezone)) from None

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
