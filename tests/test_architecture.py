import ast
import graphlib

from tests.examples import ROOT

LAYERS = ["_version", "limits", "errors", "tables", "studies", "kernels", "graph", "study", "history", "schema"]
LAYERS += ["lowering", "features", "model", "engine", "analysis", "results", "runs", "findings", "figures", "report"]
LAYERS += ["exports", "papers", "api", "cli"]
MODULES = {
    path.relative_to(ROOT / "mcl").with_suffix("").parts: path
    for pattern in ("*.py", "*/*.py")
    for path in (ROOT / "mcl").glob(pattern)
    if not path.stem.startswith("__")
}


def imports(module):
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = module[: -node.level] + tuple(node.module.split(".") if node.module else ())
            yield from (name for name in [base, *((*base, x.name) for x in node.names)] if name in MODULES)


def test_imports_point_one_way():
    graph = {module: set(imports(module)) for module in MODULES}
    assert graph["runs", "driver"]
    assert [(a, b) for a in graph for b in graph[a] if LAYERS.index(b[0]) > LAYERS.index(a[0])] == []
    graphlib.TopologicalSorter(graph).prepare()  # raises on a cycle


def test_kernels_know_nothing_of_the_rest():
    assert {b[0] for a in MODULES if a[0] == "kernels" for b in imports(a)} == {"kernels"}
