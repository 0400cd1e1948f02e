"""Commands that draw: report and compare."""

import typer

app = typer.Typer()
