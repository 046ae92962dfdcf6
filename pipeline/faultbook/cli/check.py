"""Commands: check."""

from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from faultbook.messages.terminal import say, say_json, say_table, tell, tell_problems

if TYPE_CHECKING:
    from faultbook.ingest.views import CheckedLog, CheckedRecord

app = typer.Typer()

_RECORDS_SHOWN = 30


def _zone(name: str | None) -> str | None:
    if name is None:
        return None
    from faultbook.settings.zone import checked_zone

    try:
        return checked_zone(name)
    except ValueError as error:
        raise typer.BadParameter(str(error)) from None


@app.command()
def check(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A failure book or an error log.")],
    timezone: Annotated[
        str | None,
        typer.Option(
            metavar="TZ",
            callback=_zone,
            help="The log's time zone. [default: the workspace's, or Europe/Sofia]",
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print every record as JSON.")] = False,
) -> None:
    """Read one log, and show how it was understood.

    A file in a workspace's raw/ is read with that workspace's settings and corrections.
    """
    from faultbook.ingest.checking import check_log

    checked = check_log(file, timezone)
    if as_json:
        say_json(checked)
    else:
        _say_checked(checked)
    if checked.problems:
        tell_problems(checked.problems)
        raise typer.Exit(1)


def _say_checked(checked: "CheckedLog") -> None:
    if (rows := checked.rows) is None:
        return
    say(f"{checked.file}: {checked.form}; times in {checked.timezone}.")
    alike: dict[str, list[str]] = {}
    for sheet in checked.sheets:
        lines = [f"  {field}: {header}" for field, header in sheet.columns.items()]
        lines += [f"  not read: {', '.join(sheet.unread)}"] * bool(sheet.unread)
        row = f"row {sheet.header_row}" if sheet.header_row else "no header"
        alike.setdefault("\n".join(lines), []).append(
            f"{sheet.sheet} {row}" if sheet.sheet else row
        )
    for columns, places in alike.items():
        say(f"Columns ({', '.join(places)}):\n{columns}")
    if records := checked.records:
        say()
        header = ["row", "station", "start", "end", "hours", "class", "device", "cause"]
        say_table(header, map(_line, records[:_RECORDS_SHOWN]))
    if len(records) > _RECORDS_SHOWN:
        say(f"and {len(records) - _RECORDS_SHOWN} more; --json lists all.")
    say(
        f"\nRows: {rows.read} read = {rows.used} used + {rows.filtered} filtered"
        f" + {rows.duplicate} duplicate + {rows.excluded} excluded + {rows.set_aside} bad"
        f" + {rows.layout} layout."
    )
    for warning in checked.warnings:
        tell(f"Warning: {warning.text}")


def _line(record: "CheckedRecord") -> list[str]:
    def shown(moment: datetime, day_only: bool) -> str:
        return f"{moment:%Y-%m-%d}" if day_only else f"{moment:%Y-%m-%d %H:%M}"

    end, hours = "open" if record.open else "unknown", ""
    if record.end:
        end = shown(record.end, record.end_day_only)
        if not (record.start_day_only or record.end_day_only):
            hours = f"{(record.end - record.start).total_seconds() / 3600:.2f}"
    row = f"{record.sheet} {record.row}" if record.sheet else str(record.row)
    start = shown(record.start, record.start_day_only)
    return [
        row,
        record.station,
        start,
        end,
        hours,
        record.side,
        record.device or "",
        record.cause or "",
    ]
