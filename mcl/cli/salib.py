"""Commands for users of SALib: analyze and convert."""

import json
import sys
from typing import Annotated

import typer

import mcl
from mcl.api import indices, parsing

from . import arguments


def analyze(
    folder: arguments.Results,
    method: Annotated[str, typer.Option(metavar="M", help="sobol, pawn, delta or rbd-fast.")] = "sobol",
    output: Annotated[list[str] | None, typer.Option(metavar="NAME", help="The default is every output.")] = None,
    year: Annotated[
        list[str] | None, typer.Option(metavar="Y", help="The default is the ranked years for sobol, else the last.")
    ] = None,
    samples: Annotated[str | None, typer.Option(metavar="N", help="Use the first N stored samples.")] = None,
    second_order: Annotated[bool, typer.Option("--second-order", help="Print sobol's pairs instead.")] = False,
) -> None:
    years = parsing.years(year, "--year")
    count = parsing.whole(samples, "--samples")
    with mcl.open_results(folder) as results:
        found = results.analyze(method, output=output or None, year=years, samples=count)
    if second_order and "S2" not in found:
        raise mcl.MclError("--second-order: this needs --method sobol, and a run that was made with --second-order.")
    print(indices.tidy(found, second_order).to_csv(), end="")


def convert(
    file: Annotated[str, typer.Argument(help="A SALib parameter file or JSON problem; with --to salib, a study.")],
    to: Annotated[str, typer.Option(metavar="study|salib", help="What to print.")] = "study",
) -> None:
    if to == "salib":
        entries = (f'  "{key}": {json.dumps(value)}' for key, value in mcl.to_salib(file).items())
        print("{\n" + ",\n".join(entries) + "\n}")
    elif to == "study":
        from ruamel.yaml import YAML

        writer = YAML(typ="safe", pure=True)
        writer.width = 1000
        writer.representer.sort_base_mapping_type_on_output = False
        writer.dump(mcl.from_salib(file), sys.stdout)
    else:
        raise mcl.MclError(f"--to: `{to}` is not a choice. Use study or salib.")
