"""Commands: template."""

from pathlib import Path
from typing import Annotated

import typer

from faultbook.messages.terminal import say, words

app = typer.Typer()


@app.command()
def template(
    folder: Annotated[
        Path, typer.Argument(metavar="[DIR]", help="The folder to write them to.")
    ] = Path("templates"),
    language: Annotated[str, typer.Option(metavar="en|bg", help="Their language.")] = "en",
    station: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Offer this station in a list; may be repeated."),
    ] = None,
) -> None:
    """Write blank workbooks to fill in, with drop-down lists and checks on dates."""
    from faultbook.ingest.templates.workbooks import write_templates
    from faultbook.messages.catalogue import languages

    if language not in languages():
        raise typer.BadParameter(f"the languages are {', '.join(languages())}")
    for path in write_templates(folder, language, station or ()):
        say(words("template.written.file", file=str(path)))
    say(words("template.written.next"))
