"""The export command."""

import typer

app = typer.Typer()
