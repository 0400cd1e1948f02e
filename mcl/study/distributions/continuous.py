"""The continuous kinds of distribution, each built from its keys."""

import math

from . import percentiles
from .families import Continuous, Distribution, triangular_quantile
from .keys import Keys, constant
from .percentiles import Percentile

# The wide ends of each class's accuracy range in AACE 18R-97. Rubin et al. (2021) quote those of class 4.
_ESTIMATE_CLASSES = {1: (-0.10, 0.15), 2: (-0.15, 0.20), 3: (-0.20, 0.30), 4: (-0.30, 0.50), 5: (-0.50, 1.00)}
_NOTABLE_PROBABILITY = 1e-4


def uniform(keys: Keys) -> Distribution:
    low, high = keys.need("min", "max")
    keys.check_order("min", "max")
    return Continuous("uniform", (low, high - low)) if low < high else constant(low)


def loguniform(keys: Keys) -> Distribution:
    low, high = keys.need("min", "max")
    keys.check_positive("min")
    keys.check_order("min", "max")
    return Continuous("loguniform", (low, high, 0, 1)) if low < high else constant(low)


def pert(keys: Keys) -> Distribution:
    if points := keys.percentiles(instead_of=("min", "mode", "max")):
        if len(points) != 3:
            keys.fail("", "pert needs min, mode and max, or three percentiles such as p10, p50 and p90.")
        return percentiles.pert(points) or _in_place_of_kind(keys, points)
    low, mode, high = keys.need("min", "mode", "max")
    keys.check_order("min", "mode", "max")
    if low == high:
        return constant(low)
    peak = (mode - low) / (high - low)
    return Continuous("beta", (1 + 4 * peak, 5 - 4 * peak, low, high - low))


def triangular(keys: Keys) -> Distribution:
    keys.check_order("min", "mode", "max")
    if keys.probabilities:
        return _triangle_through_percentiles(keys)
    low, mode, high = keys.need("min", "mode", "max", otherwise=", or percentiles such as p10, p50, p90")
    return Continuous("triang", ((mode - low) / (high - low), low, high - low)) if low < high else constant(low)


def _triangle_through_percentiles(keys: Keys) -> Distribution:
    """Fit any three of min, mode, max and percentiles. Two percentiles alone give a symmetric triangle."""
    stated = len(keys.probabilities)
    keys.probabilities |= {key: p for key, p in (("min", 0.0), ("max", 1.0)) if key in keys.numbers}
    points, mode = keys.percentiles(), keys.numbers.get("mode")
    given = len(points) + (mode is not None)
    if given != 3 and not given == stated == 2:
        keys.fail("", "give two percentiles, or any three of min, mode, max and percentiles.")
    first, last = points[0], points[-1]
    if first.value == last.value and mode in (None, first.value):
        return constant(first.value)
    if given == 2:
        return percentiles.triangle(first, last, 0.5)
    third = points[1].value if mode is None else mode

    def implied_third(peak: float) -> float:
        start = triangular_quantile(peak, first.probability)
        end = triangular_quantile(peak, last.probability)
        position = triangular_quantile(peak, points[1].probability) if mode is None else peak
        return first.value + (last.value - first.value) * (position - start) / (end - start)

    peak = percentiles.solve(implied_third, third)
    if peak is None and stated == 3:
        return _in_place_of_kind(keys, points)
    if peak is None:
        keys.fail(
            "",
            f"no triangle is this skewed: {third:g} would have to lie between {implied_third(0):.4g} and "
            f"{implied_third(1):.4g}. Move it, or give three percentiles: {{dist: skewed, p10: …, p50: …, p90: …}}.",
        )
    return percentiles.triangle(first, last, peak)


def skewed(keys: Keys) -> Distribution:
    points = keys.percentiles()
    if len(points) != 3:
        keys.fail("", "skewed needs three percentiles, such as p10, p50 and p90.")
    return keys.truncated(_shifted_lognormal(keys, points))


