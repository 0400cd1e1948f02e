"""Inverse CDFs as nodes of the graph, for the distributions whose keys may differ from sample to sample."""

import itertools
import math
import sys
from collections.abc import Callable
from statistics import NormalDist

from mcl.kernels.instructions import Op
from mcl.model.graph.graph import Node
from mcl.model.lowering.rules import Origin, Rule
from mcl.model.lowering.scope import Scope
from mcl.study.distributions.families import triangular_quantile
from mcl.study.distributions.keys import Keys
from mcl.study.values import Conditional

KINDS = ("normal", "lognormal", "uniform", "loguniform", "triangular")
# The base case is the mode or mean that is written. Where that moves with the year or with another input, no one
# percentile gives it. So this percentile, which is the median in all but its last bit, stands for it.
BASE_CASE = math.nextafter(0.5, 1)

_LN2 = math.log(2)
_TINY = sys.float_info.min
_SPREAD = Rule("a spread cannot be negative", 0)
_GEOMETRIC_SD = Rule("a geometric sd is a factor of 1 or more", 1)
_POSITIVE = Rule("it must be above 0, since its logarithm is taken", _TINY)
# The kernels' normal CDF stops at 1e-16, so a smaller probability than this would have few digits.
_PROBABILITY_LEFT = Rule("`min` and `max` must leave some probability between them", 1e-12, limit="`min:` and `max:`")


def central_key(written: Keys) -> str | None:
    """Return the key that gives the base case, or None if the median does."""
    is_median = written.kind.lower() == "normal" and not written.has("base", "min", "max")
    return None if is_median else next((key for key in ("base", "mode", "mean") if written.has(key)), None)


