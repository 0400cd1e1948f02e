"""docs/how-it-works/architecture.md lists what is used of a library beyond its documented interface."""

import ast
import re
import sys

from tests.examples import ROOT, source_files

_PRIVATE = re.compile(r"\._[a-zA-Z]|^(numba|pandas|numpy|xarray)\.core\b")


def imported_names(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_each_private_import_is_listed():
    names = {name for path in source_files() for name in imported_names(path)}
    of_libraries = {name for name in names if name.split(".")[0] not in {"mcl", *sys.stdlib_module_names}}
    private = set(filter(_PRIVATE.search, of_libraries))
    assert "numba.core.cgutils" in private
    listed = (
        (ROOT / "docs/how-it-works/architecture.md")
        .read_text(encoding="utf-8")
        .split("## Private uses")[1]
        .split("\n## ")[0]
    )
    assert [name for name in private if f"`{name}`" not in listed] == []
