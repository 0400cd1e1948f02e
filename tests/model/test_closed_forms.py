"""Paths, markets and technologies against closed forms."""

import numpy as np
import pytest

from tests.study.reading import YEARS, U, base, close, error, model

DOUBLING = "{initial: 1, growth: 100%}"
K = np.arange(4)


def market(keys):
    return base(f"{YEARS}markets: {{m: {{{keys}}}}}\noutputs: {{y: markets.m}}")["y"]


def technology(keys, more=""):
    return f"{YEARS}technologies:\n  t: {{{keys}}}\n{more}"


def cost(keys):
    return base(technology(keys))["t"]


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        ("{2020: 0, 2023: 6}", [0, 2, 4, 6]),
        ("{2022: 5, 2021: 3}", [3, 3, 5, 5]),
        ("{2010: 0, 2030: 20}", [10, 11, 12, 13]),
        ("{2000: 7}", [7, 7, 7, 7]),
        ("{2020: 0, 2022: 4, 2024: 0}", [0, 2, 4, 2]),
        (f"{{2020: 0, 2022: {U}}}", [0, 0.25, 0.5, 0.5]),
        ("{2020: 0, 2022: year}", [0, 1010.5, 2022, 2023]),
    ],
)
def test_a_path_is_linear_between_its_years_and_flat_outside(path, expected):
    assert base(f"{YEARS}outputs: {{y: {path}}}")["y"] == close(expected)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ("initial: 10, growth: 50%", 10 * 1.5**K),
        ("initial: 10, growth: 80%, decline: 0.5", [10, 14, 16.8, 18.48]),
        ("initial: 10, growth: {2020: 0, 2023: 30%}", [10, 11, 13.2, 17.16]),
        ("initial: 10, growth: 1, decline: {2021: 1, 2022: 0.5}", [10, 20, 25, 28.125]),
        ("initial: 10, additions: year - 2019", [10, 12, 15, 19]),
        ("initial: year, additions: 0", [2020] * 4),
        ("cumulative: {2020: 1, 2023: 7}", [1, 3, 5, 7]),
    ],
)
def test_markets(keys, expected):
    assert market(keys) == close(expected)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ("learning_rate: 20%", 0.8**K),
        ("learning_rate: -10%", 1.1**K),
        ("learning_rate: 20%, cost_year: 2022", 0.8 ** (K - 2.0)),
        ("learning_rate: 20%, floor: 30%", 0.3 + 0.7 * 0.8**K),
        ("learning_rate: 20%, floor: 30%, cost_year: 2021", 0.3 + 0.7 * 0.8 ** (K - 1.0)),
        ("learning_rate: 20%, floor: {2020: 0, 2023: 30%}", K / 10 + (1 - K / 10) * 0.8**K),
        ("learning_rate: 20%, learning_starts: 4", [1, 1, 1, 0.8]),
        ("learning_rate: 20%, learning_starts: 2, cost_year: 2023", [1 / 0.64, 1 / 0.64, 1 / 0.8, 1]),
        ("learning_rate: {2020: 40%, 2023: 10%}", [1, 0.7, 0.7 * 0.8, 0.7 * 0.8 * 0.9]),
        ("learning_rate: {2021: 20%, 2022: 0}", [1, 0.8, 0.8, 0.8]),
        ("learning_rate: {2020: 40%, 2023: 10%}, cost_year: 2022", [1 / 0.56, 1 / 0.8, 1, 0.9]),
        (
            "learning_rate: 20%, floor: 30%, properties: {p: {learning_rate: -5%}}, scales_with: {p: -2}",
            0.3 + 0.7 * 0.8**K / 1.05 ** (2 * K),
        ),
        (
            "learning_rate: 0, cost_year: 2021, properties: {p: {learning_rate: 10%}}, scales_with: {p: 1}",
            0.9 ** (K - 1.0),
        ),
    ],
)
def test_a_leaf(keys, expected):
    assert cost(f"cost: 100, market: {DOUBLING}, {keys}") == close(100 * np.array(expected))


def test_a_cost_is_read_in_the_year_computed_and_needs_no_market_at_rate_0():
    assert cost("cost: {2020: 1, 2023: 4}, learning_rate: 0") == close([1, 2, 3, 4])


