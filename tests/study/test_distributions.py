"""What the keys of each distribution mean. The accuracy of draws is tested with the engine."""

import math

import numpy as np
import pytest
from scipy import stats

from tests.study.reading import error, model, value

LEVELS = [0.05, 0.3, 0.5, 0.9]
Z90 = stats.norm.ppf(0.9)


def distribution(keys):
    return model(f"outputs:\n  y: {{dist: {keys}}}").inputs["y"].distribution


@pytest.mark.parametrize(
    ("keys", "same"),
    [
        ("uniform, min: 10%, max: 30%", stats.uniform(0.1, 0.2)),
        ("loguniform, min: 1, max: 100", stats.loguniform(1, 100)),
        ("triangular, min: 1, mode: 3, max: 3", stats.triang(1, 1, 2)),
        ("pert, min: 0, mode: 1, max: 4", stats.beta(2, 4, 0, 4)),
        ("Normal, mean: 2, sd: 3", stats.norm(2, 3)),
        ("normal, mean: 2, sd: 3, min: -1, max: 8", stats.truncnorm(-1, 2, 2, 3)),
        ("normal, p10: 1, p90: 3", stats.norm(2, 1 / Z90)),
        ("lognormal, p10: 1, p90: 4", stats.lognorm(math.log(2) / Z90, 0, 2)),
        ("lognormal, mean: 5, sd: 0.4", stats.lognorm(math.sqrt(math.log(1.0064)), 0, 5 / math.sqrt(1.0064))),
        ("beta, alpha: 2, beta: 5, min: 1, max: 3", stats.beta(2, 5, 1, 2)),
        ("beta, mean: 0.4, sd: 0.2", stats.beta(2, 3)),
        ("weibull, shape: 2, scale: 7", stats.weibull_min(2, 0, 7)),
        ("estimate, class: 5, value: 80", stats.lognorm(math.log(2) / Z90, 0, 80)),
        ("gamma, a: 2, scale: 3", stats.gamma(2, 0, 3)),
        ("discrete, values: [3, 1, 2], weights: [2, 1, 4]", stats.rv_discrete(values=([1, 2, 3], np.r_[1, 4, 2] / 7))),
        ("mixture, of: [{dist: uniform, min: 0, max: 1}, {dist: uniform, min: 1, max: 4}], weights: [1, 3]",
         stats.uniform(0, 4)),
    ],
)  # fmt: skip
def test_keys(keys, same):
    read = distribution(keys)
    assert [read.at(p) for p in LEVELS] == pytest.approx(same.ppf(LEVELS), rel=1e-12)


@pytest.mark.parametrize("keys", ["p10: 2, p90: 6", "p10: 2, p50: 3.8, p90: 6", "p10: 2, mode: 3, p90: 6"])
def test_a_triangle_passes_through_its_percentiles(keys):
    read = distribution(f"triangular, {keys}")
    assert [read.at(0.1), read.at(0.9)] == pytest.approx([2, 6])
    peak, low, width = read.arguments
    middle = low + peak * width if "mode" in keys else read.at(0.5)
    assert middle == pytest.approx(3 if "mode" in keys else 3.8 if "p50" in keys else 4)


@pytest.mark.parametrize(
    ("grade", "p10", "p90"), [(1, 90, 115), (2, 85, 120), (3, 80, 130), (4, 70, 150), (5, 50, 200)]
)
def test_an_estimate_class_spans_its_range_from_p10_to_p90(grade, p10, p90):
    read = distribution(f"estimate, class: {grade}, value: 100")
    assert [read.at(0.1), read.at(0.9)] == pytest.approx([p10, p90], rel=1e-12)


def test_notes_gather_their_sources():
    parts = "[{dist: estimate, class: 4}, {dist: uniform, min: 1, max: 2, note: Vendor}]"
    note = model(f"outputs:\n  y: {{dist: mixture, of: {parts}, note: Both}}").inputs["y"].note
    assert note == "Both; AACE class 4 estimate: -30% to +50%, read as P10 to P90; Vendor"


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ("triangular, min: 0, mode: 1, max: 4, base: 3", 3),
        ("triangular, min: 0, mode: 1, max: 4", 1),
        ("pert, min: 0, mode: 1, max: 4, note: 'Smith, 2020'", 1),
        ("lognormal, mean: 5, sd: 4", 5),
        ("normal, mean: 5, sd: 4, min: 4", 5),
        ("lognormal, p10: 1, p90: 4", 2),
        ("loguniform, min: 1, max: 100", 10),
        ("uniform, min: 1, max: 2", 1.5),
        ("empirical, values: [9, 1, 2]", 2),
        ("estimate, class: 4", 1),
        ("estimate, class: 4, value: 1200", 1200),
    ],
)
def test_the_base_case_is_base_mode_mean_or_else_the_median(keys, expected):
    assert value(f"{{dist: {keys}}}") == pytest.approx(expected)


