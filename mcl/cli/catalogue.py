"""The command that searches published learning rates."""

import dataclasses
import json
import logging
from typing import Annotated

import typer

from mcl.errors import MclError
from mcl.study.distributions import catalogue
from mcl.study.distributions.catalogue import Rate, percent

from . import display

app = typer.Typer()


def _in_full(entry: Rate) -> str:
    missing = "" if entry.error or entry.low is not None else ", sd: ..." if entry.high is None else ", min: ..."
    facts = {
        "technology": entry.technology,
        "rate": "no central rate" if entry.rate is None else percent(entry.rate),
        "error or range": entry.spread + f" ({entry.error_is})" * (entry.error_is not in ("", "95% interval")),
        "basis": entry.basis,
        "what doubles": entry.experience,
        "source": entry.source,
        "remark": entry.remark,
        "caution": entry.caution,
        "in a study": f"learning_rate: {{dist: catalogue, name: {entry.name}{missing}}}",
    }
    return display.table(("name", entry.name), [fact for fact in facts.items() if fact[1]], left=(0, 1))


def _listed(entries: list[Rate]) -> str:
    """Each source is given once, under the table."""
    sources = list(dict.fromkeys(entry.source for entry in entries))
    rows = [
        (
            entry.name,
            "" if entry.rate is None else percent(entry.rate),
            entry.spread,
            entry.basis,
            f"[{sources.index(entry.source) + 1}]",
            entry.technology + " (not representative)" * bool(entry.caution),
        )
        for entry in entries
    ]
    table = display.table(("name", "rate", "error or range", "basis", "source", "technology"), rows, (0, 2, 3, 4, 5))
    return "\n".join([table, "", *(f"  [{k}] {source}" for k, source in enumerate(sources, 1))])


def _advice(text: str) -> str:
    words = text.split()[:10]
    if len(words) > 1 and (known := [f"`{word[:40]}`" for word in words if catalogue.search([word])]):
        return f"Try {' or '.join(known)} alone."
    return f"{catalogue.hint(text)} With no published rate, a technology can use `history: {{prior: pooled}}`."


@app.command("catalogue")
def search(
    words: Annotated[
        list[str] | None, typer.Argument(metavar="[WORDS]...", help="Words that must all match, or an entry's name.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, with rates as fractions.")] = False,
) -> None:
    """Search the published learning rates that a study can use by name."""
    if not (found := catalogue.search(words or [])):
        text = " ".join(words or [])
        raise MclError(f"No learning rate matches {text[:100]!r}. {_advice(text)}")
    if as_json:
        print(json.dumps([dataclasses.asdict(entry) for entry in found], indent=2))
    elif len(found) == 1:
        print(_in_full(found[0]))
    else:
        print(_listed(found), flush=True)
        logging.getLogger("mcl").info("`mcl catalogue NAME` shows one entry in full, and how a study uses it.")
