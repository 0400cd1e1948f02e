"""Tracing a function: calling it once on symbols, and keeping the steps that it takes.

It is given two samples. So NumPy's own indexing and broadcasting apply, and a step that mixes samples shows in the
graph: the second sample's results must be the first's, with the other sample's arguments put in.
"""

import warnings
from dataclasses import replace

import numpy as np

from mcl import limits
from mcl.kernels.instructions import Op
from mcl.model.graph.graph import Graph, Node, TooLarge

from . import record
from .arrays import symbols
from .constructors import with_symbolic_arrays
from .function import Bound, failing_line
from .record import FunctionRecord
from .symbols import Symbol, Untraceable, node_of

_SAMPLES = 2


def _check_samples_apart(graph: Graph, results: list[list[Node]], arguments: int) -> None:
    first, second = ([nodes[k] for nodes in results] for k in range(_SAMPLES))
    live = graph.upstream(first)
    rows = {graph.nodes[node][2] for node in live if graph.nodes[node][0] == Op.LOAD}
    if rows <= set(range(arguments)):
        copies = graph.embed(graph, live, {row: graph.input(arguments + row) for row in rows})
        if [copies[node] for node in first] == second:
            return
    raise Untraceable("it does not treat each sample alone and alike")


def _trace(function: Bound) -> FunctionRecord:
    graph, count = Graph(_SAMPLES * limits.MODEL_NODES), len(function.arguments)
    columns = [symbols([Symbol(graph, graph.input(k * count + row)) for k in range(_SAMPLES)]) for row in range(count)]
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        returned = function(columns)
    results = {
        key: [node_of(graph, x) for x in np.broadcast_to(np.asarray(values, dtype=object).ravel(), _SAMPLES)]
        for key, values in returned.items()
    }
    _check_samples_apart(graph, list(results.values()), count)
    return record.of_trace(list(function.arguments), graph, {key: nodes[0] for key, nodes in results.items()})


def _obstacle(error: BaseException) -> str:
    """NumPy may raise an error of its own on top of ours."""
    cause: BaseException | None = error
    while cause and not isinstance(cause, Untraceable):
        cause = cause.__cause__ or cause.__context__
    if isinstance(error, TooLarge):
        return f"it takes more than {limits.MODEL_NODES:,} steps"
    return str(cause) if cause else f"this needs real numbers ({type(error).__name__})"


def trace(function: Bound) -> FunctionRecord:
    """Raises Untraceable, with the line that stopped it."""
    try:
        return _trace(replace(function, call=with_symbolic_arrays(function.call)))
    except Exception as error:  # the function has run on real numbers, so whatever it raises is about the symbols
        raise Untraceable(f"at {failing_line(error)}, {_obstacle(error)}") from None
