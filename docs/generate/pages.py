"""A page asks for a generated part with `<!-- generated: NAME -->`, and the part runs to `<!-- end -->`."""

import re
from collections.abc import Callable
from pathlib import Path

from typer.testing import CliRunner

from mcl import limits as study_limits
from mcl.cli.main import app
from mcl.model.imported.workbooks import limits as workbook_limits
from mcl.tables import limits as table_limits

from . import api, commands, limits, results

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
    "study limits": lambda: limits.of(study_limits),
    "table limits": lambda: limits.of(table_limits),
    "workbook limits": lambda: limits.of(workbook_limits),
}


def refreshed(text: str) -> str:
    return PART.sub(lambda part: f"<!-- generated: {part[1]} -->\n\n{_PARTS[part[1]]()}\n\n<!-- end -->", text)
