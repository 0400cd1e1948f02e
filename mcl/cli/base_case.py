"""Commands about the base case, which need no run: eval and tornado."""

from typing import Annotated

import typer

from mcl.api import studies

from . import arguments


def evaluate(
    study: arguments.Study,
    scenario: arguments.Scenario = None,
    settings: arguments.Settings = None,
    structure: Annotated[bool, typer.Option("--structure", help="Print the parts of each cost instead.")] = False,
) -> None:
    loaded = arguments.load(study, scenario, settings)
    print(studies.base_case_rows(loaded, structure).to_csv(), end="")


def tornado(
    study: arguments.Study,
    output: Annotated[str | None, typer.Option(metavar="NAME", help="The default is every output.")] = None,
    year: Annotated[int | None, typer.Option(metavar="Y", help="The default is the last.")] = None,
    scenario: arguments.Scenario = None,
    settings: arguments.Settings = None,
) -> None:
    loaded = arguments.load(study, scenario, settings)
    print(studies.tornado_rows(loaded, output, year).to_csv(), end="")
