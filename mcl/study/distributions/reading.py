"""Reading `{dist: ...}`: the keys of each kind, their checks, and the base case."""

import math
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

from mcl import limits
from mcl.errors import Problems, nearest, refusal
from mcl.study import scalars
from mcl.study.document import Entry
from mcl.study.tabulated import entries as tabulated
from mcl.study.tabulated import selection

from . import catalogue
from .families import Continuous, Discrete, Distribution, Mixture, triangular_quantile
from .keys import Keys, constant

_OTHER_NAMES = {"gaussian": "normal", "gauss": "normal", "choice": "discrete", "categorical": "discrete"}
_OTHER_NAMES |= {"aace": "estimate", "class": "estimate", "catalog": "catalogue"}
# The wide ends of each class's accuracy range in AACE 18R-97. Rubin et al. (2021) quote those of class 4.
_ESTIMATE_CLASSES = {1: (-0.10, 0.15), 2: (-0.15, 0.20), 3: (-0.20, 0.30), 4: (-0.30, 0.50), 5: (-0.50, 1.00)}


@dataclass(frozen=True)
class UncertainInput:
    distribution: Distribution
    base: float
    note: str = ""
    table_unit: str = ""  # of observations, as their table gives it

    @property
    def is_constant(self) -> bool:
        return isinstance(self.distribution, Discrete) and len(self.distribution.values) == 1


def _uniform(keys: Keys) -> Distribution:
    low, high = keys.need("min", "max")
    keys.ordered("min", "max")
    return Continuous("uniform", (low, high - low)) if low < high else constant(low)


def _loguniform(keys: Keys) -> Distribution:
    low, high = keys.need("min", "max")
    keys.positive("min")
    keys.ordered("min", "max")
    return Continuous("loguniform", (low, high, 0, 1)) if low < high else constant(low)


def _pert(keys: Keys) -> Distribution:
    low, mode, high = keys.need("min", "mode", "max")
    keys.ordered("min", "mode", "max")
    if low == high:
        return constant(low)
    peak = (mode - low) / (high - low)
    return Continuous("beta", (1 + 4 * peak, 5 - 4 * peak, low, high - low))


def _triangular(keys: Keys) -> Distribution:
    """Any three of min, mode, max and percentiles. Two percentiles alone give a symmetric triangle."""
    keys.ordered("min", "mode", "max")
    if not keys.percentiles:
        low, mode, high = keys.need("min", "mode", "max", otherwise=", or percentiles such as p10, p50, p90")
        return Continuous("triang", ((mode - low) / (high - low), low, high - low)) if low < high else constant(low)
    two_alone = len(keys.percentiles) == 2
    keys.percentiles |= {key: p for key, p in (("min", 0.0), ("max", 1.0)) if key in keys.numbers}
    points, peak = keys.stated(), 0.5
    given = len(points) + ("mode" in keys.numbers)
    if given != 3 and not (given == 2 and two_alone):
        keys.fail("", "give two percentiles, or any three of min, mode, max and percentiles.")
    (p_low, low), (p_high, high) = points[0], points[-1]
    if low == high == keys.numbers.get("mode", low):
        return constant(low)
    if given == 3:
        third = points[1][1] if len(points) == 3 else keys.numbers["mode"]

        def implied(peak: float) -> float:
            a, b = triangular_quantile(peak, p_low), triangular_quantile(peak, p_high)
            x = triangular_quantile(peak, points[1][0]) if len(points) == 3 else peak
            return low + (high - low) * (x - a) / (b - a)

        if not implied(0) <= third <= implied(1):
            keys.fail(
                "",
                f"no triangle is this skewed: {third:g} would have to lie between {implied(0):.4g} and "
                f"{implied(1):.4g}. Move it, or use lognormal or pert.",
            )
        for step in range(2, 56):
            peak += math.copysign(0.5**step, third - implied(peak))
    width = (high - low) / (triangular_quantile(peak, p_high) - triangular_quantile(peak, p_low))
    return Continuous("triang", (peak, low - width * triangular_quantile(peak, p_low), width))


