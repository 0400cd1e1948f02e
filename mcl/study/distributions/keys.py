"""The keys written for one distribution, and the checks that its kinds share."""

import itertools
import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NoReturn

from mcl.errors import Problems, refusal
from mcl.study import scalars, slips
from mcl.study.document import Entry
from mcl.study.tabulated.key_names import OBSERVATION_KEYS

from .families import Continuous, Discrete, Distribution
from .percentiles import Percentile

COMMON_KEYS = ("base", "note", "each_year")  # of every kind, beside `dist`
NOT_NUMBERS = ("dist", "note", "each_year", "name", "values", "weights", "of", *OBSERVATION_KEYS)
_PERCENTILE = re.compile(r"p([0-9]{1,2}(?:\.[0-9]+)?)")
_IN_ONE_MEASURE = ("min", "mode", "max", "mean", "sd", "base", "loc", "scale")
# Other tools' words for a key. One is offered only by the kinds in which it means the same.
_SYNONYMS = {
    "sd": ("std", "stdev", "stddev", "std_dev", "standard_deviation", "sigma"),
    "relative_sd": ("cv", "cov", "rsd", "rel_sd"),
    "mean": ("average", "avg", "mu", "lam"),
    "mode": ("most_likely", "likely", "peak"),
    "weights": ("probabilities", "probs"),
    "min": ("minimum",),
    "max": ("maximum",),
    "gsd": ("geometric_sd", "geometric_std", "gstd"),
}
_SYNONYMS_IN_ONE_KIND: dict[str, dict[str, tuple[str, ...]]] = {
    "normal": {"mean": ("loc",), "sd": ("scale",)},
    "lognormal": {"median": ("gmean", "gm", "geometric_mean"), "mu": ("meanlog",), "sigma": ("sdlog",)},
    "uniform": {"min": ("low", "lower"), "max": ("high", "upper")},
    "gamma": {"shape": ("k", "alpha"), "scale": ("theta",)},
    "weibull": {"shape": ("k",), "scale": ("lambda",)},
    "exponential": {"rate": ("lambda", "lam")},
}
_ADVICE = {
    **dict.fromkeys(["var", "variance"], "Give its square root, as `sd`."),
    **dict.fromkeys(["low", "high"], "Write `min` and `max` for bounds, or `p10` and `p90` for percentiles."),
}


def constant(value: float) -> Discrete:
    return Discrete((value,), (1.0,))


def probability_of(key: str) -> float | None:
    """Return the probability that a key such as `p90` or `median` stands for, or None for any other key."""
    match = _PERCENTILE.fullmatch("p50" if key == "median" else key)
    return float(match[1]) / 100 if match and float(match[1]) > 0 else None


def is_known(key: str, known: Sequence[str]) -> bool:
    """Say whether a kind with the keys `known` takes this key. One that takes `p10` takes any percentile."""
    return key in (*known, "dist", *COMMON_KEYS) or ("p10" in known and probability_of(key) is not None)


def _unknown_key(key: str, entry: Entry, kind: str, known: Sequence[str]) -> str:
    for meant, synonyms in (*_SYNONYMS_IN_ONE_KIND.get(kind.lower(), {}).items(), *_SYNONYMS.items()):
        if key in synonyms and meant in known:
            return f"unknown key `{key}`. Did you mean `{meant}`?"
    if key in _ADVICE and {"sd", "p10"} & set(known):
        return f"unknown key `{key}`. {_ADVICE[key]}"
    if probability_of(key):
        return f"{kind} takes no percentiles. Use normal, lognormal or triangular, or `skewed` for any three."
    if kind == "discrete" and key in ("min", "max"):
        return f"unknown key `{key}`. For every whole number from min to max, write `dist: integer`."
    return scalars.unknown_key(key, entry, [*known, *COMMON_KEYS])


def refuse_unknown(entry: Entry, kind: str, known: Sequence[str]) -> None:
    """Refuse all the keys that this kind of distribution does not take."""
    problems = Problems()
    for key, child in entry.mapping.items():
        if not is_known(key, known):
            problems.add(child.place, _unknown_key(key, child, kind, known))
    problems.raise_any()


