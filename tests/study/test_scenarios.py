"""Scenarios and --set. Each change must equal the same edit of the file."""

import json
import random

import pytest
from ruamel.yaml import YAML

import mcl
from tests.commands import table_bytes
from tests.study.reading import YEARS, U, base, error, model

STUDY = """
years: {from: 2020, to: 2023}
parameters:
  rate: {dist: normal, mean: 8%, sd: 1%, note: assumed}
  uptake: {2020: 1, 2023: {dist: uniform, min: 2, max: 4}}
  unused: 1
markets:
  world: {initial: 10, growth: 20% * uptake}
technologies:
  pem:
    cost: {dist: triangular, min: 900, mode: 1000, max: 1400}
    market: world
    components:
      stack:
        share: {dist: uniform, min: 55%, max: 65%}
        learning_rate: 11%
        properties: {density: {learning_rate: -2%}, life: {learning_rate: -1%}}
        scales_with: {density: -1, life: -0.5}
        components: {cells: {share: 70%, learning_rate: 21%}, frame: {share: 20%}, seals: {share: 10%}}
      rest: {share: 40%, learning_rate: 5%}
  battery: {cost: 120, learning_rate: 18%, market: {initial: 3, additions: 2}}
outputs:
  annuity: {formula: 'pem * crf(rate, 20)', unit: EUR/a}
targets:
  cheap: {output: pem, below: 800}
  dear: {output: battery, above: 100}
correlations:
  - {between: [rate, pem.cost], rank: 0.5}
  - {between: [rate, uptake.2023], rank: 0.2}
groups:
  money: [rate, pem.cost]
"""


def in_scenario(changes):
    return f"{STUDY}scenarios:\n  s: {{{', '.join(f'{name}: {x}' for name, x in changes.items())}}}"


@pytest.mark.parametrize(
    ("name", "new", "before", "after"),
    [
        ("rate.mean", "9%", "mean: 8%", "mean: 9%"),
        ("parameters.rate.min", "6%", "sd: 1%", "sd: 1%, min: 6%"),
        ("uptake.2020", "2", "2020: 1", "2020: 2"),
        ("uptake.2021", U, "2020: 1", f"2020: 1, 2021: {U}"),
        ("uptake.2023.max", "5", "max: 4", "max: 5"),
        ("markets.world.growth", "{2020: 5%, 2023: 9%}", "20% * uptake", "{2020: 5%, 2023: 9%}"),
        ("markets.world", "{cumulative: year}", "initial: 10, growth: 20% * uptake", "cumulative: year"),
        ("battery.market.additions", U, "additions: 2", f"additions: {U}"),
        ("battery.market", "world", "{initial: 3, additions: 2}", "world"),
        ("battery.cost", "pem / 10", "cost: 120", "cost: pem / 10"),
        ("battery.cost_year", "2022", "cost: 120", "cost: 120, cost_year: 2022"),
        ("technologies.battery.floor", "50%", "cost: 120", "cost: 120, floor: 50%"),
        ("pem.stack.cells.learning_rate", "30%", "21%", "30%"),
        ("pem.components.stack.learning_rate", "30%", "11%", "30%"),
        ("pem.stack.frame.learning_rate", "0", "share: 20%", "share: 20%, learning_rate: 0"),
        ("pem.stack.density.learning_rate", "-9%", "-2%", "-9%"),
        ("pem.stack.scales_with.density", "-2", "density: -1", "density: -2"),
        ("pem.rest.share", "41%", "40%", "41%"),
        ("annuity", "pem", "'pem * crf(rate, 20)'", "pem"),
        ("targets.cheap.below", "900", "800", "900"),
        ("years.to", "2025", "to: 2023", "to: 2025"),
    ],
)
def test_a_change_equals_the_edit(name, new, before, after):
    assert STUDY.count(before) == 1

    def meaning(built):
        outputs = built.outputs | built.targets
        values = built.graph.fold(built.live, built.base_inputs)
        return built.inputs, {key: (x.unit, [values[node] for node in x.nodes]) for key, x in outputs.items()}

    edited = meaning(model(STUDY.replace(before, after)))
    assert edited != meaning(model(STUDY))
    by_set, by_scenario = model(STUDY, set={name: new}), model(in_scenario({name: new}), scenario="s")
    assert meaning(by_set) == meaning(by_scenario) == edited
    assert by_set.fingerprint == by_scenario.fingerprint != model(STUDY).fingerprint


