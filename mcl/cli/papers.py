"""The command that sets published figures beside computed ones."""

from typing import Annotated

import typer

from mcl.api.papers import reproductions


def reproduce(
    papers: Annotated[list[str] | None, typer.Argument(metavar="[PAPER]...", help="The default is all five.")] = None,
    markdown: Annotated[bool, typer.Option("--markdown", help="Print Markdown tables.")] = False,
) -> None:
    failed = False
    for number, paper in enumerate(reproductions(papers or None)):
        if number:
            print()
        print(paper.as_text(markdown), flush=True)
        failed |= paper.fails
    if failed:
        raise typer.Exit(1)
