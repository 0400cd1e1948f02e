import pytest

from mcl.analysis.descriptions import describe
from mcl.analysis.labels import Labels
from mcl.model.build import build
from mcl.study.source import Source

STUDY = """
years: {from: 2030, to: 2031}
parameters:
  plant: &x {dist: uniform, min: 5%, max: 15%}
  gas_price: {2030: 1, 2031: *x}
markets:
  cells: {initial: 1, growth: *x}
technologies:
  soec:
    market: cells
    components:
      stack: {cost: gas_price, learning_rate: *x}
      rest: {cost: 1, learning_rate: plant}
plants:
  kilns: {unit: EUR/t, feedstocks: {gas: {amount: 2 MWh/t, price: {dist: uniform, min: 20 EUR/MWh, max: 40 EUR/MWh}}}}
"""


def labels_of(section=""):
    model = build(Source("study.yaml", STUDY + section))
    return Labels(model, describe(model))


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("plant", "plant learning rate"),
        ("soec.stack.learning_rate", "learning rate of soec's stack"),
        ("markets.cells.growth", "growth of the cells market"),
        ("kilns.feedstocks.gas.price", "price of kilns' gas"),
        ("gas_price.2031", "gas price in 2031"),
    ],
)
def test_a_name_without_a_label_says_what_it_is(name, words):
    assert labels_of().input(name) == words


def test_a_label_carries_over_to_the_names_under_it():
    assert labels_of("labels: {soec: SOEC}").input("soec.stack.learning_rate") == "learning rate of SOEC's stack"


def test_two_inputs_are_never_called_the_same():
    labels = labels_of("labels: {plant: rate, soec.stack.learning_rate: rate}")
    assert labels.input("plant") == "rate (plant)" != labels.input("soec.stack.learning_rate")


def test_only_prose_gets_a_capital():
    assert list(map(labels_of().opening, ["soec", "the cost", "pH of water"])) == ["soec", "The cost", "pH of water"]