class InverseCdf:
    """One distribution in one year, given the nodes of its keys."""

    def __init__(self, scope: Scope, value: Conditional, written: Keys, nodes: dict[str, Node]) -> None:
        self.scope = scope
        self.graph = scope.graph
        self.value = value
        self.written = written
        self.nodes = nodes

    def at(self, percentile: Node) -> Node:
        """Return the value at a percentile. At BASE_CASE, that is the central key if it is within the bounds."""
        graph = self.graph
        inverse_cdf: Callable[[Node], Node] = getattr(self, self.written.kind.lower())
        drawn = inverse_cdf(percentile)
        key = central_key(self.written)
        if not key:
            return drawn
        centre = self.nodes[key]
        is_base_case = graph.apply(Op.EQUAL, percentile, graph.constant(BASE_CASE))
        if key == "mean":
            is_base_case = graph.multiply(is_base_case, graph.apply(Op.EQUAL, self.within_bounds(centre), centre))
        if key == "base":  # nothing uses these guards, so only the check of the base case sees them
            self.check_order("min", "base", "max")
        return graph.apply(Op.SELECT, is_base_case, centre, drawn)

    # The kinds

    def uniform(self, percentile: Node) -> Node:
        self.written.need("min", "max")
        self.check_order("min", "max")
        return self.between(self.nodes["min"], self.nodes["max"], percentile)

    def loguniform(self, percentile: Node) -> Node:
        self.written.need("min", "max")
        self.check("min", _POSITIVE)
        self.check_order("min", "max")
        low, high = self.nodes["min"], self.nodes["max"]
        doublings = self.graph.apply(Op.LOG2, self.graph.divide(high, low))
        return self.graph.multiply(self.graph.apply(Op.EXP2, doublings, percentile), low)

    def triangular(self, percentile: Node) -> Node:
        """min + √(p · width · (mode - min)) up to the mode, and max - √((1 - p) · width · (max - mode)) past it."""
        graph = self.graph
        low, mode, high = self.corners()
        width = graph.subtract(high, low)
        reach = graph.multiply(percentile, width)
        rise, fall = graph.subtract(mode, low), graph.subtract(high, mode)
        is_rising = graph.apply(Op.LESS, reach, rise)
        from_high = graph.multiply(graph.subtract(width, reach), fall)
        distance = graph.apply(Op.SQRT, graph.apply(Op.SELECT, is_rising, graph.multiply(reach, rise), from_high))
        return graph.apply(Op.SELECT, is_rising, graph.add(low, distance), graph.subtract(high, distance))

    def normal(self, percentile: Node) -> Node:
        self.check_order("min", "max")
        mean, sd = self.mean_and_sd()
        score = self.truncated_score(percentile, lambda bound: self.graph.subtract(bound, mean), sd)
        return self.within_bounds(self.graph.apply(Op.MULTIPLY_ADD, sd, score, mean))

    def lognormal(self, percentile: Node) -> Node:
        graph = self.graph
        self.check_order("min", "max")
        median, sigma = self.median_and_sigma()

        def distance(bound: Node) -> Node:
            return graph.subtract(self.log(graph.apply(Op.MAX, bound, graph.constant(_TINY))), self.log(median))

        score = self.truncated_score(percentile, distance, sigma)
        return self.within_bounds(graph.multiply(self.exp(graph.multiply(sigma, score)), median))

    # Their parameters, from the keys that are written

    def corners(self) -> tuple[Node, Node, Node]:
        """Return a triangle's min, mode and max. Two percentiles give a symmetric one."""
        if not self.written.probabilities:
            self.written.need("min", "mode", "max")
            self.check_order("min", "mode", "max")
            return self.nodes["min"], self.nodes["mode"], self.nodes["max"]
        (p, first), (q, last) = self.two_percentiles(instead_of=("min", "mode", "max"))
        start, end = triangular_quantile(0.5, p), triangular_quantile(0.5, q)
        low, mode, high = (
            self.between(first, last, self.graph.constant((position - start) / (end - start)))
            for position in (0, 0.5, 1)
        )
        return low, mode, high

    def mean_and_sd(self) -> tuple[Node, Node]:
        if len(self.written.probabilities) > 1:
            return self.normal_through(self.two_percentiles(instead_of=("mean", "sd", "relative_sd")))
        needs = "normal needs mean and sd, or two percentiles."
        mean = self.nodes[self.written.one_of("mean", *self.median_keys(), otherwise=needs)]
        spread = self.written.one_of("sd", "relative_sd", otherwise=needs)
        sd = self.check(spread, _SPREAD)
        return mean, sd if spread == "sd" else self.graph.multiply(sd, self.graph.apply(Op.ABS, mean))

    def median_and_sigma(self) -> tuple[Node, Node]:
        """As `mcl.study.distributions.continuous.lognormal` reads numbers."""
        graph = self.graph
        for key in self.nodes.keys() & {"mean", *self.written.probabilities}:
            self.check(key, _POSITIVE)
        if len(self.written.probabilities) > 1:
            points = self.two_percentiles(instead_of=("mean", "sd", "relative_sd", "gsd", "mu", "sigma"))
            mu, sigma = self.normal_through([(p, self.log(node)) for p, node in points])
            return self.exp(mu), sigma
        needs = "lognormal needs mean and sd, or median and gsd, or p10 and p90."
        centre = self.written.one_of("mean", *self.median_keys(), "mu", otherwise=needs)
        spread = self.written.one_of("sd", "relative_sd", "gsd", "sigma", otherwise=needs)
        location = self.exp(self.nodes["mu"]) if centre == "mu" else self.nodes[centre]
        width = self.check(spread, _GEOMETRIC_SD if spread == "gsd" else _SPREAD)
        if spread in ("gsd", "sigma"):
            sigma = self.log(width) if spread == "gsd" else width
        else:
            ratio = graph.divide(width, location) if spread == "sd" else width
            sigma = self.sigma(ratio, is_of_median=spread == "sd" and centre != "mean")
        if centre != "mean":
            return location, sigma
        return graph.multiply(location, self.exp(graph.linear(graph.multiply(sigma, sigma), -0.5))), sigma

    def sigma(self, ratio: Node, is_of_median: bool) -> Node:
        """With w = exp(σ²), (sd / mean)² = w - 1 and (sd / median)² = w (w - 1)."""
        graph = self.graph
        if is_of_median:
            root = graph.apply(Op.SQRT, graph.apply(Op.MULTIPLY_ADD, ratio, ratio, graph.constant(0.25)))
            w = graph.add(root, graph.constant(0.5))
        else:
            w = graph.apply(Op.MULTIPLY_ADD, ratio, ratio, graph.one)
        return graph.apply(Op.SQRT, self.log(w))

    def median_keys(self) -> list[str]:
        for key, probability in self.written.probabilities.items():
            if probability != 0.5:
                self.written.fail(key, f"{self.written.kind} needs two percentiles, such as p10 and p90.")
        return list(self.written.probabilities)

    def two_percentiles(self, instead_of: tuple[str, ...]) -> list[tuple[float, Node]]:
        """Return each one's probability and node, rising."""
        probabilities = self.written.probabilities
        if len(self.written.percentiles(instead_of)) != 2:
            message = "percentiles that are uncertain or change over time must be two, such as p10 and p90. "
            self.written.fail("", message + "Keep two, or draw a factor and multiply by it in a formula.")
        keys = sorted(probabilities, key=probabilities.__getitem__)
        self.check_order(*keys)
        return [(probabilities[key], self.nodes[key]) for key in keys]

    def normal_through(self, points: list[tuple[float, Node]]) -> tuple[Node, Node]:
        (p, first), (q, last) = points
        low, high = NormalDist().inv_cdf(p), NormalDist().inv_cdf(q)
        sd = self.graph.linear(self.graph.subtract(last, first), 1 / (high - low))
        return self.graph.add(first, self.graph.linear(sd, -low)), sd

    # Truncation

    def truncated_score(self, percentile: Node, distance: Callable[[Node], Node], sd: Node) -> Node:
        """Return the standard normal quantile between the bounds. `distance` is how far one is above the centre."""
        graph = self.graph
        if not self.written.has("min", "max"):
            return graph.apply(Op.NORMAL, percentile)
        # As in `Continuous.quantile`, each tail is measured from its own end, where its probability has all its digits.
        sd = graph.apply(Op.MAX, sd, graph.constant(1e-150))
        below_min, above_min = graph.zero, graph.one
        below_max, above_max = graph.one, graph.zero
        if "min" in self.nodes:
            below_min, above_min = self.tails(graph.divide(distance(self.nodes["min"]), sd))
        if "max" in self.nodes:
            below_max, above_max = self.tails(graph.divide(distance(self.nodes["max"]), sd))
        is_in_upper_tail = graph.apply(Op.LESS, above_min, below_min)
        from_above = graph.subtract(above_min, above_max)
        from_below = graph.subtract(below_max, below_min)
        mass = graph.apply(Op.SELECT, is_in_upper_tail, from_above, from_below)
        mass = self.guard(mass, _PROBABILITY_LEFT, f"the probability left in {self.value.name}")
        below = graph.apply(Op.MULTIPLY_ADD, percentile, mass, below_min)
        above = graph.apply(Op.MULTIPLY_ADD, graph.subtract(graph.one, percentile), mass, above_max)
        score = graph.apply(Op.NORMAL, graph.apply(Op.MIN, below, above))
        return graph.apply(Op.SELECT, graph.apply(Op.LESS, below, above), score, graph.linear(score, -1))

    def tails(self, score: Node) -> tuple[Node, Node]:
        graph = self.graph
        return graph.apply(Op.NORMAL_CDF, score), graph.apply(Op.NORMAL_CDF, graph.linear(score, -1))

    def within_bounds(self, node: Node) -> Node:
        for op, key in ((Op.MAX, "min"), (Op.MIN, "max")):
            if key in self.nodes:
                node = self.graph.apply(op, node, self.nodes[key])
        return node

    # Guards

    def guard(self, node: Node, rule: Rule, text: str) -> Node:
        return self.scope.validation.guard(node, rule, self.value.place, text)

    def check(self, key: str, rule: Rule, low: Node | None = None) -> Node:
        """Make a key's node invalid in the samples that break a rule."""
        value = self.value.keys[key]
        self.nodes[key] = self.scope.validation.guard(self.nodes[key], rule, value.place, value.name, low)
        return self.nodes[key]

    def check_order(self, *keys: str) -> None:
        for lower, upper in itertools.pairwise(key for key in keys if key in self.nodes):
            rule = Rule(f"it cannot be below `{lower}`", 0, limit="`min:` and `max:`")
            self.check(upper, rule, low=self.nodes[lower])

    # Arithmetic

    def between(self, low: Node, high: Node, fraction: Node) -> Node:
        return self.graph.apply(Op.MULTIPLY_ADD, self.graph.subtract(high, low), fraction, low)

    def log(self, node: Node) -> Node:
        return self.graph.linear(self.graph.apply(Op.LOG2, node), _LN2)

    def exp(self, node: Node) -> Node:
        origin = Origin(self.value.place, self.value.name)
        return self.scope.validation.with_origin(self.graph.apply(Op.EXP, node), origin)
