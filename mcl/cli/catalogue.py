"""The command that searches published learning rates."""

import typer

app = typer.Typer()