@pytest.mark.parametrize(
    ("name", "new", "says"),
    [
        ("rat", "1", "Did you mean `rate`?"),
        ("parameters.rat", "1", "no `parameters.rat`"),
        ("pem.cots", "1", "Did you mean `cost`?"),
        ("pem.stak.share", "1", "Did you mean `pem.stack.share`?"),
        ("pem.cost.mod", "1", "Did you mean `mode`?"),
        ("markets.wrld.growth", "1", "Did you mean `markets.world.growth`?"),
        ("pem.market.growth", "1", "set `markets.world.growth`"),
        ("uptake.2032", "1", "neither a point of this path nor one of the study's years"),
        ("battery.cost.mean", "1", "no `battery.cost.mean`"),
        ("battery.learning_rate", "18", "Write 18% or 0.18"),
        ("battery.cost", "prise", "unknown name `prise`"),
        ("battery", "{cost: 1, learning_rate: 0}", "as in `battery.cost`"),
        ("parameters", "{rate: 1}", "as in `parameters.rate`"),
        ("run", "{seed: 2}", "as in `run.seed`"),
    ],
)
def test_a_bad_change_is_reported_where_it_was_written(name, new, says):
    found = error(STUDY, set={name: new})
    assert found.startswith(f"--set: {name}: ") and says in found
    text = in_scenario({name: new})
    found = error(text)
    assert found.startswith(f"s.yaml:{len(text.strip().splitlines())}: scenarios.s.{name}: ") and says in found


def test_an_unknown_scenario():
    assert "Did you mean `slow`?" in error("outputs: {y: 1}\nscenarios: {slow: {y: 2}}", scenario="slwo")


def test_set_acts_after_the_scenario_and_a_whole_before_its_parts():
    text = f"parameters: {{x: 9}}\noutputs: {{y: x}}\nscenarios: {{s: {{x.max: 5, parameters.x: {U}}}}}"
    assert base(text, scenario="s") == {"y": [2.5]}
    assert base(text, scenario="s", set={"x.min": "1"}) == {"y": [3]}


def test_a_point_may_lie_in_years_that_are_added_with_it():
    assert "uptake.2030" in model(STUDY, set={"uptake.2030": U, "years.to": "2030"}).inputs


def test_one_place_under_two_names_is_refused():
    assert "set the same thing" in error(STUDY, set={"battery.cost": "1", "technologies.battery.cost": "2"})


def test_a_parameter_does_not_hide_the_section_of_its_name():
    built = model("parameters: {run: 1}\noutputs: {y: run}", set={"run.seed": "7", "run": U})
    assert (built.run.seed, list(built.inputs)) == (7, ["run"])


@pytest.mark.parametrize("name", ["unused", "pem.learning_rate"])
def test_a_change_without_effect_gets_a_notice(name):
    (notice,) = model(STUDY, set={name: "5%"}).notices
    assert notice.startswith(f"--set: {name}: this changes nothing")
    assert model(STUDY, set={"pem.floor": "5%", "rate": "5%", "run.seed": "2"}).notices == []


def test_fixing_an_input_leaves_the_other_draws_alone(run):
    free, fixed = (run(STUDY, samples=256, set=set).samples["inputs"] for set in ({}, {"pem.cost": 1000}))
    assert "pem.cost" not in fixed.input
    assert fixed.equals(free.sel(input=fixed.input))


def test_python_values(write):
    changes = {"battery.cost": {2020: 1, 2023: {"dist": "uniform", "min": 1e-7, "max": 2}}, "rate": 0.05}
    assert "battery.cost.2023" in mcl.load(write(STUDY), set=changes).inputs


def shuffled(item, rng):
    if isinstance(item, dict):
        return {key: shuffled(item[key], rng) for key in rng.sample(list(item), len(item))}
    return [shuffled(x, rng) for x in rng.sample(item, len(item))] if isinstance(item, list) else item


def test_order_never_matters(run):
    written, original = YAML(typ="base").load(STUDY), model(STUDY)
    for seed in range(10):
        text = json.dumps(shuffled(written, random.Random(seed)), indent=1)
        other = model(text)
        assert (other.fingerprint, other.graph.nodes) == (original.fingerprint, original.graph.nodes)
    tables = [table_bytes(run(each, samples=256).path.parent) for each in (STUDY, text)]
    first, second = ({name: sorted(data.splitlines()) for name, data in each.items()} for each in tables)
    assert first == second


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("markets:", "# A comment\n\nmarkets:  # and another"),
        ("note: assumed", "note: measured"),
        ("20% * uptake", "20%*uptake"),
        ("18%", "0.18"),
        ("markets:", "name: A title\nrun: {samples: 128}\nscenarios: {s: {rate: 1%}}\nmarkets:"),
    ],
)
def test_what_does_not_change_the_model_keeps_its_fingerprint(before, after):
    assert model(STUDY.replace(before, after)).fingerprint == model(STUDY).fingerprint


def test_a_parameter_called_note_counts():
    first, second = (model(f"parameters: {{dist: 1, note: {x}}}\noutputs: {{y: dist * note}}") for x in (1, 2))
    assert first.fingerprint != second.fingerprint


def test_yearly_shocks_keep_their_draws_under_a_change():
    text = YEARS + "technologies:\n  t: {cost: 1, history: {prior: pooled}, market: {initial: 1, growth: g}}"
    text += f"\nparameters: {{g: {U}}}"
    assert model(text, set={"t.cost": "2"}).dimensions == model(text).dimensions


def test_an_exchange_rate_can_be_set():
    text = "currencies: {USD: 0.9 EUR}\noutputs: {y: {formula: 10 USD, unit: EUR}}"
    assert base(text, set={"currencies.USD": "0.5 EUR"}) == {"y": [5]}
