"""Commands: template."""

import typer

app = typer.Typer()
