"""Generated studies with loops, and their meaning written as a plain loop over years in NumPy.

Nothing here uses mcl. A term is its text in a formula, and a function that gives its value in one year.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

FIRST, YEARS = 2020, 9
RANGES = {"u": (0.5, 1.5), "rate": (0.05, 0.25), "delay": (1, 3.5), "any_delay": (0, 2.5), "when": (2021, 2026.5)}
NAMES = ["a", "b", "cost", "c", "product"]  # each may read this year's value of those before it, and any earlier value


class Term(NamedTuple):
    text: str
    value: Callable  # (the values so far, by name and step; step) -> (sample,)


def between(read, position):
    """`read(step)` at each sample's own position, linear between whole steps."""
    position = np.asarray(position, float)
    total = 0
    for step in np.unique([np.floor(position), np.ceil(position)]).astype(int):
        total = total + np.maximum(0, 1 - np.abs(position - step)) * read(step)
    return total


class Generator:
    def __init__(self, seed):
        self.random = np.random.default_rng(seed)

    def pick(self, options):
        return options[self.random.integers(len(options))]

    def leaf(self, names):
        if self.random.random() < 0.2:
            number = round(self.random.uniform(0.5, 2), 2)
            return Term(str(number), lambda known, t: number)
        name = self.pick(["u", *names])
        return Term(name, lambda known, t: known[name][t])

    def term(self, names, depth):
        """It reads only `names` in its own year."""
        if not depth:
            return self.leaf(names)
        x, y = self.term(names, depth - 1), self.term(names, depth - 1)
        return self.pick([self.previous, self.lag, self.arithmetic, self.arithmetic, self.running])(x, y, depth)

    def previous(self, x, first, depth):
        x = self.term(NAMES, depth - 1)
        return Term(
            f"previous({x.text}, {first.text})", lambda known, t: x.value(known, t - 1) if t else first.value(known, 0)
        )

    def lag(self, x, before, depth):
        text, years = self.pick(
            [
                ("2", lambda known, t: 2),
                ("1.25", lambda known, t: 1.25),
                ("delay", lambda known, t: known["delay"][t]),
                ("1 + sqrt(any_delay)", lambda known, t: 1 + np.sqrt(known["any_delay"][t])),
                (f"1 + (year - {FIRST}) / 4", lambda known, t: 1 + t / 4),
            ]
        )
        x = self.term(NAMES, depth - 1)

        def value(known, t):
            return between(lambda s: x.value(known, s) if s >= 0 else before.value(known, t), t - years(known, t))

        return Term(f"lag({x.text}, {text}, {before.text})", value)

    def running(self, x, y, depth):
        """Functions that read this year too."""
        text, value = self.pick(
            [
                ("cumsum({x}) / 9", lambda known, t: sum(x.value(known, s) for s in range(t + 1)) / 9),
                ("previous({x})", lambda known, t: x.value(known, max(t - 1, 0))),
                (
                    "lag({x}, any_delay)",
                    lambda known, t: between(lambda s: x.value(known, max(s, 0)), t - known["any_delay"][t]),
                ),
            ]
        )
        return Term(text.format(x=x.text), value)

    def arithmetic(self, x, y, depth):
        text, function = self.pick(
            [
                ("({x} + {y}) / 2", lambda x, y: (x + y) / 2),
                ("(1.5 + cos({x} * {y}))", lambda x, y: 1.5 + np.cos(x * y)),
                ("(1 + tanh({x} - {y}) / 2)", lambda x, y: 1 + np.tanh(x - y) / 2),
                ("log2(1 + {x} + {y})", lambda x, y: np.log2(1 + x + y)),
                ("where(0.7 < u <= 1.2 or not rate < 20%, {x}, {y})", None),
            ]
        )

        def value(known, t):
            if function:
                return function(x.value(known, t), y.value(known, t))
            u, rate = known["u"][t], known["rate"][t]
            return np.where((u > 0.7) & (u <= 1.2) | (rate >= 0.2), x.value(known, t), y.value(known, t))

        return Term(text.format(x=x.text, y=y.text), value)


def generate(seed):
    """A study as a dictionary, and a function from its inputs to each output over (sample, year)."""
    generator = Generator(seed)
    a, b, additions, c = (generator.term(names, 2) for names in ([], ["a"], ["a", "b"], ["a", "b", "cost"]))
    study = {
        "years": {"from": FIRST, "to": FIRST + YEARS - 1},
        "parameters": {name: {"dist": "uniform", "min": low, "max": high} for name, (low, high) in RANGES.items()},
        "technologies": {
            "cost": {"cost": 2, "learning_rate": "rate", "market": {"initial": 1, "additions": additions.text}}
        },
        "outputs": {"a": a.text, "b": b.text, "c": c.text, "product": "c * cost", "read": "at(product, when)"},
    }

    def evaluate(inputs):
        known = {name: [values] * YEARS for name, values in inputs.items()} | {name: [] for name in NAMES}
        ones = np.ones_like(inputs["u"])
        built = ones
        for t in range(YEARS):
            known["a"].append(ones * a.value(known, t))
            known["b"].append(ones * b.value(known, t))
            if t:
                built = built + additions.value(known, t)
            known["cost"].append(2 * built ** np.log2(1 - inputs["rate"]))
            known["c"].append(ones * c.value(known, t))
            known["product"].append(known["c"][t] * known["cost"][t])
        known["read"] = [between(known["product"].__getitem__, inputs["when"] - FIRST)] * YEARS
        return {name: np.column_stack(known[name]) for name in [*NAMES, "read"]}

    return study, evaluate
