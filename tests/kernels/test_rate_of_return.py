"""The rate of return, in the kernel and in the base case, against the roots of the flows' polynomial."""

import numpy as np
import pytest
from scipy import optimize

from mcl.model.graph.graph import Graph
from mcl.model.graph.payback import Payback
from mcl.model.graph.routines import CallResult
from tests.kernels.running import execute


def solved(flows, **options):
    """From the kernel, for flows (sample, year). The base case must agree."""
    flows, graph = np.atleast_2d(flows).astype(float), Graph()
    node = graph.irr([graph.input(k) for k in range(flows.shape[1])], **options)
    found = execute(graph, [node], flows.T)[0].copy()
    folded = [graph.fold(graph.upstream([node]), row)[node] for row in flows]
    np.testing.assert_allclose(found, folded, rtol=1e-11, atol=1e-12)
    return found


def nearest_root(flows, guess, highest=False):
    roots = np.roots(flows[::-1])
    rates = 1 / roots[(roots.imag == 0) & (roots.real > 0)].real - 1
    if highest:
        return max(rates, default=np.nan)
    return min(rates, key=lambda rate: abs(rate - guess), default=np.nan)


@pytest.mark.parametrize("years", [2, 3, 8, 40])
@pytest.mark.parametrize("options", [{"guess": 0}, {"guess": 0.1}, {"guess": 0.1, "highest": True}])
def test_flows_of_any_signs_give_the_root_nearest_the_guess(years, options):
    flows = np.random.default_rng(years).normal(size=(300, years))
    expected = [nearest_root(row, **options) for row in flows]
    assert 0 < np.isnan(expected).sum() < 200
    np.testing.assert_allclose(solved(flows, **options), expected, rtol=1e-10, atol=1e-11)


@pytest.mark.parametrize("rate", [-0.9, -0.2, -1e-9, 0, 1e-9, 0.07, 3, 500])
@pytest.mark.parametrize("scale", [1e-9, -1, 1e12])
def test_an_annuity_gives_back_its_rate(rate, scale):
    price = sum((1 + rate) ** -year for year in range(1, 31))
    flows = scale * np.array([0, 0, -price, *[1] * 30, 0])
    assert solved(flows)[0] == pytest.approx(rate, rel=1e-11, abs=1e-12)


@pytest.mark.parametrize("options", [{"guess": 0}, {"guess": 0.1, "highest": True}])
def test_investments_with_late_costs_give_the_same_roots_by_either_way(options):
    """Most take the quick way, and some in each vector do not."""
    random = np.random.default_rng(1)
    flows = random.uniform(0, 1, (512, 1)) ** 2 * random.uniform(0.2, 1, (512, 22))
    flows[:, :2] = -random.uniform(0, 1, (512, 2))
    flows[np.arange(512), random.integers(5, 22, 512)] -= random.uniform(0, 2, 512)
    expected = [nearest_root(row, **options) for row in flows]
    found = solved(flows, **options)
    np.testing.assert_allclose(found, expected, rtol=1e-10, atol=1e-11)
    assert np.array_equal(found[::3], solved(flows[::3], **options), equal_nan=True)


def test_payback_is_where_the_running_total_first_reaches_zero():
    flows, graph = np.random.default_rng(2).normal(0.2, 1, size=(256, 9)), Graph()
    flows[0, :2] = -1, np.nan
    node = graph.call(CallResult(Payback(9), 0), [graph.input(k) for k in range(9)])
    found = execute(graph, [node], flows.T)[0][:256]
    np.testing.assert_array_equal(found, [Payback(9).evaluate(*row)[0] for row in flows])
    assert np.isnan(found[0]) and (found == 9).any() and (found == 0).any()
    for time, totals in zip(found[1:], flows[1:].cumsum(axis=1), strict=True):
        assert (totals[: int(np.ceil(time))] < 0).all()
        if 0 < time < 9:
            assert np.interp(time, range(9), totals) == pytest.approx(0, abs=1e-12)


def test_flows_may_come_at_any_times_in_any_order():
    times, flows = np.array([1.3, 0.2, 0.9, 4.75, 2.0]), np.array([30, -100, 25, 60, 20])
    expected = optimize.brentq(lambda rate: (flows / (1 + rate) ** times).sum(), 0, 1, xtol=1e-14)
    assert solved(flows, times=times.tolist())[0] == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(
    "flows", [[1, 2, 3], [-1, 0, -3], [0, 0, 0], [-1, 1, -1], [-1, np.nan, 3], [-1, 2, np.inf], [0] * 60 + [1, -2, 2]]
)
def test_flows_with_no_rate_are_invalid(flows):
    assert np.isnan(solved(flows)[0])


def test_a_rate_does_not_depend_on_its_neighbours():
    flows = np.random.default_rng(0).normal(size=(256, 12))
    assert np.array_equal(solved(flows)[::3], solved(flows[::3]), equal_nan=True)
