"""Inverse CDFs, as the machine computes them, against scipy or a closed form."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

import mcl
from mcl.engine.sampling.draws import Sampler
from mcl.model.graph.graph import Graph
from mcl.study.distributions.reading import KINDS
from tests.kernels.running import execute

STEP = 2.0**-53
_rng = np.random.default_rng(0)
_tails = (2 * np.floor(np.exp2(_rng.uniform(-1, 51, 400))) + 1) * STEP
U = np.unique([STEP, 1 - STEP, *_tails, *(1 - _tails), *_rng.random(1000)])


@pytest.fixture
def drawn(write):
    def drawn(keys, u=U):
        model = mcl.load(write(f"outputs:\n  x: {{dist: {keys}}}"))._model
        graph, sampler = Graph(), Sampler(model, 1)
        nodes = list(sampler.draws(graph, 0).values())
        return execute(graph, nodes, [u], sampler.tables())[0]

    return drawn


def assert_accurate(found, exact):
    """To 1e-9, of the value itself or, close to 0, of a ten-thousandth of the spread."""
    assert_allclose(found, exact, rtol=1e-9, atol=1e-13 * stats.iqr(exact[np.abs(U - 0.5) < 0.49]) + 1e-300)


def quantiles(frozen):
    return np.where(U < 0.5, frozen.ppf(U), frozen.isf(1 - U))


def normal_above(z):
    """The quantiles of a standard normal cut below at z. scipy's truncnorm loses the far upper tail."""
    return -special.ndtri_exp(special.log_ndtr(-z) + np.log1p(-U))


Z90 = special.ndtri(0.9)
FROM_SCIPY = {
    "estimate, class: 5": stats.lognorm(np.log(2) / Z90),
    "catalogue, name: reflex.pv_modules": stats.norm(0.214, 0.008),
    "uniform, min: -2, max: 5": stats.uniform(-2, 7),
    "loguniform, min: 1e-8, max: 1e9": stats.loguniform(1e-8, 1e9),
    "triangular, min: 1, mode: 2, max: 7": stats.triang(1 / 6, 1, 6),
    "triangular, min: 1, mode: 1, max: 7": stats.triang(0, 1, 6),
    "triangular, min: 1, mode: 3, max: 3": stats.triang(1, 1, 2),
    "pert, min: 1, mode: 2, max: 9": stats.beta(1.5, 4.5, 1, 8),
    "pert, min: 0, mode: 0, max: 1": stats.beta(1, 5),
    "normal, mean: 3, sd: 2": stats.norm(3, 2),
    "normal, p10: 1, p90: 5": stats.norm(3, 2 / Z90),
    "normal, mean: 3, sd: 2, min: 1, max: 4": stats.truncnorm(-1, 0.5, 3, 2),
    "normal, mean: 0, sd: 1, min: 20, max: 20.1, base: 20": stats.truncnorm(20, 20.1),
    "lognormal, p10: 0.01, p90: 100": stats.lognorm(np.log(100) / Z90),
    "lognormal, mean: 5, sd: 5": stats.lognorm(np.log(2) ** 0.5, scale=5 / 2**0.5),
    "beta, alpha: 0.05, beta: 0.08": stats.beta(0.05, 0.08),
    "beta, alpha: 0.5, beta: 300": stats.beta(0.5, 300),
    "beta, alpha: 2e4, beta: 1e4": stats.beta(2e4, 1e4),
    "beta, mean: 14, sd: 2, min: 10, max: 20": stats.beta(2, 3, 10, 10),
    "weibull, shape: 0.2, scale: 3": stats.weibull_min(0.2, scale=3),
    "weibull, shape: 40, scale: 3": stats.weibull_min(40, scale=3),
    "weibull, shape: 2, scale: 1, min: 1, max: 2": stats.truncweibull_min(2, 1, 2),
    "exponential, mean: 3": stats.expon(scale=3),
    "skewed, p10: 700, p50: 1000, p90: 1900": stats.lognorm(np.log(3) / Z90, loc=550, scale=450),
    "cauchy": stats.cauchy(),
    "pareto, b: 0.3": stats.pareto(0.3),
    "gamma, a: 0.01": stats.gamma(0.01),
    "t, df: 2.5, loc: 4, scale: 3": stats.t(2.5, 4, 3),
    "laplace": stats.laplace(),
    "dweibull, c: 2": stats.dweibull(2),
    "powernorm, c: 1": stats.norm(),  # scipy's own quantiles of these two are rough in a tail
    "rice, b: 0": stats.rayleigh(),
    "foldnorm, c: 0": stats.halfnorm(),  # scipy has only the densities of these three
    "foldcauchy, c: 0": stats.halfcauchy(),
    "geninvgauss, p: -0.5, b: 2": stats.invgauss(0.5, scale=2),
}
HALF = "{dist: uniform, min: 0, max: 1}"
EXACT = {
    "normal, mean: 0, sd: 1, min: -1": normal_above(-1),
    "normal, mean: 0, sd: 1, min: 30, base: 30": normal_above(30),
    "discrete, values: [5, -1, 2, 9], weights: [2, 1, 7, 0]": np.select([U < 0.1, U < 0.8], [-1, 2], 5),
    f"empirical, values: {list(range(3000))}": np.floor(3000 * U.astype(np.longdouble)).astype(float),
    "bernoulli, p: 0.3": (U > 0.7).astype(float),
    "integer, min: 3, max: 6": 3 + np.floor(4 * U),
    "discrete_uniform, min: -1, max: 2": np.floor(4 * U) - 1,
    "binomial, n: 12, p: 0.3": stats.binom(12, 0.3).ppf(U),
    "poisson, mean: 2": np.searchsorted(-stats.poisson(2).sf(np.arange(40)), U - 1).astype(float),
    # a gap; an atom inside a range; kinks where two ranges overlap
    f"mixture, of: [{HALF}, {{dist: uniform, min: 5, max: 7}}], weights: [3, 7]": np.where(
        U < 0.3, U / 0.3, 7 - 2 * (1 - U) / 0.7
    ),
    f"mixture, of: [{HALF}, 0.4]": np.interp(U, [0, 0.2, 0.7, 1], [0, 0.4, 0.4, 1]),
    f"mixture, of: [{HALF}, {{dist: uniform, min: 0.6, max: 2.6}}]": np.interp(U, [0, 0.3, 0.6, 1], [0, 0.6, 1, 2.6]),
    "mixture, of: [{dist: normal, mean: 10, sd: 1}, {dist: normal, mean: 90, sd: 2}], weights: [3, 7]": np.where(
        U < 0.3, stats.norm(10, 1).ppf(U / 0.3), stats.norm(90, 2).isf((1 - U) / 0.7)
    ),
}