@pytest.mark.parametrize(
    "keys",
    ["normal, mean: 3, sd: 0", "lognormal, mean: 3, sd: 0", "uniform, min: 3, max: 3", "pert, min: 3, mode: 3, max: 3"],
)
def test_no_width_is_a_constant(keys):
    assert model(f"outputs:\n  y: {{dist: {keys}}}").inputs == {}
    assert value(f"{{dist: {keys}}}") == 3


@pytest.mark.parametrize(
    ("keys", "key", "says"),
    [
        ("loguniform, min: -1, max: 1", ".min", "not above 0"),
        ("uniform, min: 2, max: 1", ".min", "min (2) is above max (1)"),
        ("normal, mean: 1, sd: 1, min: 2, max: 1", ".min", "above max"),
        ("triangular, min: 0, mode: 2, max: 1", ".mode", "above max"),
        ("normal, mean: 1, sd: -1", ".sd", "negative"),
        ("normal, mean: 1, std: 1", ".std", "Did you mean `sd`?"),
        ("normal, mean: 1", "", "`sd` is missing"),
        ("normal, mean: [1], sd: 1", ".mean", "expected a constant"),
        ("normal, mean: 0, sd: 1, min: 100", ".min", "no probability"),
        ("normal, p10: 1, p50: 2, p90: 9", "", "no normal has these percentiles"),
        ("lognormal, mean: 0, sd: 1", ".mean", "not above 0"),
        ("lognormal, p10: 4, p90: 1", ".p10", "above p90"),
        ("lognormal, mean: 2, p10: 1, p90: 4", ".mean", "not both"),
        ("uniform, min: 0, max: 1, base: 2", ".base", "above max"),
        ("uniform, min: -1e308, max: 1e308", "", "too extreme"),
        ("beta, mean: 0.5, sd: 0.6", ".sd", "below 0.5"),
        ("discrete, values: [1, 2], weights: [1]", ".weights", "give 2 weights"),
        ("estimate", "", "`class` is missing"),
        ("estimate, class: 6", ".class", "no class 6"),
        ("estimate, class: 3.5", ".class", "no class 3.5"),
        ("estimate, class: 4, value: -1", ".value", "not above 0"),
        ("estimate, class: 4, min: 2", ".min", "above value"),
        ("gamma, a: -1", "", "scipy.stats.gamma"),
        ("triangle", ".dist", "Did you mean `triangular`?"),
        ("gaussian", ".dist", "Did you mean `normal`?"),
    ],
)
def test_errors_name_the_key(keys, key, says):
    found = error(f"outputs:\n  y: {{dist: {keys}}}")
    assert found.startswith(f"s.yaml:2: outputs.y{key}: ") and says in found


LOG_GSD = math.log(1.5)


@pytest.mark.parametrize(
    ("keys", "same"),
    [
        ("normal, mean: -1500, relative_sd: 10%", stats.norm(-1500, 150)),
        ("lognormal, median: 100, gsd: 1.5", stats.lognorm(LOG_GSD, 0, 100)),
        ("lognormal, p50: 100, gsd: 1.5", stats.lognorm(LOG_GSD, 0, 100)),
        ("lognormal, mu: 1, sigma: 0.5", stats.lognorm(0.5, 0, math.e)),
        ("gamma, shape: 2, scale: 5", stats.gamma(2, 0, 5)),
        ("gamma, shape: 2, rate: 0.2", stats.gamma(2, 0, 5)),
        ("gamma, mean: 10, relative_sd: 50%", stats.gamma(4, 0, 2.5)),
        ("exponential, scale: 5", stats.expon(0, 5)),
        ("exponential, mean: 5", stats.expon(0, 5)),
        ("exponential, rate: 0.2", stats.expon(0, 5)),
        ("poisson, mu: 3", stats.poisson(3)),
        ("poisson, mean: 2500", stats.poisson(2500)),
        ("bernoulli, p: 30%", stats.bernoulli(0.3)),
        ("binomial, n: 40, p: 0.2", stats.binom(40, 0.2)),
        ("integer, min: -2, max: 4", stats.randint(-2, 5)),
    ],
)
def test_the_keys_that_other_tools_have(keys, same):
    levels = [1e-6, *LEVELS, 0.999]
    assert [distribution(keys).at(p) for p in levels] == pytest.approx(same.ppf(levels), rel=1e-9)


