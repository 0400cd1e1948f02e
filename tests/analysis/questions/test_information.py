import numpy as np
import pytest
from scipy.interpolate import make_lsq_spline

from mcl.analysis.questions import information


@pytest.mark.parametrize("seed", range(5))
def test_the_spline_of_one_input_is_scipys(seed):
    random = np.random.default_rng(seed)
    x = random.lognormal(size=6000)
    losses = np.array([np.sin(x), x**2, np.zeros_like(x)]) + random.normal(size=(3, len(x)))
    knots = information._knots(x, 12)
    order = np.argsort(x[:3000])
    expected = make_lsq_spline(x[order], losses[:, order].T, np.r_[knots[0], knots, knots[-1]], k=1)(x).T
    np.testing.assert_allclose(information._LinearSpline(x, 12).predicted(losses, slice(3000)), expected, atol=1e-8)


@pytest.mark.parametrize("values", [1, 2, 5])
def test_a_discrete_input_gives_the_mean_at_each_value(values):
    random = np.random.default_rng(values)
    x = random.integers(values, size=1000).astype(float)
    losses = random.normal(size=(2, 1000))
    means = np.array([losses[:, :500][:, x[:500] == value].mean(axis=1) for value in x]).T
    np.testing.assert_allclose(information._LinearSpline(x, 12).predicted(losses, slice(500)), means, atol=1e-12)
