"""Commands: fit."""

import typer

app = typer.Typer()