def _shifted_lognormal(keys: Keys, points: list[Percentile]) -> Distribution:
    if points[0].value == points[-1].value:
        return constant(points[0].value)
    found = percentiles.shifted_lognormal(points)
    if found is None:
        keys.fail("", "the middle percentile all but equals another. Move them apart, or use `discrete` or `mixture`.")
    keys.source = f"Drawn as {_described(found)}"
    if points[0].value > 0 and "min" not in keys.numbers and found.at(_NOTABLE_PROBABILITY) < 0:
        keys.warn(
            "", "through these percentiles, some draws fall below 0. To rule that out, use `skewed` with `min: 0`."
        )
    return found


def _described(fitted: Continuous) -> str:
    if fitted.family == "norm":
        return "a normal"
    sigma, shift, _ = fitted.arguments
    return f"a shifted lognormal from {shift:.4g} {'upwards' if sigma > 0 else 'downwards'}"


def _in_place_of_kind(keys: Keys, points: list[Percentile]) -> Distribution:
    """Keep the three percentiles, which are what the expert said, and give up the shape, which cannot have them."""
    found = _shifted_lognormal(keys, points)
    if isinstance(found, Continuous):
        keys.warn(
            "",
            f"no {keys.kind} distribution has these three percentiles, so this is {_described(found)}, "
            "which has them all. Write `dist: skewed` to say so.",
        )
    return found


def _need_two(keys: Keys, points: list[Percentile]) -> None:
    if len(points) < 2:
        keys.fail("", f"{keys.kind} needs two or three percentiles, such as p10 and p90.")


def normal(keys: Keys) -> Distribution:
    if keys.has_median_alone() and "mean" not in keys.numbers:
        keys.numbers["mean"] = keys.take_median()
    if points := keys.percentiles(instead_of=("mean", "sd", "relative_sd")):
        _need_two(keys, points)
        fit = percentiles.normal(points)
        if fit is None:
            keys.fail("", "no normal has these percentiles. `dist: skewed` passes through any three.")
        mean, sd = fit
    else:
        mean, sd = keys.mean_and_sd(", or two percentiles")
    return keys.truncated(Continuous("norm", (mean, sd)) if sd else constant(mean))


def lognormal(keys: Keys) -> Distribution:
    keys.check_positive("mean", *keys.probabilities)
    if keys.has_median_alone() or not keys.probabilities:
        median, sigma = _median_and_sigma(keys)
    else:
        points = keys.percentiles(instead_of=("mean", "sd", "relative_sd", "gsd", "mu", "sigma"))
        _need_two(keys, points)
        fit = percentiles.normal([Percentile(p, math.log(value)) for p, value in points])
        if fit is None and len(points) == 3:
            return keys.truncated(_in_place_of_kind(keys, points))
        if fit is None:
            keys.fail("", "no lognormal has these percentiles. Keep three, and `dist: skewed` passes through them.")
        centre, sigma = fit
        median = math.exp(centre) if sigma else points[0].value
    return keys.truncated(Continuous("lognorm", (sigma, 0, median)) if sigma else constant(median))


def _median_and_sigma(keys: Keys) -> tuple[float, float]:
    """Read one centre (mean, median or mu) and one spread (sd, relative_sd, gsd or sigma) of a lognormal."""
    if keys.probabilities:
        keys.numbers["median"] = keys.take_median()
    otherwise = "lognormal needs mean and sd, or median and gsd, or p10 and p90."
    centre = keys.one_of("mean", "median", "mu", otherwise=otherwise)
    spread = keys.one_of("sd", "relative_sd", "gsd", "sigma", otherwise=otherwise)
    keys.check_not_negative(spread)
    location, width = keys.numbers[centre], keys.numbers[spread]
    if spread == "gsd" and width < 1:
        keys.fail("gsd", f"a geometric sd is a factor of 1 or more. For {width:.0%} either way, write {1 + width:g}.")
    if spread == "sigma" and centre != "mu" and width > 3:
        keys.warn("sigma", "`sigma` is the sd of the logarithm. For that of the quantity itself, write `sd`.")
    if centre == "mu":
        location = math.exp(location)
        if keys.numbers["mu"] > 25:
            keys.warn("mu", "`mu` is the mean of the logarithm. For that of the quantity itself, write `mean`.")
    if spread in ("gsd", "sigma"):
        sigma = math.log(width) if spread == "gsd" else width
        return (location * math.exp(-(sigma**2) / 2) if centre == "mean" else location), sigma
    ratio = width / location if spread == "sd" else width
    if centre == "mean":
        return location / math.hypot(1, ratio), math.sqrt(math.log1p(ratio**2))
    if spread == "sd":  # (sd / median)² = w (w - 1), with w = exp(σ²)
        return location, math.sqrt(math.log(0.5 + math.hypot(0.5, ratio)))
    return location, math.sqrt(math.log1p(ratio**2))


