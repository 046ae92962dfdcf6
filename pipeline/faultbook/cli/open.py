"""Commands: open."""

from pathlib import Path
from typing import Annotated

import typer

app = typer.Typer()


@app.command("open")
def open_page(
    folder: Annotated[
        Path, typer.Argument(metavar="[DIR]", help="A workspace, or a folder to make one in.")
    ] = Path(),
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", help="The port; 0 is any free one.")
    ] = 0,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
) -> None:
    """Do the whole routine in a browser, from the books to a sealed report.

    The page is served to this computer only. Stop it with Ctrl+C.
    """
    from faultbook.page.server import serve

    serve(folder, port, browser=not no_browser)
