"""However a study is damaged, it gives a result or an error with a line."""

import math
import os
import random
import re
from dataclasses import replace

import pytest

from mcl.errors import StudyError
from mcl.model import build, diagnosis
from mcl.study.formulas import FUNCTIONS
from mcl.study.source import find
from tests.memory import adding_at_most
from tests.study.reading import YEARS, base, source
from tests.study.test_scenarios import STUDY

OTHER = """
years: {from: 2020, to: 2022}
parameters:
  a: &a {dist: lognormal, p10: 1, p90: 2}
  b: {<<: *a, p90: 3}
  c: {dist: discrete, values: [1, 2], weights: [1, 3]}
  d: {dist: triangular, p10: 1, mode: 2, p90: 3}
  e: where(a > 1, at(cumsum(b), 2021), log(c) / d ** 2)
markets: {m: {initial: 1, growth: 50%, decline: 0.9}, n: {cumulative: markets.m + 1}}
technologies:
  t:
    cost: e
    cost_year: 2021
    market: n
    learning_rate: {2020: 5%, 2022: 9%}
    floor: 10%
    learning_starts: 2
    shares: {dist: dirichlet, concentration: 50}
    components: {p: {share: 60%}, q: {share: 40%}}
scenarios: {s: {a: 1, t.p.floor: 0}}
run: {samples: 128, seed: 1, ranked_years: [2021], store: 1 MB}
"""
ODD = re.split(" ", "0 -1 1 2 1e308 -1e308 1e-320 18 100% 2021 nan ~ no [] {} [1,2] [[]] *a << year pi markets é ² ٣")
ODD += [".", "%", "'", "\\"]
ODD += ["", "{2020: 1}", "{dist: uniform, min: 0, max: 1}", "{a: {b: c}}", "1 / 0", "log(0)", '"\\0"', "9" * 400]
ODD += ["5 EUR/kW", "3 h", "{steps: {1: 2}}", "{file: x.csv}"]
TRIALS = int(os.environ.get("MCL_FUZZ", 1))  # times as many, for a long search
PLACED = re.compile(r"\S+\.(yaml:[1-9]\d*|csv(:\d+)?): |    |Stopped")
PIECES = re.compile(r"\{[^{}]*\}|\[[^][]*\]|[\w.%]+")


def mutated(text, rng):
    lines, kind = text.split("\n"), rng.randrange(10)
    if kind == 0:
        lines[rng.randrange(len(lines))] = rng.choice(["", rng.choice(lines)])
        return "\n".join(lines)
    if kind == 1:
        k = rng.randrange(len(text))
        return text[:k] + rng.choice(["", *" \t\n:,{}[]-#&*!|>?'\"\0\x85"]) + text[k + 1 :]
    words = list(re.finditer(r"[\w.%]+", text))
    piece = rng.choice(words if kind < 7 else list(PIECES.finditer(text)))
    return (
        text[: piece.start()] + rng.choice(ODD if rng.random() < 0.6 else [x[0] for x in words]) + text[piece.end() :]
    )


@adding_at_most(500e6)
def valid_among(trials, original):
    """Each gives its answer within the tests' time limit, and in little memory."""
    rng, valid = random.Random(TRIALS), 0
    for _ in range(trials * TRIALS):
        text = original.text
        for _ in range(rng.choice([1, 1, 2, 3])):
            text = mutated(text, rng)
        try:
            built = build.build(replace(original, text=text)) if original.folder.name else build.check(source(text))
            diagnosis.refuse_likely_invalid(built, 1024)
            values = diagnosis.base_case(built)
        except StudyError as error:
            assert all(map(PLACED.match, str(error).split("\n"))), text
        except Exception as error:
            error.add_note(text)
            raise
        else:
            valid += 1
            assert all(math.isfinite(x) for series in values.values() for x in series), text
    return valid / trials / TRIALS


def test_an_earlier_peak_does_not_hide_a_later_one():
    assert len(b"x" * 200_000_000)
    with adding_at_most(50e6):
        pass
    with pytest.raises(AssertionError, match="bytes were added"), adding_at_most(50e6):
        assert len(b"x" * 100_000_000)


@pytest.mark.parametrize("study", [STUDY, OTHER], ids=["components", "distributions"])
def test_mutations(study):
    assert 0 < valid_among(150, source(study)) < 0.5


@pytest.mark.parametrize(
    "name", ["carbon_capture", "from_history", "methanol", "power_to_gas", "reflex", "solar_fuels"]
)
def test_mutations_of_each_feature(name):
    found = find(name)
    assert valid_among(12, replace(found, text=re.sub(r"#.*|, note: [^{}]*(?=})", "", found.text))) < 1


def test_formulas_of_random_tokens():
    tokens = [
        *ODD[:10],
        *FUNCTIONS,
        *"+-*/(),<>=",
        "**",
        "x",
        "x",
        "x",
        "(",
        ")",
        "year",
        "5 kWh",
        "2 EUR/kg",
        "1e",
        "_",
    ]
    weights = [10 / len(FUNCTIONS) if token in FUNCTIONS else 1 for token in tokens]  # however many there are
    rng, valid = random.Random(TRIALS), 0
    for _ in range(1000 * TRIALS):
        formula = " ".join(rng.choices(tokens, weights, k=rng.choice([1, 3, 3, 4, 6, 12])))
        try:
            found = base(f"{YEARS}parameters: {{x: 3}}\noutputs:\n  y: '{formula}'")["y"]
        except StudyError as error:
            assert str(error).startswith("s.yaml:4: outputs.y: "), formula
        else:
            valid += 1
            assert all(map(math.isfinite, found)), formula
    assert valid > 50
