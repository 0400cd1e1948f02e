"""Commands that draw: report and compare."""

from pathlib import Path
from typing import Annotated

import typer

from mcl.api import reports

from . import arguments

_Year = Annotated[int | None, typer.Option(metavar="Y", help="The default is the last ranked year.")]
_Figures = Annotated[
    list[str] | None,
    typer.Option(metavar="svg,pdf,png", help="Also write each figure on its own, into figures/ beside the page."),
]


def report(
    folder: arguments.Results,
    output: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Show this output in full. May be repeated.")
    ] = None,
    year: _Year = None,
    figures: _Figures = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="The default is DIR/report.html.")] = None,
) -> None:
    print(*reports.report_files(folder, output, year, figures, out), sep="\n")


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
    findings, paths = reports.comparison_files(folders, output, year, figures, out)
    print(findings, "Files", *(f"  {path}" for path in paths), sep="\n")
