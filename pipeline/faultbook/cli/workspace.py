"""Commands: init, run, and the stages that DVC calls."""

from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from faultbook.conventions import layout
from faultbook.conventions.periods import Period
from faultbook.messages.problems import FaultbookError
from faultbook.messages.terminal import say, say_json

app = typer.Typer()


def _period(text: str | None) -> str | None:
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
            formats=["%Y-%m-%d", "%d.%m.%Y"],
            help="The first day that the logs cover, such as 2021-01-01.",
        ),
    ] = None,
) -> None:
    """Make a workspace: params.yaml, dvc.yaml and raw/ for the logs."""
    from faultbook.settings.loading import load_settings
    from faultbook.workspace.creating import init_workspace

    init_workspace(folder, example=example, timezone=timezone, since=since and since.date())
    say(f"Made the workspace {folder}, in the time zone {load_settings(folder).timezone}.")
    if example:
        say("Its six stations and their logs are invented.")
    else:
        say(f"Copy the failure books to {folder / layout.RAW / 'failures'},")
        say(f"and any operator-error logs to {folder / layout.RAW / 'errors'}.")
    say(f'Then: faultbook run "{folder}"' + ("" if example else " --period YEARQn, as in 2025Q4"))


@app.command()
def run(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="The workspace.")] = Path(),
    period: Annotated[
        str | None,
        typer.Option(
            metavar="2025Q4", callback=_period, help="The quarter, or a year such as 2025."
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

    --period, --language and --station are recorded in params.yaml, and hold for later runs.
    """
    from faultbook.cli.headline import headline, say_headline
    from faultbook.workspace.running import run_workspace

    results = run_workspace(
        folder, period=period, language=language, stations=station or (), workers=workers, dask=dask
    )
    if as_json:
        say_json(headline(results, folder / layout.REPORT))
    else:
        say_headline(results, folder / layout.REPORT)


@app.command(hidden=True)
def stage(name: str) -> None:
    """Run one stage in this folder; dvc.yaml calls this."""
    from faultbook.stages import STAGES, hand_over, run_stage

    if name not in STAGES:
        raise typer.BadParameter(f"the stages are {', '.join(STAGES)}")
    try:
        run_stage(name, Path())
    except FaultbookError as error:
        if hand_over(name, error):
            raise typer.Exit(1) from None
        raise
