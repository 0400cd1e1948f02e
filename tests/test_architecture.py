import ast
import graphlib
import operator
import re

import mcl
from mcl import _version
from mcl.cli.commands import COMMANDS
from tests.examples import ROOT, source_files

LAYERS = ["_version", "limits", "spelling", "errors", "arrays", "studies", "kernels", "units", "tables", "study"]
LAYERS += ["history", "model", "engine", "results", "runs", "analysis", "report", "api", "cli"]
PATHS = {path.relative_to(ROOT / "mcl").with_suffix("").parts: path for path in source_files()}
MODULES = {parts: path for parts, path in PATHS.items() if not parts[0].startswith("__")}


def names_imported(module):
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (tuple(x.name.split(".")) for x in node.names)
        elif isinstance(node, ast.ImportFrom):
            package = ("mcl", *module)[: -node.level] if node.level else ()
            base = package + tuple(node.module.split(".") if node.module else ())
            yield base
            yield from ((*base, x.name) for x in node.names)


def imports(module):
    """The modules of this package that one imports."""
    ours = {name[1:] for name in names_imported(module) if name[0] == "mcl"}
    packages = {(*name, "__init__") for name in ours if name != module[: len(name)]}
    return (ours | packages) & set(MODULES)


def test_imports_point_one_way():
    graph = {module: imports(module) for module in MODULES}
    assert ("model", "lowering", "scope") in graph["model", "features", "markets", "equations"]
    assert [(a, b) for a in graph for b in graph[a] if LAYERS.index(b[0]) > LAYERS.index(a[0])] == []
    graphlib.TopologicalSorter(graph).prepare()  # raises on a cycle


def test_the_commands_call_the_api_and_nothing_below_it():
    used = {other[0] for module in MODULES if module[0] == "cli" for other in imports(module)}
    assert used == {"api", "cli"}


def test_the_commands_reach_into_nothing_private():
    for module in (module for module in MODULES if module[0] == "cli"):
        assert [name for name in names_imported(module) if name[0] == "mcl" and name[-1].startswith("_")] == []
        for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
            if isinstance(node, ast.Attribute):
                owner = ast.unparse(node.value)
                assert owner != "mcl" or node.attr in mcl.__all__
                assert owner in ("self", "os") or not re.match("_[a-z]", node.attr)


def test_each_command_has_a_public_counterpart():
    for command in COMMANDS.values():
        assert command.in_python.split(".")[0] in mcl.__all__
        assert callable(operator.attrgetter(command.in_python)(mcl))


def test_kernels_know_nothing_of_the_rest():
    assert {b[0] for a in MODULES if a[0] == "kernels" for b in imports(a)} == {"kernels"}


def test_the_build_hash_covers_nested_files():
    hashed = {path.relative_to(ROOT / "mcl").with_suffix("").parts for path in _version.worker_sources()}
    assert {module for module in MODULES if module[0] in ("kernels", "engine")} <= hashed
    assert ("model", "graph", "assembler") in hashed
