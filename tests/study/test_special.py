import numpy as np
import pytest
import scipy.stats

from mcl.study.distributions.special import Frozen, covers


def shapes_of(family, random):
    shape = 10 ** random.uniform(-2, 4)
    return {"norm": [], "gamma": [shape], "gengamma": [shape, -2]}[family]


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("family", ["norm", "gamma", "gengamma"])
def test_as_in_scipy_stats(family, seed):
    random = np.random.default_rng(seed)
    loc, scale = random.choice([0, random.normal(0, 100)]), 10 ** random.uniform(-6, 6)
    arguments = (*shapes_of(family, random), loc, scale)
    assert covers(family, arguments)
    ours, theirs = Frozen(family, arguments), getattr(scipy.stats, family)(*arguments)
    tails = 2.0 ** -np.arange(1, 54)
    p = np.concatenate([[0, 1, -0.1, 1.1, np.nan], random.random(5000), tails, 1 - tails])
    with np.errstate(all="ignore"):
        x = np.concatenate([theirs.ppf(p), [-np.inf, -1e200, loc - 1, loc, 1e200]])
        asked = {"ppf": p, "isf": p, "cdf": x, "sf": x}
        expected = {method: getattr(theirs, method)(points) for method, points in asked.items()}
    for method, points in asked.items():
        np.testing.assert_array_equal(getattr(ours, method)(points), expected[method])
        assert getattr(ours, method)(float(points[5])) == getattr(theirs, method)(float(points[5]))
    assert ours.support() == theirs.support()


def test_the_rest_are_left_to_scipy_stats():
    assert not covers("gengamma", (24, -1, 0, 1)) and not covers("beta", (2, -2, 0, 1))
