"""Commands for users of SALib: analyze and convert."""

import itertools
import json
import math
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mcl.api.results import open_results
from mcl.api.studies import from_salib, to_salib
from mcl.errors import MclError, Place
from mcl.results.cells import as_csv
from mcl.study import scalars
from mcl.study.document import Entry

from . import arguments

if TYPE_CHECKING:
    import xarray


def _tidy(found: "xarray.Dataset", pairs: bool) -> str:
    """A row for each output, year and input, or pair of inputs. What was not ranked has none."""
    names = [name for name, variable in found.data_vars.items() if ("other" in variable.dims) == pairs]
    keys = ["input", "other"] if pairs else ["input"]
    table = found[names] if "year" in found.dims else found[names].expand_dims(year=[""])
    values = table.to_dataarray().transpose("output", "year", *keys, "variable").values.reshape(-1, len(names))
    labels = itertools.product(*(table[key].values.tolist() for key in ("output", "year", *keys)))
    position = {name: k for k, name in enumerate(found["input"].values.tolist())}
    dropped = [count] if (count := found.attrs["dropped_samples"]) else []
    rows = (
        (*label, *row, *dropped)
        for label, row in zip(labels, values.tolist(), strict=True)
        if not math.isnan(row[0]) and position[label[2]] <= position[label[-1]]
    )
    return as_csv(["output", "year", *keys, *map(str, names), *["dropped"] * len(dropped)], rows)


def analyze(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A results folder, or a results.nc.")],
    method: Annotated[str, typer.Option(metavar="M", help="sobol, pawn, delta or rbd-fast.")] = "sobol",
    output: Annotated[list[str] | None, typer.Option(metavar="NAME", help="The default is every output.")] = None,
    year: Annotated[
        list[str] | None, typer.Option(metavar="Y", help="The default is the ranked years for sobol, else the last.")
    ] = None,
    samples: Annotated[str | None, typer.Option(metavar="N", help="Use the first N stored samples.")] = None,
    second_order: Annotated[bool, typer.Option("--second-order", help="Print sobol's pairs instead.")] = False,
) -> None:
    """Run SALib on stored results, with no new evaluations, and print CSV."""
    years = [scalars.year(Entry(text.strip(), Place("--year"))) for text in year or []]
    count = arguments.parsed(scalars.whole, samples, "--samples")
    with open_results(folder) as results:
        found = results.analyze(method, output=output or None, year=years or None, samples=count)
    if second_order and "S2" not in found:
        raise MclError("--second-order: this needs --method sobol, and a run that was made with --second-order.")
    print(_tidy(found, second_order), end="")


def convert(
    file: Annotated[str, typer.Argument(help="A SALib parameter file or JSON problem; with --to salib, a study.")],
    to: Annotated[str, typer.Option(metavar="study|salib", help="What to print.")] = "study",
) -> None:
    """Print a SALib problem as a study's parameters, or a study's inputs as a SALib problem."""
    if to == "salib":
        entries = (f'  "{key}": {json.dumps(value)}' for key, value in to_salib(file).items())
        print("{\n" + ",\n".join(entries) + "\n}")
    elif to == "study":
        from ruamel.yaml import YAML

        writer = YAML(typ="safe", pure=True)
        writer.width, writer.representer.sort_base_mapping_type_on_output = 1000, False
        writer.dump(from_salib(file), sys.stdout)
    else:
        raise MclError(f"--to: `{to}` is not a choice. Use study or salib.")
