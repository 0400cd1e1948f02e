"""The keys written for one distribution, and the checks that its kinds share."""

import itertools
import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NoReturn

from mcl.errors import Problems, refusal
from mcl.study import scalars
from mcl.study.document import Entry
from mcl.study.tabulated.entries import OBSERVATION_KEYS

from .families import Continuous, Discrete, Distribution

_PERCENTILE = re.compile(r"p([0-9]{1,2}(?:\.[0-9]+)?)")
_IN_ONE_MEASURE = ("min", "mode", "max", "mean", "sd", "base")
_NOT_NUMBERS = ("dist", "note", "name", "values", "weights", "of", *OBSERVATION_KEYS)


def constant(value: float) -> Discrete:
    return Discrete((value,), (1.0,))


class Keys:
    """The keys written for one distribution."""

    def __init__(self, entry: Entry, kind: str, known: Sequence[str], problems: Problems) -> None:
        self.entry, self.kind, self.problems = entry, kind, problems
        self.source = ""  # where the numbers came from, if not from these keys
        self.unit = ""  # that their table gives
        self.numbers: dict[str, float] = {}
        self.percentiles: dict[str, float] = {}  # the probability that each such key stands for
        own = Problems()
        for key, child in entry.mapping.items():
            stated = _PERCENTILE.fullmatch(key) if "p10" in known else None
            if stated and float(stated[1]) > 0:
                self.percentiles[key] = float(stated[1]) / 100
            elif key not in (*known, "dist", "base", "note"):
                own.add(child.place, scalars.unknown_key(key, child, [*known, "base", "note"]))
                continue
            if key not in _NOT_NUMBERS:
                with own:
                    self.numbers[key] = scalars.number(child)
        own.raise_any()
        alike = [key for key in self.numbers if key in _IN_ONE_MEASURE or key in self.percentiles]
        problems.notices += scalars.missing_percent_signs(entry.mapping[key] for key in alike)

    def fail(self, key: str, message: str) -> NoReturn:
        raise refusal(self.entry.mapping.get(key, self.entry).place, message)

    def need(self, *keys: str, otherwise: str = "") -> list[float]:
        if missing := [key for key in keys if key not in self.numbers]:
            self.fail("", f"`{missing[0]}` is missing: {self.kind} needs {', '.join(keys)}{otherwise}.")
        return [self.numbers[key] for key in keys]

    def positive(self, *keys: str) -> None:
        for key in keys:
            if self.numbers.get(key, 1) <= 0:
                self.fail(key, f"{self.numbers[key]:g} is not above 0, as {self.kind} needs. Make it positive.")

    def ordered(self, *keys: str) -> None:
        written = [key for key in keys if key in self.numbers]
        for lower, upper in itertools.pairwise(written):
            if (a := self.numbers[lower]) > (b := self.numbers[upper]):
                self.fail(lower, f"{lower} ({a:g}) is above {upper} ({b:g}). Keep {' <= '.join(written)}.")

    def spread(self, otherwise: str) -> tuple[float, float]:
        mean, sd = self.need("mean", "sd", otherwise=otherwise)
        if sd < 0:
            self.fail("sd", f"{sd:g} is negative. Write 0 or more.")
        return mean, sd

    def stated(self, *instead_of: str) -> list[tuple[float, float]]:
        """The percentiles as (probability, value), rising."""
        keys = sorted(self.percentiles, key=self.percentiles.__getitem__)
        self.ordered(*keys)
        if len(set(self.percentiles.values())) < len(keys):
            self.fail(keys[0], "one percentile is stated twice. Remove one.")
        for key in instead_of:
            if keys and key in self.numbers:
                self.fail(key, f"give {' and '.join(instead_of)}, or percentiles, but not both.")
        return [(self.percentiles[key], self.numbers[key]) for key in keys]

    def listed(self, key: str) -> list[Entry]:
        if key not in self.entry.mapping or not (items := scalars.items(self.entry.mapping[key])):
            self.fail(key, f"{self.kind} needs a list under `{key}`, as in {key}: [1, 2, 3].")
        return items

    def weights(self, count: int) -> list[float]:
        if "weights" not in self.entry.mapping:
            return [1.0] * count
        weights = [scalars.number(item) for item in self.listed("weights")]
        if len(weights) != count or min(weights) < 0 or not 0 < sum(weights) < math.inf:
            self.fail("weights", f"give {count} weights, one for each choice: none negative, and not all 0.")
        return weights

    def cut(self, distribution: Distribution) -> Distribution:
        """Truncate at `min` and `max`."""
        self.ordered("min", "max")
        low, high = self.numbers.get("min", -math.inf), self.numbers.get("max", math.inf)
        if low == high:
            return constant(low)
        if isinstance(distribution, Continuous):
            distribution = replace(distribution, low=low, high=high)
            empty = distribution.is_cut and not distribution.mass > 1e-290
        else:
            empty = not low <= distribution.at(0.5) <= high
        if empty:
            self.fail("min" if low > -math.inf else "max", "no probability is left between min and max. Widen them.")
        return distribution