class Keys:
    """The keys written for one distribution."""

    def __init__(self, entry: Entry, kind: str, known: Sequence[str], problems: Problems) -> None:
        self.entry = entry
        self.kind = kind
        self.problems = problems
        self.source = ""  # where the numbers came from, if not from these keys
        self.unit = ""  # that their table gives
        self.numbers: dict[str, float] = {}
        self.probabilities: dict[str, float] = {}  # that each percentile's key stands for
        own = Problems()
        with own:
            refuse_unknown(entry, kind, known)
        for key, child in entry.mapping.items():
            if is_known(key, known) and key not in NOT_NUMBERS:
                with own:
                    self.numbers[key] = scalars.number(child)
            if probability := probability_of(key):
                self.probabilities[key] = probability
        own.raise_any()
        alike = [key for key in self.numbers if key in _IN_ONE_MEASURE or key in self.probabilities]
        problems.notices += slips.missing_percent_signs(entry.mapping[key] for key in alike)
        problems.notices += slips.percentages_of_the_centre({key: entry.mapping[key] for key in alike})

    def fail(self, key: str, message: str) -> NoReturn:
        """Refuse at a key, or at the whole distribution if that key is not written."""
        raise refusal(self.entry.mapping.get(key, self.entry).place, message)

    def warn(self, key: str, message: str) -> None:
        self.problems.warn(self.entry.mapping.get(key, self.entry).place, message)

    def has(self, *keys: str) -> bool:
        """Say whether any of these is written."""
        return any(key in self.numbers for key in keys)

    def need(self, *keys: str, otherwise: str = "") -> list[float]:
        if missing := [key for key in keys if key not in self.numbers]:
            self.fail("", f"`{missing[0]}` is missing: {self.kind} needs {', '.join(keys)}{otherwise}.")
        return [self.numbers[key] for key in keys]

    def one_of(self, *keys: str, otherwise: str) -> str:
        """Return which of several keys that say the same thing is written."""
        written = [key for key in keys if key in self.numbers]
        if not written:
            self.fail("", f"`{keys[0]}` is missing: {otherwise}")
        if len(written) > 1:
            self.fail(written[1], f"give `{written[0]}` or `{written[1]}`, but not both.")
        return written[0]

    def check_positive(self, *keys: str) -> None:
        for key in keys:
            if self.numbers.get(key, 1) <= 0:
                self.fail(key, f"{self.numbers[key]:g} is not above 0, as {self.kind} needs. Make it positive.")

    def check_not_negative(self, key: str) -> None:
        if self.numbers[key] < 0:
            self.fail(key, f"{self.numbers[key]:g} is negative. Write 0 or more.")
        if key == "relative_sd" and self.numbers[key] >= 2 and "%" not in self.entry.mapping[key].content:
            self.warn(key, f"{self.numbers[key]:g} means {self.numbers[key]:.0%}. Did you mean {self.numbers[key]:g}%?")

    def check_whole(self, *keys: str) -> None:
        for key in keys:
            if not self.numbers[key].is_integer():
                self.fail(key, f"{self.numbers[key]:g} is not a whole number, as {self.kind} needs. Round it.")

    def check_order(self, *keys: str) -> None:
        written = [key for key in keys if key in self.numbers]
        for lower, upper in itertools.pairwise(written):
            low, high = self.numbers[lower], self.numbers[upper]
            if low > high:
                self.fail(lower, f"{lower} ({low:g}) is above {upper} ({high:g}). Keep {' <= '.join(written)}.")

    def mean_and_sd(self, otherwise: str) -> tuple[float, float]:
        """Read `mean` with `sd` or `relative_sd`. `otherwise` ends the message for a missing key."""
        needs = f"{self.kind} needs mean, sd{otherwise}."
        mean = self.numbers[self.one_of("mean", otherwise=needs)]
        key = self.one_of("sd", "relative_sd", otherwise=needs)
        self.check_not_negative(key)
        if key == "relative_sd" and not mean:
            self.warn(key, "any part of a mean of 0 is 0, so this never varies. Give `sd` instead.")
        return mean, self.numbers[key] * (abs(mean) if key == "relative_sd" else 1)

    def has_median_alone(self) -> bool:
        return list(self.probabilities.values()) == [0.5]

    def take_median(self) -> float:
        """Return the only percentile, and stop counting it as one."""
        key, _ = self.probabilities.popitem()
        return self.numbers[key]

    def percentiles(self, instead_of: Sequence[str] = ()) -> list[Percentile]:
        """Return the percentiles, rising. The keys in `instead_of` may not stand beside them."""
        keys = sorted(self.probabilities, key=self.probabilities.__getitem__)
        self.check_order(*keys)
        if len(set(self.probabilities.values())) < len(keys):
            self.fail(keys[0], "one percentile is stated twice. Remove one.")
        for key in instead_of:
            if keys and key in self.numbers:
                self.fail(key, f"give `{key}`, or percentiles, but not both.")
        return [Percentile(self.probabilities[key], self.numbers[key]) for key in keys]

    def listed(self, key: str) -> list[Entry]:
        items = scalars.items(self.entry.mapping[key]) if key in self.entry.mapping else []
        if not items:
            self.fail(key, f"{self.kind} needs a list under `{key}`, as in {key}: [1, 2, 3].")
        return items

    def weights(self, count: int) -> list[float]:
        if "weights" not in self.entry.mapping:
            return [1.0] * count
        weights = [scalars.number(item) for item in self.listed("weights")]
        if len(weights) != count or min(weights) < 0 or not 0 < sum(weights) < math.inf:
            self.fail("weights", f"give {count} weights, one for each choice: none negative, and not all 0.")
        return weights

    @property
    def bounds(self) -> tuple[float, float]:
        return self.numbers.get("min", -math.inf), self.numbers.get("max", math.inf)

    def truncated(self, distribution: Distribution) -> Distribution:
        """Truncate at `min` and `max`."""
        self.check_order("min", "max")
        low, high = self.bounds
        if low == high:
            return constant(low)
        if isinstance(distribution, Continuous):
            distribution = replace(distribution, low=low, high=high)
            is_empty = distribution.is_truncated and not distribution.mass > 1e-290
        else:
            is_empty = not low <= distribution.at(0.5) <= high
        if is_empty:
            self.fail("min" if low > -math.inf else "max", "no probability is left between min and max. Widen them.")
        return distribution