def test_components_inherit_from_the_nearest_node_that_sets_a_key():
    found = base("""
        years: {from: 2020, to: 2023}
        markets:
          slow: {initial: 1, growth: 100%}
          fast: {initial: 1, growth: 300%}
          both: {cumulative: markets.slow + markets.fast}
        technologies:
          t:
            market: slow
            learning_rate: 10%
            learning_starts: 2
            properties: {p: {learning_rate: 50%}}
            components:
              a:
                cost: 100
                market: fast
                learning_starts: 0
                floor: 20%
                scales_with: {p: 1}
                components:
                  x: {share: 50%}
                  y: {share: 51%, learning_rate: 30%, floor: 0, scales_with: {}}
              b: {cost: 7}
        outputs: {x: t.a.x, y: t.a.y, b: t.b, both: markets.both}
    """)
    late = np.maximum(K - 1, 0)  # the property keeps the market and the start of the node that declares it
    x, y, b = 5000 / 101 * (0.2 + 0.8 * 0.81**K * 0.5**late), 5100 / 101 * 0.49**K, 7 * 0.9**late
    assert found == {"t": close(x + y + b), "x": close(x), "y": close(y), "b": close(b), "both": close(2**K + 4**K)}


@pytest.mark.parametrize(("second", "accepted"), [("48%", True), ("52%", True), ("47.9%", False), ("52.1%", False)])
def test_shares_sum_to_between_98_and_102_percent(second, accepted):
    keys = f"cost: 100, learning_rate: 0, components: {{a: {{share: 50%}}, b: {{share: {second}}}}}"
    if accepted:
        assert cost(keys) == close([100] * 4)
    else:
        assert "outside 98–102%" in error(technology(keys))


def test_inputs_are_named_by_their_places():
    built = model(f"""
        years: {{from: 2020, to: 2023}}
        parameters: {{rate: &u {U}, path: {{2020: 0, 2023: *u}}}}
        markets: {{m: {{initial: 1, growth: *u}}}}
        technologies:
          t:
            cost: *u
            market: m
            components:
              s:
                share: 1
                learning_rate: *u
                properties: {{p: {{learning_rate: *u}}}}
                scales_with: {{p: *u}}
          b: {{cost: rate + path, learning_rate: rate, market: {{initial: 1, growth: *u}}}}
        targets: {{low: {{output: t.s, below: *u}}}}
    """)
    assert list(built.inputs) == [
        *("b.market.growth", "markets.m.growth", "path.2023", "rate", "t.cost", "t.s.learning_rate"),
        *("t.s.p.learning_rate", "t.s.scales_with.p", "targets.low.below"),
    ]
    assert built.notices == []


def test_a_distribution_is_one_draw_in_every_year_and_place(run):
    samples = run(f"{YEARS}parameters: {{x: {U}}}\noutputs: {{a: x, b: 2 * x}}", samples=128).samples
    drawn = samples["inputs"].sel(input="x")
    assert (samples["a"] == drawn).all() and (samples["b"] == 2 * drawn).all()


def test_a_target_stays_reached(run):
    text = f"""{YEARS}parameters: {{x: {U}, dip: {{2020: 1, 2021: 0, 2023: 1}}}}\noutputs: {{y: x + dip}}
targets: {{low: {{output: y, below: 25%}}, high: {{output: y, above: {{2020: 2, 2023: 1.25}}}}}}"""
    found = run(text).targets["probability"]
    assert found.sel(target="low").values == pytest.approx([0, 0.25, 0.25, 0.25], abs=1e-3)
    assert found.sel(target="high").values == pytest.approx([0, 0, 0, 0.75], abs=1e-3)


def test_the_run_settings():
    default = model("outputs: {y: 1}").run
    assert (default.samples, default.seed, default.store) == (65536, 1, 2 * 10**9)
    given = model(YEARS + "outputs: {y: 1}\nrun: {samples: 1e6, seed: 0, ranked_years: 2021, store: 1.5 GiB}").run
    assert (given.samples, given.seed, given.ranked_years, given.store) == (10**6, 0, [2021], 3 * 2**29)


@pytest.mark.parametrize("years", ["", "years: {from: 2020, to: 2020}\n", YEARS])
def test_no_uncertain_input(run, years):
    results = run(years + "technologies: {t: {cost: 3, learning_rate: 0}}\ntargets: {low: {output: t, below: 4}}")
    assert (results.bands["t"] == 3).all() and (results.targets["probability"] == 1).all()
    assert ("year" in results.bands.dims) == bool(years)
