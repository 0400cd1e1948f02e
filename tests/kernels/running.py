"""Run nodes of a graph on the tile machine, with inputs of the test's choosing."""

import numpy as np

from mcl.engine.machine import Machine, rows
from mcl.engine.sampling.inverse_cdf import Tables
from mcl.kernels.instructions import TILE
from mcl.model.graph.assembler import assemble
from mcl.model.graph.graph import Graph
from mcl.model.graph.program import stores


def execute(graph, nodes, columns, tables=None):
    """(node, sample). The last tile is filled by repeating the samples."""
    size = len(columns[0])
    count = -(-size // TILE) * TILE
    inputs = rows(len(columns), count)
    inputs[:, :count] = [np.resize(column, count) for column in columns]
    machine = Machine(assemble(graph, stores(nodes)), tables or Tables.of([]), count)
    machine.run(inputs, count)
    return machine.outputs[:, :size]


def instruction(op, *columns):
    graph = Graph()
    return execute(graph, [graph.intern(op, tuple(map(graph.input, range(len(columns)))))], columns)[0]
