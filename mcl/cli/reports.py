"""Commands that draw: report and compare."""

import contextlib
from pathlib import Path
from typing import Annotated

import typer

from mcl.report import writing

from . import display

app = typer.Typer()

_Year = Annotated[int | None, typer.Option(metavar="Y", help="The default is the last ranked year.")]
_Figures = Annotated[
    list[str] | None,
    typer.Option(metavar="svg,pdf,png", help="Also write each figure on its own, into figures/ beside the page."),
]


@app.command()
def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A results folder, or a results.nc.")],
    output: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Show this output in full. May be repeated.")
    ] = None,
    year: _Year = None,
    figures: _Figures = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="The default is DIR/report.html.")] = None,
) -> None:
    """Write the report of finished results, and their figures."""
    from mcl.results.opened import Opened

    with contextlib.closing(Opened(folder)) as opened:
        print(*writing.report(opened, out, output or [], year, figures or []), sep="\n")


@app.command()
def compare(
    folders: Annotated[list[Path], typer.Argument(metavar="DIR...", help="Results folders, or results.nc files.")],
    output: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Set these outputs against one another. The default is like with like."),
    ] = None,
    year: _Year = None,
    figures: _Figures = None,
    out: Annotated[Path, typer.Option(metavar="FILE", help="The page to write.")] = Path("comparison.html"),
) -> None:
    """Overlay runs, and give the probability that one option is cheaper than another."""
    from mcl.analysis import comparison
    from mcl.analysis.findings import Findings
    from mcl.results.opened import Opened

    with contextlib.ExitStack() as stack:
        runs = [Findings(stack.enter_context(contextlib.closing(Opened(x))), comparison.SAMPLES) for x in folders]
        sections, paths = writing.comparison(comparison.comparisons(runs, output or []), out, year, figures or [])
    for section in sections:
        assert section.table
        words = [getattr(text, "striptags", text.strip)() for text in section.text]
        table = display.table(section.table.header, section.table.rows)
        print(f"{section.title}: {words[0]}", table, section.table.caption, *words[1:], *section.cautions, "", sep="\n")
    print("Files", *(f"  {path}" for path in paths), sep="\n")
