"""The command line: arguments come in, and text or JSON goes out, with an exit status.

Start at `main`, and then at `workspace.py`, which has `init` and `run`. Each module with an `app`
declares commands, and the others word or draw their answers. A command imports its work when it is
called, which keeps --help quick.
"""

import io
import os
import sys
from typing import Annotated

import typer

from faultbook.cli import audit, check, fit, model, template, workspace
from faultbook.cli import open as open_page
from faultbook.cli.translated_help import TranslatedGroup
from faultbook.compute.current_folder import NO_PROGRAMS_FROM_IT
from faultbook.messages.problems import FaultbookError, Problem
from faultbook.messages.terminal import say, say_json, tell_problems

app = typer.Typer(
    cls=TranslatedGroup,
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _commands in (open_page, workspace, check, template, fit, model, audit):
    app.add_typer(_commands.app)


def _show_version(asked: bool) -> None:
    if asked:
        from faultbook.compute.software import installed_software

        say(f"faultbook {installed_software().version}")
        raise typer.Exit


@app.callback()
def _root(
    _version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Turn station logs into a reliability and safety report.

    Start with: faultbook open. Or, without a browser: faultbook init demo --example, then:
    faultbook run demo

    Exit status: 0 done, 1 the input or the evidence is at fault, 2 wrong usage.
    """


def main() -> None:
    os.environ.update(NO_PROGRAMS_FROM_IT)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="faultbook")
    except FaultbookError as error:
        _fail(error.problems)
    except Exception as error:  # noqa: BLE001  (a traceback tells the user nothing)
        from faultbook.audit.system_errors import unexpected_problem

        _fail((unexpected_problem(error),))


def _fail(problems: tuple[Problem, ...]) -> None:
    if "--json" in sys.argv:
        say_json({"problems": problems})
    tell_problems(problems)
    sys.exit(1)