def _through_percentiles(keys: Keys, points: list[tuple[float, float]]) -> tuple[float, float]:
    """The normal through the outer two percentiles. Any between them must agree to 2% of that span."""
    if len(points) < 2:
        keys.fail("", f"{keys.kind} needs two or three percentiles, such as p10 and p90.")
    z = [NormalDist().inv_cdf(p) for p, _ in points]
    span = points[-1][1] - points[0][1]
    sd = span / (z[-1] - z[0])
    mean = points[0][1] - sd * z[0]
    if any(abs(mean + sd * score - x) > 0.02 * span for score, (_, x) in zip(z, points, strict=True)):
        keys.fail("", f"no {keys.kind} has these percentiles. Drop the middle one, or use triangular.")
    return mean, sd


def _normal(keys: Keys) -> Distribution:
    points = keys.stated("mean", "sd")
    mean, sd = _through_percentiles(keys, points) if points else keys.spread(", or two percentiles")
    return keys.cut(Continuous("norm", (mean, sd)) if sd else constant(mean))


def _lognormal(keys: Keys) -> Distribution:
    keys.positive("mean", *keys.percentiles)
    if points := keys.stated("mean", "sd"):
        centre, sigma = _through_percentiles(keys, [(p, math.log(x)) for p, x in points])
        median = math.exp(centre) if sigma else points[0][1]
    else:
        mean, sd = keys.spread(", or p10, p90")
        sigma, median = math.sqrt(math.log1p((sd / mean) ** 2)), mean / math.hypot(1, sd / mean)
    return keys.cut(Continuous("lognorm", (sigma, 0, median)) if sigma else constant(median))


def _beta(keys: Keys) -> Distribution:
    low, high = keys.numbers.setdefault("min", 0), keys.numbers.setdefault("max", 1)
    keys.ordered("min", "mean", "max")
    if low == high:
        return constant(low)
    if not {"mean", "sd"} & set(keys.numbers):
        keys.positive("alpha", "beta")
        return Continuous("beta", (*keys.need("alpha", "beta", otherwise=", or mean, sd"), low, high - low))
    if {"alpha", "beta"} & set(keys.numbers):
        keys.fail("", "give alpha and beta, or mean and sd, but not both.")
    mean, sd = keys.spread(", or alpha, beta")
    if not sd:
        return constant(mean)
    most, centre = math.sqrt((mean - low) * (high - mean)), (mean - low) / (high - low)
    if sd >= most:
        keys.fail("sd", f"between {low:g} and {high:g}, a beta with this mean needs an sd below {most:.4g}.")
    total = (most / sd) ** 2 - 1
    return Continuous("beta", (centre * total, (1 - centre) * total, low, high - low))


def _weibull(keys: Keys) -> Distribution:
    shape, scale = keys.need("shape", "scale")
    keys.positive("shape", "scale")
    return keys.cut(Continuous("weibull_min", (shape, 0, scale)))


def _discrete(keys: Keys) -> Distribution:
    values = [scalars.number(item) for item in keys.listed("values")]
    totals: Counter[float] = Counter()
    for value, weight in zip(values, keys.weights(len(values)), strict=True):
        totals.update({value: weight})
    kept = sorted(+totals)
    return Discrete(tuple(kept), tuple(float(totals[value]) for value in kept))


def _empirical(keys: Keys) -> Distribution:
    written = keys.entry.mapping
    if not written.keys() & tabulated.OBSERVATION_KEYS:
        return _discrete(keys)
    if "values" in written:
        keys.fail("values", "give `values`, or a `file` that holds them, but not both.")
    distribution, keys.source, keys.unit = tabulated.observations(keys.entry, keys.problems)
    return distribution


def _estimate(keys: Keys) -> Distribution:
    """Lognormal, with P10 = value · (1 + low) and P90 = value · (1 + high) for the class's range."""
    (grade,), value = keys.need("class"), keys.numbers.setdefault("value", 1)
    if grade not in _ESTIMATE_CLASSES:
        keys.fail("class", f"there is no class {grade:g}. Give 1 (the most detailed estimate) to 5 (the roughest).")
    keys.positive("value")
    keys.ordered("min", "value", "max")
    low, high = _ESTIMATE_CLASSES[int(grade)]
    centre, sigma = _through_percentiles(keys, [(0.1, math.log1p(low)), (0.9, math.log1p(high))])
    keys.source = f"AACE class {grade:g} estimate: {low:+.0%} to {high:+.0%}, read as P10 to P90"
    return keys.cut(Continuous("lognorm", (sigma, 0, value * math.exp(centre))))


