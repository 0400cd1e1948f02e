import math

import numpy as np
import pytest

from mcl.kernels.instructions import Op
from mcl.model.graph.folding import FOLD
from mcl.model.graph.graph import Graph, TooLarge
from tests.kernels.running import execute
from tests.kernels.test_maths import ARITY

# Each is rounded alike by Python and the machine, so any difference is a fault.
EXACT = [Op.ADD, Op.MULTIPLY] * 3 + [Op.SUBTRACT, Op.DIVIDE, Op.ABS, Op.MAX, Op.LESS, Op.SELECT]


@pytest.mark.parametrize("seed", range(20))
def test_folding_sharing_fusing_and_reusing_registers_change_no_value(seed):
    rng, graph = np.random.default_rng(seed), Graph()
    columns = rng.uniform(0.1, 2, (6, 8))
    known = [(graph.input(row), column.tolist()) for row, column in enumerate(columns)]
    known += [(graph.constant(value), [value] * 8) for value in (0.0, 1.0, 0.3)]
    for op in (EXACT[k] for k in rng.integers(len(EXACT), size=120)):
        nodes, values = zip(*(known[k] for k in rng.integers(len(known), size=ARITY[op])), strict=True)
        if op != Op.DIVIDE or all(values[1]):  # the sign of a zero is not kept
            known.append((graph.apply(op, *nodes), list(map(FOLD[op], *values))))
    nodes, values = zip(*known[-40:], strict=True)
    np.testing.assert_array_equal(execute(graph, nodes, columns), values)
    folded = graph.fold(graph.upstream(nodes), columns[:, 0])
    np.testing.assert_array_equal([folded[node] for node in nodes], np.array(values)[:, 0])


def test_equal_nodes_are_shared_and_only_finite_constants_folded():
    graph = Graph()
    x = graph.input(0)
    assert graph.add(x, graph.constant(5)) == graph.add(x, graph.add(graph.constant(2), graph.constant(3)))
    failed = graph.divide(graph.one, graph.zero)
    assert graph.value(failed) is None
    assert graph.fold(graph.upstream([failed]), [])[failed] == math.inf


def test_a_long_chain_needs_no_recursion():
    graph = Graph()
    node = x = graph.input(0)
    for _ in range(20_000):
        node = graph.add(node, x)
    assert execute(graph, [node], [[1.0, 2.0]]).tolist() == [[20_001, 40_002]]


def test_a_graph_stops_at_its_limit():
    graph = Graph(limit=3)
    graph.input(0)
    with pytest.raises(TooLarge):
        graph.input(1)
