"""However a study is damaged, it gives a result or an error with a line."""

import math
import random
import re

import pytest

from mcl.errors import StudyError
from mcl.model import build, diagnosis
from tests.study.reading import source
from tests.study.test_changes import STUDY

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
ODD = [
    *[
        "0",
        "-1",
        "1",
        "2",
        "1e308",
        "-1e308",
        "1e-320",
        "18",
        "100%",
        "2021",
        "nan",
        "~",
        "no",
        "[]",
        "{}",
        "[1,2]",
        "[[]]",
        "*a",
        "<<",
        "year",
        "pi",
        "markets",
        "é",
        "²",
        "٣",
        ".",
        "%",
        "'",
        "\\",
    ],
    *["", "{2020: 1}", "{dist: uniform, min: 0, max: 1}", "{a: {b: c}}", "1 / 0", "log(0)", '"\\0"', "9" * 400],
]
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


@pytest.mark.parametrize("study", [STUDY, OTHER], ids=["components", "distributions"])
def test_mutations(study):
    rng, valid, trials = random.Random(1), 0, 250
    for _ in range(trials):
        text = study
        for _ in range(rng.choice([1, 1, 2, 3])):
            text = mutated(text, rng)
        try:
            built = build.check(source(text))
            diagnosis.refuse_likely_invalid(built, 1024)
        except StudyError as error:
            assert all(re.match(r"s\.yaml:[1-9]\d*: |    ", line) for line in str(error).split("\n")), text
        else:
            valid += 1
            assert all(math.isfinite(x) for values in diagnosis.base_case(built).values() for x in values), text
    assert 0 < valid < trials / 2
