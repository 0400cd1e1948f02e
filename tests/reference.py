"""What a study file means, in plain NumPy that shares no code with the engine.

Written to be read, not to be fast. It expects a valid study, and ignores correlations, groups and
scenarios. Every quantity is an array over (sample, year).
"""

import ast
import operator
import re
from functools import reduce
from itertools import pairwise

import numpy as np
from ruamel.yaml import YAML
from scipy import stats

# Left out of an input's name: `technologies.pem.components.stack.share` is `pem.stack.share`.
UNNAMED_NODE_KEYS = ("components", "properties")
PERCENTAGE = re.compile(r"((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*%")


def read(text):
    """The study as plain dicts, by the rules of YAML 1.2."""
    return YAML(typ="safe", pure=True).load(text)


# Uncertain inputs


def distributions(study):
    """Every uncertain input by name, with its keys as written."""
    found = {}

    def search(item, place):
        if isinstance(item, dict) and isinstance(item.get("dist"), str):
            found[place] = item
        elif isinstance(item, dict):
            for key, inner in item.items():
                search(inner, f"{place}.{key}")

    def search_node(node, place):
        search({key: item for key, item in node.items() if key not in UNNAMED_NODE_KEYS}, place)
        search(node.get("properties"), place)
        for name, component in node.get("components", {}).items():
            search_node(component, f"{place}.{name}")

    for name, value in study.get("parameters", {}).items():
        search(value, name)
    search(study.get("markets"), "markets")
    for name, technology in study.get("technologies", {}).items():
        search_node(technology, name)
    for name, output in study.get("outputs", {}).items():
        search(_output_value(output), name)
    search(study.get("targets"), "targets")
    return found


def frozen(dist):
    """The scipy distribution that a `{dist: ...}` mapping describes."""
    keys = {key: _number(item) for key, item in dist.items() if key not in ("dist", "note")}
    low, high = keys.get("min", -np.inf), keys.get("max", np.inf)
    width = high - low
    match dist["dist"]:
        case "uniform":
            return stats.uniform(low, width)
        case "loguniform":
            return stats.loguniform(low, high)
        case "triangular":
            return stats.triang((keys["mode"] - low) / width, low, width)
        case "pert":
            peak = (keys["mode"] - low) / width
            return stats.beta(1 + 4 * peak, 1 + 4 * (1 - peak), low, width)
        case "normal" if "min" in keys or "max" in keys:
            mean, sd = keys["mean"], keys["sd"]
            return stats.truncnorm((low - mean) / sd, (high - mean) / sd, mean, sd)
        case "normal":
            return stats.norm(keys["mean"], keys["sd"])
        case "lognormal" if "p10" in keys:
            sigma = np.log(keys["p90"] / keys["p10"]) / (2 * stats.norm.ppf(0.9))
            return stats.lognorm(sigma, scale=np.sqrt(keys["p10"] * keys["p90"]))
        case "lognormal":
            log_variance = np.log1p((keys["sd"] / keys["mean"]) ** 2)
            return stats.lognorm(np.sqrt(log_variance), scale=keys["mean"] * np.exp(-log_variance / 2))
    raise ValueError(f"unknown distribution {dist['dist']!r}")


def base_inputs(study):
    """Each input's first written key of `base`, `mode` and `mean`, else its median."""

    def base(dist):
        for key in ("base", "mode", "mean"):
            if key in dist:
                return _number(dist[key])
        return float(frozen(dist).median())

    return {name: base(dist) for name, dist in distributions(study).items()}


def _number(item):
    if isinstance(item, str) and item.endswith("%"):
        return float(item[:-1]) / 100
    return float(item)


def _output_value(output):
    return output["formula"] if isinstance(output, dict) and "formula" in output else output


# Results


def evaluate(study, inputs):
    """Every technology and output over (sample, year). An input is a 1-D array, or a number."""
    model = _Model(study, inputs)
    names = [*study.get("technologies", {}), *study.get("outputs", {})]
    with np.errstate(all="ignore"):  # `where` computes the branch it does not take
        return {name: model.named(name).copy() for name in names}


