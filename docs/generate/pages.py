"""A page asks for a generated part with `<!-- generated: NAME -->`, and the part runs to `<!-- end -->`."""

import re
from collections.abc import Callable
from pathlib import Path

from typer.testing import CliRunner

from mcl.cli.main import app

from . import api, commands, results

PAGES = sorted(Path(__file__).parent.parent.rglob("*.md"))
PART = re.compile(r"^<!-- generated: ([\w ]+) -->\n.*?^<!-- end -->$", re.M | re.S)


def _printed_by(*arguments: str) -> str:
    return CliRunner().invoke(app, arguments, catch_exceptions=False).stdout.strip()


_PARTS: dict[str, Callable[[], str]] = {
    "study keys": lambda: _printed_by("schema", "--markdown"),
    "published values": lambda: _printed_by("reproduce", "--markdown"),
    "commands": commands.reference,
    "python": api.reference,
    "result tables": results.tables,
    "result groups": results.groups,
}


def refreshed(text: str) -> str:
    return PART.sub(lambda part: f"<!-- generated: {part[1]} -->\n\n{_PARTS[part[1]]()}\n\n<!-- end -->", text)
