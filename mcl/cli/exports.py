"""The export command."""

from pathlib import Path
from typing import Annotated

import typer

import mcl
from mcl.api import parsing

from . import arguments


def export(
    folder: arguments.Results,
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
    years = parsing.years(year, "--year")
    percentiles = parsing.percentiles(percentile, "--percentile")
    with mcl.open_results(folder) as results:
        paths = results.export(
            to.lower(),
            out=out,
            output=output or None,
            year=years,
            percentile=percentiles,
            rename=arguments.assignments(rename, "--rename") or None,
            region=region,
            count=count,
            market=market,
            between=between,
            force=force,
        )
    print(*paths, sep="\n")