def targets(study, inputs):
    """Whether each target has been reached in or before each year, over (sample, year)."""
    model = _Model(study, inputs)
    reached = {}
    for name, target in study.get("targets", {}).items():
        side, passes = ("below", np.less) if "below" in target else ("above", np.greater)
        with np.errstate(all="ignore"):
            met = passes(model.named(target["output"]), model.value(target[side], f"targets.{name}.{side}"))
        reached[name] = np.logical_or.accumulate(met, axis=1)
    return reached


# Formulas


def _crf(rate, years):
    """rate / (1 - (1 + rate)^-years), and 1 / years at rate 0."""
    return np.where(rate == 0, 1 / years, rate / -np.expm1(-years * np.log1p(rate)))


OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.UAdd: operator.pos,
    ast.USub: operator.neg,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
}
FUNCTIONS = {
    "exp": np.exp,
    "log": np.log,
    "sqrt": np.sqrt,
    "sin": np.sin,
    "abs": np.abs,
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
    "where": lambda test, a, b: np.where(test != 0, a, b),
    "crf": _crf,
    "cumsum": lambda x: np.cumsum(x, axis=1),
}


class _Model:
    """One study with one set of draws. Names are computed when first asked for, so order never matters.

    A `place` is the dotted name of a spot in the file, which is also the name of a distribution there.
    """

    def __init__(self, study, inputs):
        self.study = study
        self.inputs = {name: np.asarray(draws, float).reshape(-1, 1) for name, draws in inputs.items()}
        span = study.get("years")
        self.years = list(range(span["from"], span["to"] + 1)) if span else [None]
        self.shape = (max(map(len, self.inputs.values()), default=1), len(self.years))
        self.known = {}

    def full(self, x):
        return np.broadcast_to(np.asarray(x, float), self.shape)

    def at(self, x, year):
        return self.full(x[:, [self.years.index(year)]])

    def value(self, item, place):
        """A number, formula, distribution or path."""
        if isinstance(item, str):
            text = PERCENTAGE.sub(r"(\1 / 100)", " ".join(item.split()))
            return self.formula(ast.parse(text, mode="eval").body)
        if isinstance(item, dict):
            return self.full(self.inputs[place]) if "dist" in item else self.path(item, place)
        return self.full(item)

    def path(self, item, place):
        """Linear between its years and flat outside. Each point is read in the year being computed."""
        points = {int(year): self.value(point, f"{place}.{year}") for year, point in item.items()}
        result = np.empty(self.shape)
        for k, year in enumerate(self.years):
            before = max((y for y in points if y <= year), default=min(points))
            after = min((y for y in points if y >= year), default=max(points))
            result[:, k] = points[before][:, k]
            if before != after:
                weight = (year - before) / (after - before)
                result[:, k] += weight * (points[after][:, k] - points[before][:, k])
        return result

    def formula(self, tree):
        match tree:
            case ast.Constant(number):
                return self.full(number)
            case ast.Name() | ast.Attribute():
                return self.named(ast.unparse(tree))
            case ast.UnaryOp(op, operand):
                return OPERATORS[type(op)](self.formula(operand))
            case ast.BinOp(left, op, right):
                return OPERATORS[type(op)](self.formula(left), self.formula(right))
            case ast.Compare(left, ops, others):
                pairs = pairwise(map(self.formula, [left, *others]))
                tests = [OPERATORS[type(op)](a, b) for op, (a, b) in zip(ops, pairs, strict=True)]
                return self.full(np.all(tests, axis=0))
            case ast.Call(ast.Name("at"), [x, year]):
                return self.at(self.formula(x), self.formula(year)[0, 0])
            case ast.Call(ast.Name(function), arguments):
                return FUNCTIONS[function](*map(self.formula, arguments))
        raise ValueError(f"not a formula: {ast.unparse(tree)}")

    def named(self, name):
        if name not in self.known:
            self.known[name] = self.compute(name)
        return self.known[name]

    def compute(self, name):
        if name == "year":
            return self.full(self.years)
        if name == "pi":
            return self.full(np.pi)
        if name in self.study.get("parameters", {}):
            return self.value(self.study["parameters"][name], name)
        if name in self.study.get("outputs", {}):
            return self.value(_output_value(self.study["outputs"][name]), name)
        if name.startswith("markets."):
            return self.market(self.study["markets"][name.removeprefix("markets.")], name)
        return self.cost(name)

    # Markets

    def market(self, market, place):
        """Cumulative production X(t)."""
        if isinstance(market, str):
            return self.named(f"markets.{market}")
        keys = {key: self.value(item, f"{place}.{key}") for key, item in market.items()}
        if "cumulative" in keys:
            return keys["cumulative"]
        decline = keys.get("decline", self.full(1))
        x = np.empty(self.shape)
        x[:, 0] = keys["initial"][:, 0]
        for k in range(1, len(self.years)):
            if "additions" in keys:
                x[:, k] = x[:, k - 1] + keys["additions"][:, k]
            else:
                x[:, k] = x[:, k - 1] * (1 + keys["growth"][:, k] * decline[:, k] ** k)
        return x

    # Technologies

    def node(self, place):
        technology, *components = place.split(".")
        node = self.study["technologies"][technology]
        for name in components:
            node = node["components"][name]
        return node

    def lineage(self, place):
        """(place, node) from this node up to its technology."""
        while place:
            yield place, self.node(place)
            place = place.rpartition(".")[0]

    def inherited(self, place, key, default=None):
        """(item, its place) from the nearest node that sets `key`."""
        for above, node in self.lineage(place):
            if key in node:
                return node[key], f"{above}.{key}"
        return default, None

    def cost(self, place):
        """The sum of the components, or for a leaf: cost · [floor + (1 - floor) · learning · properties]."""
        components = self.node(place).get("components")
        if components:
            return sum(self.named(f"{place}.{name}") for name in components)
        factor = self.learning(place, self.value(*self.inherited(place, "learning_rate")))
        exponents, exponents_place = self.inherited(place, "scales_with", {})
        for name, exponent in exponents.items():
            factor = factor * self.property(place, name) ** self.value(exponent, f"{exponents_place}.{name}")
        floor = self.value(*self.inherited(place, "floor", 0))
        return self.stated_cost(place) * (floor + (1 - floor) * factor)

    def stated_cost(self, place):
        """A node's cost before learning: its own, or its rescaled share of its parent's."""
        node = self.node(place)
        if "cost" in node:
            return self.value(node["cost"], f"{place}.cost")
        parent, _, own = place.rpartition(".")
        siblings = self.node(parent)["components"]
        shares = {name: self.value(siblings[name]["share"], f"{parent}.{name}.share") for name in siblings}
        return self.stated_cost(parent) * shares[own] / sum(shares.values())

    def property(self, place, name):
        """The nearest property of this name, on the market of the node that declares it."""
        for above, node in self.lineage(place):
            if name in node.get("properties", {}):
                rate = self.value(node["properties"][name]["learning_rate"], f"{above}.{name}.learning_rate")
                return self.learning(above, rate)
        raise ValueError(f"{place}: no property {name!r}")

    def learning(self, place, rate):
        """Π (1 - rate(t))^doublings(t-1, t), scaled to 1 in the cost year.

        For a constant rate this is (X(t) / X(cost_year))^log2(1 - rate).
        """
        if not rate.any():  # needs no market
            return self.full(1)
        x = self.market(*self.inherited(place, "market"))
        x = np.maximum(x, self.value(*self.inherited(place, "learning_starts", 0)))
        factor = np.ones(self.shape)
        for k in range(1, len(self.years)):
            factor[:, k] = factor[:, k - 1] * (1 - rate[:, k]) ** np.log2(x[:, k] / x[:, k - 1])
        cost_year, _ = self.inherited(place, "cost_year", self.years[0])
        return factor / self.at(factor, cost_year)
