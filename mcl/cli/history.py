"""Commands about cost history: fit and hindcast."""

import typer

app = typer.Typer()
