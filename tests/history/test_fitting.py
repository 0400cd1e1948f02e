import hypothesis.strategies as st
import numpy as np
import pytest
from hypothesis import given, settings
from scipy import optimize, stats

from mcl.history import breaks, fitting
from mcl.history.reading import History
from tests.history.simulated import fit, history, refused

METHODS = ["diff", "log", "nls"]
DATA = history()
X, COST = DATA["cumulative"], DATA["cost"]


def as_history(columns):
    return History("h", columns["year"].astype(float), columns["cost"], columns["cumulative"])


def check(found, exponent, error, freedom):
    assert found.learning_rate == pytest.approx(1 - 2**-exponent, rel=1e-6)
    assert found.standard_error == pytest.approx(np.log(2) * 2**-exponent * error, rel=1e-5)
    assert found.interval == pytest.approx(
        1 - 2 ** -np.array(stats.t.interval(0.95, freedom, exponent, error)), rel=1e-5
    )


def test_first_differences_are_a_regression_through_the_origin():
    x, y = np.diff(np.log(X)), np.diff(np.log(COST))
    (exponent,), covariance = optimize.curve_fit(lambda x, w: -w * x, x, y)
    check(found := fit(DATA), exponent, covariance[0, 0] ** 0.5, 18)
    squares = ((y + exponent * x) ** 2).sum()
    assert (found.noise, found.to_dict()["r_squared"]) == pytest.approx([(squares / 18) ** 0.5, 1 - squares / (y @ y)])
    assert found.points == 20


def test_log_log_agrees_with_scipy():
    line = stats.linregress(np.log(X), np.log(COST))
    check(found := fit(DATA, method="log"), -line.slope, line.stderr, 18)
    assert found.to_dict()["r_squared"] == pytest.approx(line.rvalue**2)


def test_nonlinear_least_squares_agrees_with_curve_fit():
    best, covariance = optimize.curve_fit(lambda x, a, w: a * x**-w, X, COST, (2000, 0.3), xtol=1e-14, ftol=1e-14)
    check(fit(DATA, method="nls"), best[1], covariance[1, 1] ** 0.5, 18)


def test_a_fitted_floor_agrees_with_curve_fit():
    cost = 300 + history(noise=0.01, rate=0.3)["cost"]
    best, covariance = optimize.curve_fit(lambda x, a, w, f: f + a * x**-w, X, cost, (2000, 0.3, 100), xtol=1e-14)
    check(found := fit(DATA | {"cost": cost}, method="nls", floor="fit"), best[1], covariance[1, 1] ** 0.5, 17)
    floor = [found.to_dict()[key] for key in ("floor", "floor_standard_error")]
    assert floor == pytest.approx([best[2], covariance[2, 2] ** 0.5], rel=1e-4)


@pytest.mark.parametrize("method", METHODS)
def test_an_exact_curve_with_a_floor_and_a_factor_is_recovered(method):
    silicon = 20 + 10 * np.sin(np.arange(20))
    exact = DATA | {"cost": 50 + 900 * X ** np.log2(0.75) * silicon**0.4, "Silicon price": silicon}
    found = fit(exact, method=method, floor=50, factor="silicon price")
    assert (found.learning_rate, found.standard_error) == pytest.approx((0.25, 0), abs=1e-9)
    assert found.to_dict()["factors"]["Silicon price"]["elasticity"] == pytest.approx(0.4)


def test_research_adds_up_to_a_knowledge_stock():
    spending = np.random.default_rng(1).uniform(0, 10, 20)
    stock = np.array([sum(spending[s] * 0.9 ** (t - s) for s in range(t + 1)) for t in range(20)])
    found = fit(DATA | {"cost": X**-0.2 * stock**-0.3, "R&D": spending}, research="R&D", depreciation="10%", since=2005)
    assert found.to_dict()["exponent"] == pytest.approx(0.2)
    assert found.to_dict()["factors"]["knowledge stock"]["elasticity"] == pytest.approx(-0.3)


def test_a_gap_counts_as_its_years_of_noise():
    kept = {key: np.delete(values, [4, 5, 6, 12]) for key, values in DATA.items()}
    x, y = (np.diff(np.log(kept[key])) for key in ("cumulative", "cost"))
    (exponent,), covariance = optimize.curve_fit(lambda x, w: -w * x, x, y, sigma=np.diff(kept["year"]) ** 0.5)
    check(fit(kept), exponent, covariance[0, 0] ** 0.5, 14)


