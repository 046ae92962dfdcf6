"""Commands: model."""

import typer

app = typer.Typer()
