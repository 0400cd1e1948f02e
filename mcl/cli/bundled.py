"""Commands that show what comes with mcl: list, init, schema and catalogue."""

import json
import logging
from pathlib import Path
from typing import Annotated

import typer

import mcl
from mcl.api import bundled


def list_studies() -> None:
    print(bundled.studies_as_text())


def init(
    file: Annotated[Path, typer.Argument(help="Where to write it.")] = Path("study.yaml"),
    workbook: Annotated[
        Path | None, typer.Option("--from", metavar="WORKBOOK", help="An xlsx or xlsm file to write the study for.")
    ] = None,
    output: Annotated[
        str | None, typer.Option(metavar="CELL", help="The workbook's cell to study, such as Results!C26.")
    ] = None,
) -> None:
    written = mcl.init(file, workbook=workbook, output=output)
    print(f"Wrote {written}. Edit it, then: mcl run {written}")


def schema(
    markdown: Annotated[bool, typer.Option("--markdown", help="Print a reference page instead.")] = False,
) -> None:
    print(bundled.schema_as_markdown() if markdown else json.dumps(mcl.schema(), indent=1))


def catalogue(
    words: Annotated[
        list[str] | None, typer.Argument(metavar="[WORDS]...", help="Words that must all match, or an entry's name.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, with rates as fractions.")] = False,
) -> None:
    text = " ".join(words or [])
    found = mcl.catalogue(text)
    if as_json:
        print(json.dumps(found, indent=2))
        return
    print(bundled.catalogue_as_text(text), flush=True)
    if len(found) > 1:
        logging.getLogger("mcl").info("`mcl catalogue NAME` shows one entry in full, and how a study uses it.")
