"""Commands: init, run, and the stages that DVC calls."""

import os
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from faultbook.conventions import layout
from faultbook.conventions.periods import Period
from faultbook.messages.terminal import say, say_json, words

app = typer.Typer()

_DATE_FORMATS = ["%Y-%m-%d", "%d.%m.%Y"]


def _check_period(text: str | None) -> str | None:
    try:
        return None if text is None else str(Period.parse(text))
    except ValueError as error:
        raise typer.BadParameter(str(error)) from None


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to make or fill.")],
    example: Annotated[
        bool, typer.Option("--example", help="Fill it with six invented stations.")
    ] = False,
    timezone: Annotated[
        str | None, typer.Option(metavar="TZ", help="The logs' time zone. [default: Europe/Sofia]")
    ] = None,
    since: Annotated[
        datetime | None,
        typer.Option(
            metavar="DATE",
            formats=_DATE_FORMATS,
            help="The first day that the logs cover, such as 2021-01-01.",
        ),
    ] = None,
) -> None:
    """Make a workspace: params.yaml, dvc.yaml and raw/ for the logs."""
    from faultbook.settings.loading import load_settings
    from faultbook.workspace.creating import init_workspace

    init_workspace(folder, example=example, timezone=timezone, since=since and since.date())
    say(words("init.made", folder=str(folder), timezone=load_settings(folder).timezone))
    if example:
        say(words("init.example", folder=str(folder)))
    else:
        failures, errors = (str(folder / layout.RAW / log) for log in ("failures", "errors"))
        say(words("init.empty", folder=str(folder), failures=failures, errors=errors))


@app.command()
def run(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="The workspace.")] = Path(),
    period: Annotated[
        str | None,
        typer.Option(
            metavar="2025Q4",
            callback=_check_period,
            help="The quarter, a month such as 2025-11, or a year such as 2025.",
        ),
    ] = None,
    draft: Annotated[
        bool,
        typer.Option("--draft", help="Report an unfinished period up to yesterday, as a draft."),
    ] = False,
    until: Annotated[
        datetime | None,
        typer.Option(
            metavar="DATE", formats=_DATE_FORMATS, help="Make a draft that ends with this day."
        ),
    ] = None,
    language: Annotated[
        str | None, typer.Option(metavar="en|bg", help="The report's language.")
    ] = None,
    station: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Give this station full pages; may be repeated."),
    ] = None,
    workers: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Processes to use. [default: as needed]")
    ] = None,
    dask: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run the stations on this Dask scheduler.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the headline as JSON.")] = False,
) -> None:
    """Make the report from the logs, redoing only what has changed.

    --period, a draft's last day, --language and --station are recorded in params.yaml, and hold
    for later runs. --period without --draft ends a draft.
    """
    from faultbook.cli.headline import headline, say_headline
    from faultbook.workspace.running import run_workspace

    results = run_workspace(
        folder,
        period=period,
        draft=draft,
        until=until and until.date(),
        language=language,
        stations=station or (),
        workers=workers,
        dask=dask,
    )
    if as_json:
        say_json(headline(results, folder / layout.REPORT))
    else:
        say_headline(results, folder / layout.REPORT)


@app.command(hidden=True)
def stage(name: str) -> None:
    """Run one stage in this folder; dvc.yaml calls this."""
    from faultbook.stages import STAGES, run_for_dvc
    from faultbook.workspace.pipeline_file import require_current_pipeline

    if name not in STAGES:
        raise typer.BadParameter(f"the stages are {', '.join(STAGES)}")
    # DVC starts this through cmd.exe, which leaves a network share for the Windows folder.
    root = Path() if Path("params.yaml").exists() else Path(os.environ.get("DVC_ROOT", "."))
    if name == "fingerprint":
        require_current_pipeline(root)
    run_for_dvc(name, root)