def test_every_kind_is_covered():
    assert {keys.split(",")[0] for keys in FROM_SCIPY | EXACT} >= set(KINDS)


@pytest.mark.parametrize("keys", [*FROM_SCIPY, *EXACT], ids=lambda keys: keys[:70])
def test_quantiles_out_to_the_last_point(drawn, keys):
    assert_accurate(drawn(keys), quantiles(FROM_SCIPY[keys]) if keys in FROM_SCIPY else EXACT[keys])


def test_overlapping_experts(drawn):
    x = drawn("mixture, of: [{dist: lognormal, p10: 0.01, p90: 100}, {dist: triangular, min: 1, mode: 2, max: 7}]")
    parts = stats.lognorm(np.log(100) / Z90), stats.triang(1 / 6, 1, 6)
    found = np.mean([np.where(U < 0.5, part.cdf(x), part.sf(x)) for part in parts], axis=0)
    assert_allclose(found, np.minimum(U, 1 - U), rtol=1e-9)


@pytest.mark.parametrize(
    ("kind", "stated"),
    [
        ("triangular", {10: 2, 90: 7}),
        ("triangular", {10: 2, 50: 4, 90: 7}),
        ("normal", {5: -1, 50: 1, 95: 3}),
        ("lognormal", {2.5: 1, 75: 30}),
    ],
)
def test_stated_percentiles_are_met(drawn, kind, stated):
    keys = ", ".join(f"p{level}: {value}" for level, value in stated.items())
    assert_allclose(drawn(f"{kind}, {keys}", np.array(list(stated)) / 100), list(stated.values()), rtol=1e-12)


@pytest.mark.parametrize("keys", ["pareto, b: 0.001, base: 2", "levy_stable, alpha: 1.8, beta: -0.5, base: 0"])
def test_what_cannot_be_tabulated_is_refused(drawn, keys):
    with pytest.raises(mcl.StudyError, match=r"study.yaml:2: .*accurate quantiles"):
        drawn(keys)