def _mixture(keys: Keys) -> Distribution:
    items = keys.listed("of")
    if len(items) > limits.MIXTURE_PARTS or any("of" in item.mapping for item in items):
        keys.fail("of", f"a mixture takes up to {limits.MIXTURE_PARTS} parts, and none may be a mixture. Merge them.")
    if any(map(selection.wants_units, items)):
        keys.fail("of", "a part's table cannot bring its unit. Multiply the mixture by a parameter such as 1 EUR/MWh.")
    parts = [read(x, keys.problems) if x.mapping else UncertainInput(constant(scalars.number(x)), 0) for x in items]
    keys.source = "; ".join(part.note for part in parts if part.note)
    kept = [(part.distribution, weight) for part, weight in zip(parts, keys.weights(len(parts)), strict=True) if weight]
    total = sum(weight for _, weight in kept)
    return Mixture(tuple(part for part, _ in kept), tuple(weight / total for _, weight in kept))


KINDS: dict[str, tuple[Callable[[Keys], Distribution], tuple[str, ...]]] = {
    "uniform": (_uniform, ("min", "max")),
    "loguniform": (_loguniform, ("min", "max")),
    "triangular": (_triangular, ("min", "mode", "max", "p10", "p50", "p90")),
    "pert": (_pert, ("min", "mode", "max")),
    "normal": (_normal, ("mean", "sd", "min", "max", "p10", "p50", "p90")),
    "lognormal": (_lognormal, ("mean", "sd", "min", "max", "p10", "p50", "p90")),
    "beta": (_beta, ("alpha", "beta", "mean", "sd", "min", "max")),
    "weibull": (_weibull, ("shape", "scale", "min", "max")),
    "discrete": (_discrete, ("values", "weights")),
    "empirical": (_empirical, ("values", "weights", *tabulated.OBSERVATION_KEYS)),
    "estimate": (_estimate, ("class", "value", "min", "max")),
    "catalogue": (catalogue.distribution, ("name", "sd", "min", "max")),
    "mixture": (_mixture, ("of", "weights")),
}


def from_scipy(entry: Entry, kind: str) -> tuple[Callable[[Keys], Distribution], tuple[str, ...]]:
    import scipy.stats

    families: dict[str, Any] = {
        name: family for name, family in vars(scipy.stats).items() if isinstance(family, scipy.stats.rv_continuous)
    }
    name = kind.removeprefix("scipy.").removeprefix("stats.")
    if name not in families:
        if name.lower() == "dirichlet":
            message = "Dirichlet shares go on the components' parent: shares: {dist: dirichlet, concentration: 50}."
            raise refusal(entry.place, message)
        match = _OTHER_NAMES.get(name.lower()) or nearest(name, KINDS) or nearest(name, families)
        hint = f"Did you mean `{match}`?" if match else f"Use {', '.join(KINDS)} or a name from scipy.stats."
        raise refusal(entry.place, f"unknown distribution `{kind}`. {hint}")
    shapes = re.findall(r"\w+", families[name].shapes or "")

    def build(keys: Keys) -> Distribution:
        keys.positive("scale")
        arguments = (*keys.need(*shapes), keys.numbers.get("loc", 0), keys.numbers.get("scale", 1))
        if math.isnan(families[name].support(*arguments)[0]):
            keys.fail("", f"{name} does not allow this {', '.join(shapes)}. See scipy.stats.{name} for the range.")
        return keys.cut(Continuous(name, arguments))

    return build, (*shapes, "loc", "scale", "min", "max")


def read(entry: Entry, problems: Problems) -> UncertainInput:
    if "dist" not in entry.mapping:
        raise refusal(entry.place, "`dist` is missing. Write, say, {dist: normal, mean: 18%, sd: 3%}.")
    kind = scalars.text(entry.mapping["dist"])
    build, known = KINDS.get(kind.lower()) or from_scipy(entry.mapping["dist"], kind)
    keys = Keys(entry, kind, known, problems)
    try:
        distribution = build(keys)
        written = [keys.numbers[key] for key in ("base", "mode", "mean", "value") if key in keys.numbers]
        base = written[0] if written else distribution.at(0.5)
        if not all(map(math.isfinite, (base, *getattr(distribution, "arguments", ())))):
            raise OverflowError
    except ArithmeticError:
        keys.fail("", "these numbers are too extreme to compute with. Rescale them.")
    keys.ordered("min", "base", "max")
    note = scalars.text(entry.mapping["note"]) if "note" in entry.mapping else ""
    return UncertainInput(distribution, base, "; ".join(filter(None, (note, keys.source))), keys.unit)
