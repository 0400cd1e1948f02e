"""The discrete kinds of distribution, each built from its keys."""

import math
from collections import Counter
from collections.abc import Callable, Iterable

from mcl import limits
from mcl.study import scalars
from mcl.study.tabulated.key_names import OBSERVATION_KEYS

from .families import Discrete, Distribution
from .keys import Keys, constant

_NEGLIGIBLE = 1e-17  # a probability that no sample can reach


def _weighted(values: Iterable[float], weights: Iterable[float]) -> Discrete:
    totals: Counter[float] = Counter()
    for value, weight in zip(values, weights, strict=True):
        totals.update({value: weight})
    kept = sorted(value for value, total in totals.items() if total > 0)
    return Discrete(tuple(kept), tuple(float(totals[value]) for value in kept))


def listed(keys: Keys) -> Distribution:
    values = [scalars.number(item) for item in keys.listed("values")]
    return _weighted(values, keys.weights(len(values)))


def empirical(keys: Keys) -> Distribution:
    written = keys.entry.mapping
    if not written.keys() & OBSERVATION_KEYS:
        return listed(keys)
    if "values" in written:
        keys.fail("values", "give `values`, or a `file` that holds them, but not both.")
    from mcl.study.tabulated import entries as tabulated

    distribution, keys.source, keys.unit = tabulated.observations(keys.entry, keys.problems)
    return distribution


def integer(keys: Keys) -> Distribution:
    """Every whole number from `min` to `max`, both included, is equally likely."""
    low, high = keys.need("min", "max")
    keys.check_order("min", "max")
    keys.check_whole("min", "max")
    return _counts(keys, low, high, lambda count: 0)


def bernoulli(keys: Keys) -> Distribution:
    probability = _probability(keys)
    return _weighted([0.0, 1.0], [1 - probability, probability])


def binomial(keys: Keys) -> Distribution:
    (trials,) = keys.need("n")
    keys.check_whole("n")
    keys.check_not_negative("n")
    p = _probability(keys)
    if p in (0, 1):
        return constant(trials * p)

    def log_probability(count: int) -> float:
        ways = math.lgamma(trials + 1) - math.lgamma(count + 1) - math.lgamma(trials - count + 1)
        return ways + count * math.log(p) + (trials - count) * math.log1p(-p)

    reach = _reach(variance=trials * p * (1 - p))
    return _counts(keys, max(0, trials * p - reach), min(trials, trials * p + reach), log_probability)


def poisson(keys: Keys) -> Distribution:
    key = keys.one_of("mean", "mu", "lambda", "rate", otherwise="poisson needs its mean.")
    keys.check_not_negative(key)
    mean = keys.numbers[key]
    if not mean:
        return constant(0)

    def log_probability(count: int) -> float:
        return count * math.log(mean) - mean - math.lgamma(count + 1)

    reach = _reach(variance=mean)
    return _counts(keys, max(0, mean - reach), mean + reach, log_probability)


def _probability(keys: Keys) -> float:
    key = keys.one_of("p", "probability", otherwise=f"{keys.kind} needs the probability p.")
    if not 0 <= keys.numbers[key] <= 1:
        keys.fail(key, f"a probability lies between 0 and 100%, and {keys.numbers[key]:g} does not. Write, say, 5%.")
    return keys.numbers[key]


def _reach(variance: float) -> float:
    """Return how far from its mean a count can lie, with more than a negligible probability."""
    return 10 * math.sqrt(variance) + 30


def _counts(keys: Keys, low: float, high: float, log_weight: Callable[[int], float]) -> Discrete:
    if high - low >= limits.WHOLE_NUMBERS or max(abs(low), abs(high)) > 2**53:
        message = f"this may take up to {limits.WHOLE_NUMBERS:,} values. Use `uniform` or `normal` for so many."
        keys.fail("", message)
    weights = {float(count): math.exp(log_weight(count)) for count in range(math.ceil(low), math.floor(high) + 1)}
    kept = {count: weight for count, weight in weights.items() if weight > _NEGLIGIBLE}
    return Discrete(tuple(kept), tuple(kept.values()))
