"""The command that sets published figures beside computed ones."""

from typing import Annotated

import typer

from mcl.api.papers import reproduction


def reproduce(
    papers: Annotated[
        list[str] | None, typer.Argument(metavar="[PAPER]...", help="The default is all of them.")
    ] = None,
    markdown: Annotated[bool, typer.Option("--markdown", help="Print Markdown tables.")] = False,
) -> None:
    found = reproduction(papers or None)
    print(found.as_text(markdown))
    if found.fails:
        raise typer.Exit(1)
