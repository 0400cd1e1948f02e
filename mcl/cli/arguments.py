"""Arguments that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

import mcl

Study = Annotated[str, typer.Argument(metavar="STUDY", help="A study file, a name from `mcl list`, or a results.nc.")]
Results = Annotated[Path, typer.Argument(metavar="DIR", help="A results folder, or a results.nc.")]
Scenario = Annotated[str | None, typer.Option(metavar="NAME", help="Apply one of the study's scenarios.")]
Settings = Annotated[
    list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="Replace a value. May be repeated.")
]
Samples = Annotated[str | None, typer.Option(metavar="N", help="Base samples, rounded up to a power of two.")]
Workers = Annotated[int | None, typer.Option(metavar="W", help="Local threads. The default is every core.")]
Sensitivity = Annotated[
    bool | None,
    typer.Option("--sensitivity/--no-sensitivity", help="Rank the inputs, or compute bands alone.", show_default=False),
]
SecondOrder = Annotated[bool, typer.Option("--second-order", help="Rank pairs of inputs too.")]
OnInvalid = Annotated[str, typer.Option(metavar="stop|drop", help="What an invalid sample does to the run.")]

_WHERE = "Where to run"
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="A dask scheduler.", rich_help_panel=_WHERE)]
SchedulerFile = Annotated[
    Path | None, typer.Option(metavar="FILE", help="The file that a dask scheduler wrote.", rich_help_panel=_WHERE)
]
Queue = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Start SLURM or PBS jobs as this file says.", rich_help_panel=_WHERE)
]


def assignments(items: list[str] | None, option: str) -> dict[str, str]:
    """Read a repeated option of the form NAME=VALUE."""
    found: dict[str, str] = {}
    for item in items or []:
        name, _, value = (part.strip() for part in item.partition("="))
        if not name or not value:
            raise mcl.MclError(f"{option}: `{item}` is not NAME=VALUE. Write, say, {option} pem.cost=900.")
        if name in found:
            raise mcl.MclError(f"{option}: `{name}` is given twice. Keep one.")
        found[name] = value
    return found


def load(study: str, scenario: str | None, settings: list[str] | None) -> "mcl.Study":
    return mcl.load(study, scenario=scenario, set=assignments(settings, "--set"))
