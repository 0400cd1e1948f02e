"""Each mistake gives one message, at its line, and hides no other."""

import pytest

from mcl.model import build
from mcl.study import source
from tests.study.reading import YEARS, U, error, errors, model

STUDY = """\
years: {from: 2020, to: 2023}
parameters:
  rate: {dist: uniform, min: 5%, max: 9%}
  price: {dist: uniform, min: 1, max: 2}
markets:
  world: {initial: 10, growth: 20%}
technologies:
  pem:
    cost: 100
    cost_year: 2021
    market: world
    learning_rate: 18%
    properties: {density: {learning_rate: -2%}}
    components: {stack: {share: 60%, scales_with: {density: -1}}, rest: {share: 40%}}
outputs:
  annuity: {formula: pem.stack * rate, unit: EUR}
  total: annuity + price
targets:
  cheap: {output: total, below: 5}
correlations: [{between: [rate, price], rank: 0.5}]
groups: {money: [rate, price]}
scenarios: {dear: {pem.cost: 200}}
run: {seed: 3, ranked_years: [2022]}
"""


@pytest.mark.parametrize(
    ("before", "after", "line", "says"),
    [
        ("{from: 2020, to: 2023}", "2020-2023", 1, "expected {from: 2025, to: 2050}"),
        ("to: 2023", "to: 2013", 1, "Swap them"),
        ("to: 2023", "until: 2023", 1, "unknown key `until`"),
        (", to: 2023", "", 1, "the first and the last"),
        ("parameters:", "paramters:", 2, "Did you mean `parameters`?"),
        ("  rate: {dist: uniform, min: 5%, max: 9%}\n  price", "- rate: 1\n- price", 2, "no dashes"),
        ("max: 9%", "max: 1%", 3, "above max"),
        ("  price:", "  year: 1\n  price:", 4, "has its own meaning"),
        ("  world:", "  - world:", 5, "no dashes"),
        ("{initial: 10, growth: 20%}", "10", 6, "expected `name: value`"),
        ("growth:", "grwth:", 6, "Did you mean `growth`?"),
        ("growth:", "cagr:", 6, "unknown key `cagr`"),
        ("growth: 20%", "growth: 20%, additions: 1", 6, "This one has initial, growth, additions"),
        ("initial: 10", "initial: 0", 6, "must be above 0"),
        ("growth: 20%", "growth: -1%", 6, "cannot shrink"),
        ("growth: 20%", "additions: -1", 6, "falls from 10 to 9"),
        ("initial: 10, growth: 20%", "cumulative: {2020: 4, 2023: 1}", 6, "falls from 4 to 3"),
        ("    cost: 100\n", "", 8, "`cost` is missing"),
        ("cost: 100", "cost: 100\n    share: 1", 10, "only a component has a `share`"),
        ("cost_year: 2021", "cost_year: 2010", 10, "not one of the study's years"),
        ("market: world", "market: wrld", 11, "Did you mean `world`?"),
        ("learning_rate: 18%", "learning_rate: 18", 12, "18 means 1800%. Write 18% or 0.18."),
        ("learning_rate: 18%", "learning_rate: {dist: normal, mean: 18, sd: 3}", 12, "Write 18%"),
        ("learning_rate: 18%", "learning_rate: 100%", 12, "must be below 100%"),
        ("learning_rate: 18%", "learning rate: 18%", 12, "Did you mean `learning_rate`?"),
        ("learning_rate: 18%", "learning_rate:", 12, "found nothing"),
        ("learning_rate: 18%", "learning_rate: 18%\n    floor: 30", 13, "Write 30%"),
        ("{density: {learning_rate: -2%}}", "[density]", 13, "no dashes"),
        ("{learning_rate: -2%}", "{}", 13, "`learning_rate` is missing"),
        ("{density: -1}", "{densty: -1}", 14, "Did you mean `density`?"),
        ("{stack: {share: 60%, scales_with: {density: -1}}, rest: {share: 40%}}", "[stack, rest]", 14, "no dashes"),
        ("share: 40%", "cost: 40", 14, "all shares or all costs"),
        ("share: 40%", "share: 40%, cost: 40", 14, "both a `cost` and a `share`"),
        ("share: 40%", "share: 40%, cost_year: 2020", 14, "set on the technology"),
        ("share: 40%", "share: -40%", 14, "cannot be negative"),
        ("share: 40%", "share: 30%", 14, "sum to 90%"),
        ("pem.stack *", "pem.stak *", 16, "Did you mean `pem.stack`?"),
        ("pem.stack *", "stack *", 16, "Did you mean `pem.stack`?"),
        ("pem.stack *", "world *", 16, "Did you mean `markets.world`?"),
        ("formula:", "value:", 16, "unknown key `value`"),
        ("pem.stack *", "total *", 16, "annuity -> total -> annuity"),
        ("annuity + price", "total", 17, "total -> total"),
        ("annuity + price", "log(-price)", 17, "logarithm of -1.5"),
        ("annuity + price", "1\n  price: price", 18, "also names parameters.price (line 4)"),
        ("annuity + price", "1\n  sample: 1", 18, "results use `sample`"),
        ("output: total", "output: totl", 19, "Did you mean `total`?"),
        ("below: 5", "under: 5", 19, "unknown key `under`"),
        ("below: 5", "below: 5, above: 1", 19, "one of `below` and `above`"),
        ("between: [rate, price]", "between: [rate, prise]", 20, "Did you mean `price`?"),
        ("between: [rate, price]", "between: [rate, pem.cost]", 20, "not an uncertain input"),
        ("between: [rate, price]", "between: [rate, rate]", 20, "two different inputs"),
        ("rank: 0.5", "rank: 50", 20, "between -1 and 1"),
        ("rank: 0.5", "rho: 0.5", 20, "unknown key `rho`"),
        ("0.5}]", "0.5}, {between: [price, rate], rank: 0}]", 20, "paired twice"),
        ("money: [rate, price]", "a: [rate], b: [rate]", 21, "also in `a`"),
        ("pem.cost: 200", "pem.cost: 1 / 0", 22, "in scenario `dear`"),
        ("seed: 3", "seed: -3", 23, "a seed is"),
        ("seed: 3", "samples: 0", 23, "give 1 to"),
        ("seed: 3", "store: lots", 23, "a size such as"),
        ("[2022]", "[2050]", 23, "not one of the study's years"),
    ],
)
def test_one_mistake_one_message(before, after, line, says):
    assert STUDY.count(before) == 1
    found = error(STUDY.replace(before, after))
    assert found.startswith(f"s.yaml:{line}: ") and says in found