@settings(max_examples=25)
@given(st.integers(0, 999), st.floats(-9, 9), st.floats(-9, 9), st.sampled_from(METHODS))
def test_units_do_not_matter(seed, a, b, method):
    data = history(seed)
    scaled = data | {"cost": data["cost"] * 10**a, "cumulative": data["cumulative"] * 10**b}
    one, other = (fitting.estimate(as_history(each), method) for each in (data, scaled))
    assert (other.rate, other.standard_error) == pytest.approx((one.rate, one.standard_error), rel=1e-6)


def test_the_band_of_a_regression_is_the_textbook_one():
    x, line = np.log(X), stats.linregress(np.log(X), np.log(COST))
    half = stats.t.ppf(0.975, 18) * line.stderr * np.sqrt(x.var() + (x - x.mean()) ** 2)
    expected = line.intercept + line.slope * x + np.outer([-1, 0, 1], half)
    assert np.log(fitting.band(fitting.estimate(as_history(DATA), "log"), x - x[-1])) == pytest.approx(expected)


def broken(noise):
    data = history(noise=noise, rate=0.1)
    return data | {"cost": data["cost"] * np.maximum(X / X[8], 1) ** np.log2(0.65 / 0.9)}


def test_a_break_is_found_with_the_largest_chow_statistic():
    data = broken(0.02)
    x, y = np.diff(np.log(X)), np.diff(np.log(data["cost"]))
    whole = np.linalg.lstsq(x[:, None], y)[1][0]
    split = min(np.linalg.lstsq(np.c_[x, x * (np.arange(19) >= k)], y)[1][0] for k in range(3, 17))
    found = fit(data, test_break=True).to_dict()["break"]
    assert (found["year"], found["statistic"]) == pytest.approx((2009, (whole - split) / split * 17))
    assert (found["rate_before"], found["rate_after"]) == pytest.approx((0.1, 0.35), abs=0.025)
    assert found["p_value"] < 0.001


def test_without_a_break_p_values_are_uniform():
    values = [breaks.find(as_history(history(seed)), 0).p_value for seed in range(200)]
    assert stats.kstest(values, "uniform").pvalue > 0.05


@pytest.mark.parametrize(
    ("data", "options", "expected"),
    [
        (history(noise=0.03), {}, []),
        (history(points=8, noise=0.01), {}, ["Few points"]),
        (history(noise=0.002), {"since": 2010, "until": 2019, "method": "diff"}, []),
        (DATA | {"cumulative": X**0.2, "cost": X**-0.05}, {}, ["Few doublings"]),
        (broken(0.02), {}, ["The methods disagree", "The windows disagree"]),
        (history(rate=0, noise=0.02), {}, ["includes 0"]),
        (history(noise=0.03), {"method": "log"}, ["streaks"]),
        (DATA | {"cost": X**-0.3, "f": X * (1 + 0.01 * np.sin(X))}, {"factor": "f"}, ["in step"]),
        (DATA | {"cost": X**-0.3 - 0.01}, {"method": "nls", "floor": "fit"}, ["end of its range", "streaks"]),
    ],
)
def test_warnings(data, options, expected, caplog):
    warnings = fit(data, **options).warnings
    assert len(warnings) == len(expected), warnings
    assert all(words in warning for words, warning in zip(expected, warnings, strict=True))
    assert all(warning in caplog.text for warning in warnings)


@pytest.mark.parametrize(
    ("data", "options", "expected"),
    [
        (history(points=2), {}, "h.csv: too few points"),
        (DATA, {"since": 2020}, "too few points"),
        (DATA | {"cumulative": X * 0 + 5}, {}, "does not grow"),
        (DATA | {"cumulative": 1 + X / 1e8}, {}, "far too much"),
        (DATA, {"floor": 500}, "below the lowest cost"),
        (DATA, {"floor": -1}, "below the lowest cost"),
        (DATA, {"floor": "10%"}, "as a cost"),
        (DATA, {"floor": "fit"}, "only the method nls"),
        (DATA | {"f": X**2}, {"factor": "f"}, "moves exactly with"),
        (DATA | {"f": X * 0 + 1}, {"factor": "f", "method": "nls"}, "is constant"),
        (DATA, {"factor": "cumulative"}, "no column has a usual name for cumulative"),
        (DATA, {"method": "dif"}, "Did you mean `diff`?"),
        (DATA, {"sinse": 2000}, "Did you mean `since`?"),
        (DATA, {"since": "soon"}, "since: expected a whole number"),
        (DATA, {"since": 2010, "until": 2005}, "Swap them"),
        (DATA, {"since": 2050}, "runs from 2001 to 2020"),
        (DATA, {"shrink": True, "method": "log"}, "only with first differences"),
        (history(points=6), {"test_break": True}, "needs 7 to 2,000 points"),
    ],
)
def test_refusals(data, options, expected):
    assert expected in refused(data, **options)
