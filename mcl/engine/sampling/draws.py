"""From uniform points to draws of the inputs, as nodes of the graph that is run."""

import math

from mcl.errors import refusal
from mcl.kernels.instructions import Op
from mcl.model.graph.graph import Graph, Node
from mcl.model.model import Model
from mcl.study.distributions.families import Continuous, Distribution

from .inverse_cdf import Tables, TooRough, tabulate
from .sequence import Points


class Sampler:
    """Input rows of the machine: one uniform for each name in A, the same again for B, then a weight."""

    def __init__(self, model: Model, matrices: int) -> None:
        self.model, self.matrices = model, matrices
        self.names = sorted({*model.inputs, *(name for copula in model.copulas for name in copula.names)})
        self.weight_row = matrices * len(self.names)
        self._tabulated: dict[Distribution, int] = {}

    def points(self, seed: int) -> Points:
        dimensions = self.model.dimensions
        return Points.scrambled([dimensions[name][m] for m in range(self.matrices) for name in self.names], seed)

    def tables(self) -> Tables:
        return Tables.of([tabulate(distribution) for distribution in self._tabulated])

    def draws(self, graph: Graph, matrix: int) -> dict[int, Node]:
        """The node of each of the model's inputs, in matrix A (0) or B (1)."""
        return self.from_latent(graph, self.latent(graph, matrix))

    def latent(self, graph: Graph, matrix: int) -> dict[str, Node]:
        """What each name is drawn from: its uniform, or its normal score if it is in a copula."""
        latent = {name: graph.input(matrix * len(self.names) + k) for k, name in enumerate(self.names)}
        for copula in self.model.copulas:
            independent = [graph.intern(Op.NORMAL, (latent[name],)) for name in copula.names]
            for name, weights in zip(copula.names, copula.mixing, strict=True):
                latent[name] = graph.total([graph.linear(z, w) for z, w in zip(independent, weights, strict=True) if w])
        return latent

    def from_latent(self, graph: Graph, latent: dict[str, Node]) -> dict[int, Node]:
        """The node of each of the model's inputs, by its row."""
        model = self.model
        correlated = {name for copula in model.copulas for name in copula.names}
        drawn = {}
        for name in model.inputs:
            if name in correlated:
                uniform, score = graph.intern(Op.NORMAL_CDF, (latent[name],)), latent[name]
            else:
                uniform, score = latent[name], graph.intern(Op.NORMAL, (latent[name],))
            drawn[name] = self._draw(graph, name, uniform, score)
        for shares in model.simplexes:
            total = graph.total([drawn[name] for name in shares])
            drawn |= {name: graph.divide(drawn[name], total) for name in shares}
        return dict(enumerate(drawn.values()))

    def _draw(self, graph: Graph, name: str, u: Node, score: Node) -> Node:
        distribution = self.model.inputs[name].distribution
        if (
            isinstance(distribution, Continuous)
            and not distribution.is_truncated
            and (node := _closed_form(graph, distribution, u, score))
        ):
            return node
        try:
            tabulate(distribution)
        except TooRough:
            message = (
                "scipy cannot give accurate quantiles for this distribution in reasonable time. Use milder "
                "parameters, another distribution, or a sample of it as `empirical`."
            )
            raise refusal(self.model.places[name], message) from None
        node = graph.intern(Op.TABLE, (u,), self._tabulated.setdefault(distribution, len(self._tabulated)))
        corners = distribution.corners()  # a polynomial may overshoot the end of the range by a rounding error
        for op, end in ((Op.MAX, min(corners)), (Op.MIN, max(corners))):
            node = graph.apply(op, node, graph.constant(end)) if math.isfinite(end) else node
        return node


def _closed_form(graph: Graph, distribution: Continuous, u: Node, score: Node) -> Node | None:
    *shapes, loc, scale = distribution.arguments
    match distribution.family:
        case "uniform":
            return graph.linear(u, scale, loc)
        case "norm":
            return graph.linear(score, scale, loc)
        case "lognorm":
            return graph.linear(graph.apply(Op.EXP2, score, graph.constant(shapes[0] / math.log(2))), scale, loc)
        case "loguniform":
            low, high = map(math.log2, shapes)
            return graph.linear(graph.apply(Op.EXP2, graph.linear(u, high - low, low), graph.one), scale, loc)
        case "triang":
            peak = shapes[0]
            rising = graph.apply(Op.LESS, u, graph.constant(peak))
            area = graph.apply(Op.SELECT, rising, graph.linear(u, peak), graph.linear(graph.linear(u, -1, 1), 1 - peak))
            root = graph.apply(Op.SQRT, area)
            return graph.apply(
                Op.SELECT, rising, graph.linear(root, scale, loc), graph.linear(root, -scale, loc + scale)
            )
    return None
