"""Reading `{dist: ...}`: the kinds with their keys, and the base case."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from mcl import limits
from mcl.errors import Problems, nearest, refusal
from mcl.study import scalars
from mcl.study.document import Entry
from mcl.study.tabulated.key_names import OBSERVATION_KEYS, wants_units

from . import catalogue, continuous, discrete
from .families import Continuous, Discrete, Distribution, Mixture
from .keys import Keys, constant, refuse_unknown

_SYNONYMS = {
    **dict.fromkeys(["gaussian", "gauss"], "normal"),
    **dict.fromkeys(["choice", "categorical"], "discrete"),
    **dict.fromkeys(["aace", "class"], "estimate"),
    **dict.fromkeys(["int", "uniform_int", "uniform_integer", "integer_uniform", "whole"], "integer"),
    "catalog": "catalogue",
}
_ADVICE = {
    "dirichlet": "Dirichlet shares go on the components' parent: shares: {dist: dirichlet, concentration: 50}.",
    "truncated_normal": "write `dist: normal`, which `min` and `max` truncate.",
    "metalog": "there is no metalog. `dist: skewed` passes through any three percentiles.",
    "randint": "for whole numbers, write `dist: integer`. It includes its `max`, which scipy's randint leaves out.",
    **{name: f"this is a process. Write {{process: {name}, ...}}." for name in ("random_walk", "mean_reverting")},
}


@dataclass(frozen=True)
class UncertainInput:
    distribution: Distribution
    base: float
    note: str = ""
    table_unit: str = ""  # of observations, as their table gives it
    written: Entry | None = field(default=None, compare=False)  # None for an input that a feature made
    role: Literal["value", "percentile", "shock"] = "value"  # whether a draw is what is written, or only drives it

    @property
    def is_constant(self) -> bool:
        return isinstance(self.distribution, Discrete) and len(self.distribution.values) == 1


class Kind(NamedTuple):
    build: Callable[[Keys], Distribution]
    keys: tuple[str, ...]


def _mixture(keys: Keys) -> Distribution:
    items = keys.listed("of")
    if len(items) > limits.MIXTURE_PARTS or any("of" in item.mapping for item in items):
        keys.fail("of", f"a mixture takes up to {limits.MIXTURE_PARTS} parts, and none may be a mixture. Merge them.")
    if any(map(wants_units, items)):
        keys.fail("of", "a part's table cannot bring its unit. Multiply the mixture by a parameter such as 1 EUR/MWh.")
    if any("each_year" in item.mapping for item in items):
        keys.fail("of", "a part is not drawn on its own. Put `each_year` on the mixture.")
    parts = [_part(item, keys.problems) for item in items]
    keys.source = "; ".join(part.note for part in parts if part.note)
    weights = keys.weights(len(parts))
    kept = [(part.distribution, weight) for part, weight in zip(parts, weights, strict=True) if weight]
    total = sum(weight for _, weight in kept)
    return Mixture(tuple(part for part, _ in kept), tuple(weight / total for _, weight in kept))


def _part(item: Entry, problems: Problems) -> UncertainInput:
    return read(item, problems) if item.mapping else UncertainInput(constant(scalars.number(item)), 0)


_SPREAD = ("mean", "sd", "relative_sd")
_BOUNDS = ("min", "max")
_PERCENTILES = ("p10", "p50", "p90", "median")
KINDS = {
    "uniform": Kind(continuous.uniform, _BOUNDS),
    "loguniform": Kind(continuous.loguniform, _BOUNDS),
    "triangular": Kind(continuous.triangular, ("min", "mode", "max", *_PERCENTILES)),
    "pert": Kind(continuous.pert, ("min", "mode", "max", *_PERCENTILES)),
    "normal": Kind(continuous.normal, (*_SPREAD, *_BOUNDS, *_PERCENTILES)),
    "lognormal": Kind(continuous.lognormal, (*_SPREAD, *_BOUNDS, *_PERCENTILES, "gsd", "mu", "sigma")),
    "skewed": Kind(continuous.skewed, (*_PERCENTILES, *_BOUNDS)),
    "beta": Kind(continuous.beta, ("alpha", "beta", *_SPREAD, *_BOUNDS)),
    "weibull": Kind(continuous.weibull, ("shape", "scale", *_BOUNDS)),
    "gamma": Kind(continuous.gamma, ("shape", "scale", "rate", *_SPREAD, "a", "loc", *_BOUNDS)),
    "exponential": Kind(continuous.exponential, ("mean", "scale", "rate", *_BOUNDS)),
    "discrete": Kind(discrete.listed, ("values", "weights")),
    "integer": Kind(discrete.integer, _BOUNDS),
    "discrete_uniform": Kind(discrete.integer, _BOUNDS),
    "bernoulli": Kind(discrete.bernoulli, ("p", "probability")),
    "binomial": Kind(discrete.binomial, ("n", "p", "probability")),
    "poisson": Kind(discrete.poisson, ("mean", "mu", "lambda", "rate")),
    "empirical": Kind(discrete.empirical, ("values", "weights", *OBSERVATION_KEYS)),
    "estimate": Kind(continuous.estimate, ("class", "value", *_BOUNDS)),
    "catalogue": Kind(catalogue.distribution, ("name", "sd", "relative_sd", *_BOUNDS)),
    "mixture": Kind(_mixture, ("of", "weights")),
}


def _from_scipy(entry: Entry, written: str) -> Kind:
    import scipy.stats

    families: dict[str, Any] = {
        name: family for name, family in vars(scipy.stats).items() if isinstance(family, scipy.stats.rv_continuous)
    }
    name = written.removeprefix("scipy.").removeprefix("stats.")
    if name.lower() in _ADVICE:
        raise refusal(entry.place, _ADVICE[name.lower()])
    if name not in families:
        is_discrete = isinstance(getattr(scipy.stats, name, None), scipy.stats.rv_discrete)
        match = _SYNONYMS.get(name.lower()) or nearest(name, KINDS) or (not is_discrete and nearest(name, families))
        hint = f"Use {', '.join(KINDS)} or a continuous one from scipy.stats."
        raise refusal(entry.place, f"unknown distribution `{written}`. {f'Did you mean `{match}`?' if match else hint}")
    shapes = re.findall(r"\w+", families[name].shapes or "")

    def build(keys: Keys) -> Distribution:
        keys.check_positive("scale")
        arguments = (*keys.need(*shapes), keys.numbers.get("loc", 0), keys.numbers.get("scale", 1))
        if math.isnan(families[name].support(*arguments)[0]):
            keys.fail("", f"{name} does not allow this {', '.join(shapes)}. See scipy.stats.{name} for the range.")
        return keys.truncated(Continuous(name, arguments))

    return Kind(build, (*shapes, "loc", "scale", *_BOUNDS))


def kind_of(entry: Entry) -> Kind:
    """Return the kind that `dist` names, or refuse it."""
    if "dist" not in entry.mapping and "volatility" in entry.mapping:
        raise refusal(entry.place, "`process` is missing. Write process: random_walk, or process: mean_reverting.")
    if "dist" not in entry.mapping and {"p10", "p50", "p90"} <= entry.mapping.keys():
        raise refusal(entry.place, "`dist` is missing. `dist: skewed` passes through any three percentiles.")
    if "dist" not in entry.mapping:
        raise refusal(entry.place, "`dist` is missing. Write, say, {dist: normal, mean: 18%, sd: 3%}.")
    written = scalars.text(entry.mapping["dist"])
    return KINDS.get(written.lower()) or _from_scipy(entry.mapping["dist"], written)


def _base_case(keys: Keys, distribution: Distribution) -> float:
    """Take the central value that is written, if it can be drawn. Otherwise take the median."""
    if "base" in keys.numbers:
        return keys.numbers["base"]
    low, high = keys.bounds
    written = [keys.numbers[key] for key in ("mode", "mean", "value") if key in keys.numbers]
    if written and low <= written[0] <= high and not isinstance(distribution, Discrete):
        return written[0]
    return distribution.at(0.5)


def check_keys(entry: Entry) -> None:
    """Refuse the keys that a distribution's kind does not have."""
    refuse_unknown(entry, scalars.text(entry.mapping["dist"]), kind_of(entry).keys)


def keys_of(entry: Entry, problems: Problems) -> Keys:
    known = kind_of(entry).keys
    return Keys(entry, scalars.text(entry.mapping["dist"]), known, problems)


def note_of(entry: Entry) -> str:
    return scalars.text(entry.mapping["note"]) if "note" in entry.mapping else ""


def read(entry: Entry, problems: Problems) -> UncertainInput:
    """Read a distribution whose keys are plain numbers, or have been computed."""
    keys = keys_of(entry, problems)
    try:
        distribution = kind_of(entry).build(keys)
        base = _base_case(keys, distribution)
        if not all(map(math.isfinite, (base, *getattr(distribution, "arguments", ())))):
            raise OverflowError
    except ArithmeticError:
        keys.fail("", "these numbers are too extreme to compute with. Rescale them.")
    keys.check_order("min", "base", "max")
    note = "; ".join(filter(None, (note_of(entry), keys.source)))
    return UncertainInput(distribution, base, note, keys.unit, entry)