def beta(keys: Keys) -> Distribution:
    low, high = keys.numbers.setdefault("min", 0), keys.numbers.setdefault("max", 1)
    keys.check_order("min", "mean", "max")
    if low == high:
        return constant(low)
    if not keys.has("mean", "sd", "relative_sd"):
        keys.check_positive("alpha", "beta")
        return Continuous("beta", (*keys.need("alpha", "beta", otherwise=", or mean, sd"), low, high - low))
    if keys.has("alpha", "beta"):
        keys.fail("", "give alpha and beta, or mean and sd, but not both.")
    mean, sd = keys.mean_and_sd(", or alpha, beta")
    if not sd:
        return constant(mean)
    largest_sd = math.sqrt((mean - low) * (high - mean))
    if sd >= largest_sd:
        keys.fail("sd", f"between {low:g} and {high:g}, a beta with this mean needs an sd below {largest_sd:.4g}.")
    centre = (mean - low) / (high - low)
    concentration = (largest_sd / sd) ** 2 - 1
    return Continuous("beta", (centre * concentration, (1 - centre) * concentration, low, high - low))


def weibull(keys: Keys) -> Distribution:
    shape, scale = keys.need("shape", "scale")
    keys.check_positive("shape", "scale")
    return keys.truncated(Continuous("weibull_min", (shape, 0, scale)))


def gamma(keys: Keys) -> Distribution:
    """`a` is scipy's name for the shape, and `rate` is 1 / scale."""
    keys.check_positive("shape", "scale", "rate", "mean")
    if keys.has("mean", "sd", "relative_sd"):
        if keys.has("shape", "a", "scale", "rate", "loc"):
            keys.fail("", "give shape and scale, or mean and sd, but not both.")
        mean, sd = keys.mean_and_sd(", or shape, scale")
        return keys.truncated(Continuous("gamma", ((mean / sd) ** 2, 0, sd**2 / mean)) if sd else constant(mean))
    shape = keys.numbers[keys.one_of("shape", "a", otherwise="gamma needs shape and scale, or mean and sd.")]
    if shape <= 0:
        keys.fail("", "gamma does not allow this a. See scipy.stats.gamma for the range.")
    scale = _scale(keys, "scale", "rate") if keys.has("scale", "rate") else 1
    return keys.truncated(Continuous("gamma", (shape, keys.numbers.get("loc", 0), scale)))


def exponential(keys: Keys) -> Distribution:
    keys.check_positive("mean", "scale", "rate")
    return keys.truncated(Continuous("expon", (0, _scale(keys, "mean", "scale", "rate"))))


def _scale(keys: Keys, *choices: str) -> float:
    key = keys.one_of(*choices, otherwise=f"{keys.kind} needs one of {', '.join(choices)}.")
    return 1 / keys.numbers[key] if key == "rate" else keys.numbers[key]


def estimate(keys: Keys) -> Distribution:
    """Lognormal, with P10 = value · (1 + low) and P90 = value · (1 + high) for the class's range."""
    (grade,) = keys.need("class")
    value = keys.numbers.setdefault("value", 1)
    if grade not in _ESTIMATE_CLASSES:
        keys.fail("class", f"there is no class {grade:g}. Give 1 (the most detailed estimate) to 5 (the roughest).")
    keys.check_positive("value")
    keys.check_order("min", "value", "max")
    low, high = _ESTIMATE_CLASSES[int(grade)]
    fit = percentiles.normal([Percentile(0.1, math.log1p(low)), Percentile(0.9, math.log1p(high))])
    assert fit
    centre, sigma = fit
    keys.source = f"AACE class {grade:g} estimate: {low:+.0%} to {high:+.0%}, read as P10 to P90"
    return keys.truncated(Continuous("lognorm", (sigma, 0, value * math.exp(centre))))
