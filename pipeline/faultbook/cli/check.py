"""Commands: check."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from faultbook.messages.terminal import (
    say,
    say_json,
    say_table,
    tell,
    tell_problems,
    terminal_language,
    words,
)

if TYPE_CHECKING:
    from faultbook.ingest.checking.views import (
        Category,
        CheckedColumn,
        CheckedLog,
        CheckedRecord,
        CheckedSheet,
    )

app = typer.Typer()

_RECORDS_SHOWN = 30
_VALUES_SHOWN = 60
_NAMES_SHOWN = 10  # of stations and devices, which are seldom filtered
_HEADINGS = ("row", "station", "start", "end", "hours", "class", "device", "cause")
_WITHOUT_FIELD = {"ignored": "check.ignored", "filter": "check.filter"}
_REMARKS = {"position": "check.by_position", "spare": "check.spare"}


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
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A log or a register.")],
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
    """Read one log, show how it was understood, and propose settings for it.

    A file in a workspace's raw/ is read with that workspace's settings and corrections.
    """
    from faultbook.ingest.checking.check import check_log

    checked = check_log(file, timezone)
    if as_json:
        say_json(checked)
    else:
        _say_checked(checked)
    if checked.problems:
        tell_problems(checked.problems)
    if checked.proposed_source and not as_json:
        say("\n" + words("check.block", log=checked.proposed_source.partition(":")[0]))
        say("\n" + checked.proposed_source.rstrip())
    if checked.problems:
        raise typer.Exit(1)


def _say_checked(checked: "CheckedLog") -> None:
    from faultbook.messages.notices import notice_text

    if checked.form is None:
        return
    say(words("check.file", file=checked.file, form=checked.form, zone=checked.timezone))
    _say_columns(checked.sheets)
    if checked.devices_from_text:
        _say_values(words("check.devices"), checked.devices_from_text, _VALUES_SHOWN)
    records = checked.records
    if records:
        say()
        header = [words(f"check.heading.{name}") for name in _HEADINGS]
        say_table(header, map(_line, records[:_RECORDS_SHOWN]))
    if len(records) > _RECORDS_SHOWN:
        say(words("check.more", count=len(records) - _RECORDS_SHOWN))
    rows = checked.rows
    if rows:
        fates = ("read", "used", "filtered", "duplicate", "excluded", "set_aside", "layout")
        say("\n" + words("check.rows", **{name: getattr(rows, name) for name in fates}))
    for entries in checked.other_entries:
        kind, sheet = words(f"entry.{entries.kind}"), f" [{entries.sheet}]" * bool(entries.sheet)
        say(words("check.other_entries", kind=kind, count=entries.count, rows=entries.rows + sheet))
    language = terminal_language()
    for warning in checked.warnings:
        tell(words("check.warning", text=notice_text(warning, language)))
    # The other questions each have a warning or a problem that says the same.
    for question in (q for q in checked.open_questions if q.kind == "unread_column"):
        text = f"{question.line_in(language)} {question.remedy_in(language)}"
        tell(words("check.question", text=text))


def _say_columns(sheets: Sequence["CheckedSheet"]) -> None:
    alike: dict[str, list[CheckedSheet]] = {}
    for sheet in sheets:
        lines = [f"  {field}: {header}" for field, header in sheet.columns.items()]
        lines += [f"  {words('check.not_read')}: {header}" for header in sheet.unread]
        if sheet.all_columns:
            lines = [_column(c) for c in sheet.all_columns if c.header or c.content != "blank"]
        alike.setdefault("\n".join(lines), []).append(sheet)
    for text, group in alike.items():
        say(words("check.columns", places=", ".join(map(_header_place, group))))
        say(text)
        for column in group[0].all_columns:
            if column.categories and column.why != "ignored":
                title = words("check.values", header=column.header, position=column.position)
                named = (column.field or column.proposal) in (
                    "station",
                    "device",
                    "asset",
                    "ignored",
                )
                _say_values(title, column.categories, _NAMES_SHOWN if named else _VALUES_SHOWN)


def _header_place(sheet: "CheckedSheet") -> str:
    row = (
        words("check.header_row", row=sheet.header_row)
        if sheet.header_row
        else words("check.no_header")
    )
    return f"{sheet.sheet} {row}" if sheet.sheet else row


def _column(column: "CheckedColumn") -> str:
    taken = column.field or words(_WITHOUT_FIELD.get(column.why, "check.not_read"))
    remarks = []
    if column.why == "unread":
        remarks.append(words(f"check.content.{column.content}"))
    elif column.why in _REMARKS:
        remarks.append(words(_REMARKS[column.why]))
    if column.proposal not in (None, column.field):
        remarks.append(words("check.proposed", field=str(column.proposal)))
    if column.guess:
        remarks.append(words("check.guessed", field=column.guess))
    if column.guess and column.samples:
        remarks.append(words("check.samples", values=" | ".join(column.samples)))
    remark = f" ({'; '.join(remarks)})" if remarks else ""
    return f"{column.position:>4}  {taken}: {column.header}{remark}"


def _say_values(title: str, values: Sequence["Category"], most: int) -> None:
    say("\n" + title)
    for own in values[:most]:
        left_out = "" if own.kept else f" ({words('check.left_out')})"
        say(f"{own.count:>8}  {own.value or '—'}{left_out}")
    if len(values) > most:
        say(" " * 10 + words("check.more", count=len(values) - most))


def _line(record: "CheckedRecord") -> list[str]:
    def format_moment(moment: datetime, day_only: bool) -> str:
        return f"{moment:%Y-%m-%d}" if day_only else f"{moment:%Y-%m-%d %H:%M}"

    end, hours = words("check.open" if record.open else "check.unknown"), ""
    if record.end:
        end = format_moment(record.end, record.end_day_only)
        if not (record.start_day_only or record.end_day_only):
            hours = f"{(record.end - record.start).total_seconds() / 3600:.2f}"
    row = f"{record.sheet} {record.row}" if record.sheet else str(record.row)
    start = format_moment(record.start, record.start_day_only)
    return [
        row,
        record.station,
        start,
        end,
        hours,
        words(f"check.class.{record.side}"),
        record.device or "",
        record.cause or "",
    ]