def lines_with_errors(*edits):
    text = STUDY
    for before, after in edits:
        text = text.replace(before, after)
    return [int(found.split(":")[1]) for found in errors(text)]


def test_every_error_at_once():
    assert lines_with_errors(
        ("max: 9%", "max: 1%"),
        ("growth:", "grwth:"),
        ("learning_rate: 18%", "learning_rate: 18"),
        ("share: 40%", "share: 30%"),
        ("annuity + price", "sqrt(-price)"),
        ("output: total", "output: totl"),
        ("pem.cost: 200", "pem.cots: 200"),
        ("seed: 3", "seed: x"),
    ) == [3, 6, 12, 14, 17, 19, 22, 23]


def test_bad_years_hide_no_unknown_name():
    assert lines_with_errors(("to: 2023", "to: soon"), ("+ price", "+ prise")) == [1, 17]


def test_a_cycle_through_a_market():
    found = error(STUDY.replace("growth: 20%", "growth: 1 / pem"))
    assert "depends on itself" in found and "markets.world.growth -> pem" in found


@pytest.mark.parametrize(("keys", "says"), [("", "no `learning_rate`"), (", learning_rate: 5%", "no `market`")])
def test_a_leaf_needs_a_rate_and_a_market(keys, says):
    assert says in error(f"technologies: {{t: {{cost: 1{keys}}}}}")


@pytest.mark.parametrize("written", ["year", "{2020: 1}", "cumsum(1)", "at(1, 2020)"])
def test_time_needs_years(written):
    assert "needs a time axis" in error(f"outputs:\n  y: {written}")


def test_sound_studies_get_no_notice():
    assert model(STUDY).notices == []
    assert [x for name in source.bundled() for x in build.check(source.find(name)).notices if "depends on" in x] == []


def test_only_an_input_that_nothing_needs_is_called_unused():
    text = f"parameters:\n  a: {U}\n  b: {U}\n  c: {U}\noutputs: {{y: a}}\ntargets: {{t: {{output: y, below: b}}}}"
    assert model(text).notices == ["s.yaml:4: parameters.c: no output depends on this uncertain input."]


@pytest.mark.parametrize(
    ("keys", "says"), [("growth: 2", "Did you mean 2%?"), ("growth: 1, decline: 5%", "write 0.95")]
)
def test_doubtful_markets_get_a_notice(keys, says):
    (notice,) = model(STUDY.replace("growth: 20%", keys)).notices
    assert notice.startswith("s.yaml:6: ") and says in notice


def test_a_missing_per_cent_sign_names_where_the_number_is():
    text = YEARS + "parameters: {rate: 8%}\ntechnologies:\n"
    text += "".join(f"  {x}: {{cost: 1, learning_rate: rate, market: {{initial: 1, growth: 5%}}}}\n" for x in "ab")
    first, second = errors(text, set={"rate": "8"})
    assert first.endswith("a.learning_rate: 8 means 800%. Write 8% or 0.08. It comes from --set: rate.")
    assert "b.learning_rate" in second
