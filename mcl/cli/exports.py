"""The export command."""

from pathlib import Path
from typing import Annotated

import typer

from mcl.api.results import open_results
from mcl.errors import MclError, Place
from mcl.study import formulas, scalars
from mcl.study.document import Entry

from . import arguments

app = typer.Typer()


def _percentile(text: str) -> float:
    """90, P90 and 90% all mean the same."""
    if (value := formulas.number(text.strip().lstrip("Pp").removesuffix("%"))) is None:
        raise MclError(f"--percentile: `{text}` is not a number. Write 50 for the median.")
    return value


@app.command()
def export(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A results folder, or a results.nc.")],
    to: Annotated[str, typer.Option(metavar="FORMAT", help="xlsx, markdown, latex, iamc, pypsa, segments or paths.")],
    out: Annotated[Path | None, typer.Option(help="A folder or a file. The default is DIR/exports.")] = None,
    output: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Only this. May be repeated.")] = None,
    year: Annotated[list[str] | None, typer.Option(metavar="Y", help="Only this. May be repeated.")] = None,
    percentile: Annotated[list[str] | None, typer.Option(metavar="P", help="From 1 to 99. May be repeated.")] = None,
    rename: Annotated[
        list[str] | None,
        typer.Option(metavar="OUTPUT=NAME", help="An output's name in the export. pypsa takes TECHNOLOGY:PARAMETER."),
    ] = None,
    region: Annotated[str | None, typer.Option(metavar="NAME", help="For iamc. The default is World.")] = None,
    count: Annotated[int | None, typer.Option(metavar="N", help="How many segments or paths (default 5).")] = None,
    market: Annotated[
        str | None, typer.Option(metavar="NAME", help="For segments. The default is each technology's own.")
    ] = None,
    between: Annotated[
        tuple[float, float] | None, typer.Option(metavar="FROM TO", help="The capacities that segments cover.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace files that were edited, or are not exports.")] = False,
) -> None:
    """Write results for a spreadsheet, a paper or an energy-system model, and list the files."""
    years = [scalars.year(Entry(x.strip(), Place("--year"))) for text in year or [] for x in text.split(",")]
    percentiles = [_percentile(x) for text in percentile or [] for x in text.split(",")]
    with open_results(folder) as results:
        paths = results.export(
            to.lower(),
            out=out,
            output=output or None,
            year=years or None,
            percentile=percentiles or None,
            rename=arguments.assignments(rename, "--rename") or None,
            region=region,
            count=count,
            market=market,
            between=between,
            force=force,
        )
    print(*paths, sep="\n")