@pytest.mark.parametrize("centre", ["mean", "median"])
@pytest.mark.parametrize("spread", ["sd: 30", "relative_sd: 30%", "gsd: 1.5"])
def test_a_lognormal_has_the_centre_and_the_spread_given(centre, spread):
    drawn = stats.lognorm(*distribution(f"lognormal, {centre}: 100, {spread}").arguments)
    spreads = {"sd: 30": drawn.std() / 30, "relative_sd: 30%": drawn.std() / drawn.mean() / 0.3}
    assert getattr(drawn, centre)() == pytest.approx(100)
    assert spreads.get(spread, drawn.args[0] / LOG_GSD) == pytest.approx(1)


@pytest.mark.parametrize("kind", ["skewed", "triangular", "lognormal", "pert"])
@pytest.mark.parametrize("points", [(700, 1000, 2000), (700, 1700, 2000), (700, 1300, 2000)])
def test_three_percentiles_are_met_however_skewed(kind, points):
    read = distribution("{}, p10: {}, p50: {}, p90: {}".format(kind, *points))
    assert [read.at(p) for p in (0.1, 0.5, 0.9)] == pytest.approx(points, rel=1e-9)
    assert read.quantile([0.1, 0.5, 0.9], [0.9, 0.5, 0.1]) == pytest.approx(points, rel=1e-9)


def test_a_change_of_shape_is_announced():
    text = "outputs: {y: {dist: pert, p10: 700, p50: 1000, p90: 2000}}"
    assert ["Write `dist: skewed`" in notice for notice in model(text).notices] == [True]
    assert not model(text.replace("pert", "skewed")).notices


@pytest.mark.parametrize(
    ("keys", "median"),
    [
        ("normal, mean: 10, sd: 2, min: 12", stats.truncnorm(1, np.inf, 10, 2).median()),
        ("normal, mean: 10, relative_sd: 20%, max: 7", stats.truncnorm(-np.inf, -1.5, 10, 2).median()),
        ("exponential, mean: 10, max: 5", stats.truncexpon(0.5, 0, 10).median()),
        (
            "lognormal, mean: 1, sigma: 2, max: 0.5",
            math.exp(stats.truncnorm(-np.inf, 1 - math.log(2) / 2, -2, 2).median()),
        ),
    ],
)
def test_a_mean_that_is_truncated_away_is_not_the_base_case(keys, median):
    assert value(f"{{dist: {keys}}}") == pytest.approx(median)


@pytest.mark.parametrize(
    ("keys", "offered"),
    [
        ("uniform, min: 1, max: 2, median: 1.5", None),
        ("normal, mean: 1, gsd: 1.5", None),
        ("normal, mean: 1, var: 1.5", None),
        ("triangular, min: 1, mean: 2, max: 3", None),
        ("triangular, low: 1, mode: 2, max: 3", None),
        ("weibull, shape: 1, rate: 2", None),
        ("gamma, shape: 1, beta: 2", None),
        ("beta, alpha: 1, beta: 2, scale: 2", None),
        ("geometric, p: 0.5", None),
        ("normal, mean: 1, sigma: 2", "sd"),
        ("lognormal, gmean: 1, gsd: 2", "median"),
        ("lognormal, meanlog: 1, sigma: 2", "mu"),
        ("exponential, lambda: 2", "rate"),
        ("weibull, shape: 1, lambda: 2", "scale"),
    ],
)
def test_only_a_name_that_means_the_same_is_offered(keys, offered):
    found = error(f"outputs:\n  y: {{dist: {keys}}}")
    assert f"Did you mean `{offered}`?" in found if offered else "Did you mean" not in found
