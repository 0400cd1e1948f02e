from dataclasses import astuple

import numpy as np
import pytest
from scipy import integrate, optimize, stats

import mcl
from mcl.history import hindcast, pooling, scores
from mcl.history.reading import History
from tests.history.simulated import fit, forecast, history, panel, refused, save

LEVELS = np.array([0.5, 0.8, 0.95])


def crps(law, outcome):
    below = integrate.quad(lambda x: law.cdf(x) ** 2, -np.inf, outcome)[0]
    return below + integrate.quad(lambda x: law.sf(x) ** 2, outcome, np.inf)[0]


def regression(cost, cumulative, horizon, growth):
    x, y, n = np.log(cumulative), np.log(cost), len(cost)
    line = stats.linregress(x, y)
    scale = line.stderr * np.sqrt((n + 1) * x.var() + (x[-1] + growth - x.mean()) ** 2)
    return stats.t(n - 2, line.intercept + line.slope * (x[-1] + growth) - y[-1], scale)


def by_hand(histories, law_of, window, horizon):
    """A row for each forecast: its series, its horizon, whether each band held, and its CRPS."""
    rows = []
    for k, (_, cost, x) in enumerate(map(dict.values, histories)):
        for now in range(window or 5, len(x)):
            known = slice(now - (window or now), now + 1)
            for later in range(now + 1, min(now + horizon + 1, len(x))):
                law = law_of(cost[known], x[known], later - now, np.log(x[later] / x[now]))
                outcome, (freedom, centre, scale) = np.log(cost[later] / cost[now]), law.args
                score = scores.scored(outcome - centre, scale, freedom)[1]
                rows.append((k, later - now, *(abs(2 * law.cdf(outcome) - 1) <= LEVELS), score))
    return np.array(rows)


def figures(found):
    return pytest.approx([*found["coverage"].values(), found["crps"]])


@pytest.mark.parametrize(("error", "scale", "freedom"), [(0, 1, 4), (-0.7, 0.2, 2), (0.3, 0.5, 30.5)])
def test_crps_is_its_defining_integral(error, scale, freedom):
    assert scores.scored(error, scale, freedom)[1] == pytest.approx(crps(stats.t(freedom, 0, scale), error))


@pytest.mark.parametrize("window", [4, None])
def test_every_figure_agrees_with_a_plain_loop(window):
    histories = [history(1, 13), history(2, 8, noise=0.3), history(3, 10, rate=-0.1)]
    found = mcl.hindcast(save(panel(*histories)), window=window or "all", horizon=4).to_dict()
    for method, law_of in (("diff", forecast), ("log", regression)):
        rows, reported = by_hand(histories, law_of, window, 4), found["methods"][method]
        for figure, part in [
            (reported, rows),
            *((x, rows[rows[:, 1] == x["horizon"]]) for x in reported["by_horizon"]),
        ]:
            each = [part[part[:, 0] == k, 2:].mean(axis=0) for k in set(part[:, 0])]
            assert (figure["forecasts"], figure["series"]) == (len(part), len(each))
            assert part[:, 2:].mean(axis=0) == figures(figure)
            assert np.mean(each, axis=0) == figures(figure["equal_weight"])


def test_bands_hold_what_they_claim_on_the_model_itself():
    found = mcl.hindcast(save(panel(*(history(seed, 16, rho=0) for seed in range(1000)))), autocorrelation=0)
    assert list(found.coverage.values()) == pytest.approx(LEVELS, abs=0.02)
    assert found.to_dict()["methods"]["log"]["coverage"]["95"] < 0.85


def test_only_the_longest_unbroken_run_is_used(caplog):
    data = history(points=22)
    data["cost"][3], data["cumulative"][16] = np.nan, 1
    found = mcl.hindcast(save(panel(data, history(points=4))))
    assert "falls on line 18" in caplog.text
    assert {x["line"] for x in found.to_dict()["skipped"]} == {2, 3, 4, 5, *range(18, 28)}
    clean = mcl.hindcast(save({key: values[4:16] for key, values in data.items()}))
    assert (found.forecasts, found.crps) == (21, clean.crps)


def test_constant_windows_are_skipped_and_exact_forecasts_are_inside():
    data = history(points=9)
    assert mcl.hindcast(save(data | {"cost": [5] * 7 + [4, 3]})).forecasts == 1
    assert mcl.hindcast(save(history(noise=0))).coverage["50"] == 1
    assert "constant in every window" in refused(data | {"cost": [5] * 9}, mcl.hindcast)


@pytest.fixture(scope="module")
def related():
    """Drawn from a prior with μ = 0.3, κ = 0.5, s = 0.07 and ν = 6."""
    rng = np.random.default_rng(0)
    noises = 0.07 * np.sqrt(6 / rng.chisquare(6, 400))
    rates = 1 - 2 ** -rng.normal(0.3, noises / np.sqrt(0.5))
    return [history(seed, 12, rates[seed], noises[seed], rho=0) for seed in range(400)]


def test_pooling_recovers_the_prior(related):
    found = mcl.pool(save(panel(*related)))
    assert found["learning_rate"] == pytest.approx(1 - 2**-0.3, abs=0.01)
    assert found["standard_error"] == pytest.approx(np.log(2) * 2**-0.3 * 0.07 / np.sqrt(0.5), rel=0.1)
    assert found["noise"] == pytest.approx(0.07, rel=0.06)
    assert found["points"] == pytest.approx(8, abs=1.5)


def test_pooling_maximises_the_multivariate_t_likelihood(related):
    changes = [[np.diff(np.log(each[key])) for key in ("cumulative", "cost")] for each in related[:40]]

    def surprise(p):
        mean, kappa, noise, freedom = p
        shapes = (noise**2 * (np.eye(11) + np.outer(x, x) / kappa) for x, _ in changes)
        return -sum(
            stats.multivariate_t.logpdf(y, -mean * x, s, freedom) for (x, y), s in zip(changes, shapes, strict=True)
        )

    best = np.array(astuple(pooling.pool(pooling.sums([History("", *x.values()) for x in related[:40]]))))[:4]
    assert optimize.approx_fprime(best, surprise) * best == pytest.approx(0, abs=1e-3)


def test_shrinking_is_a_regression_with_the_prior_as_one_more_point():
    data, prior = history(points=6, rate=0.4), pooling.PRIOR
    x = np.append(np.diff(np.log(data["cumulative"])), prior.precision**0.5)
    y = np.append(np.diff(np.log(data["cost"])), -prior.exponent * prior.precision**0.5)
    (slope,), (squares,), *_ = np.linalg.lstsq(x[:, None], y)
    noise = np.sqrt((squares + prior.freedom * prior.noise**2) / (5 + prior.freedom))
    found = fit(data, shrink=True)
    assert (found.learning_rate, found.noise) == pytest.approx((1 - 2**slope, noise))
    assert found.standard_error == pytest.approx(np.log(2) * 2**slope * noise / np.sqrt(x @ x))


def test_shrinking_helps_where_technologies_are_related(related):
    gain = mcl.hindcast(save(panel(*related[:60])), window=3, shrink=True).to_dict()["shrinkage"]
    assert gain["crps_change"] < -2 * gain["standard_error"]


def test_a_technology_is_left_out_of_its_own_prior(related):
    others = [History("", *x.values()) for x in related[:6]]
    odd = History("", *history(rate=0.7, points=12).values())
    prior, changes = pooling.pool(pooling.sums(others)), np.diff(np.log([odd.cumulative, odd.cost]))[:, 5:]
    expected = scores.scored(changes[1] + prior.exponent * changes[0], prior.scale(1, changes[0]), prior.freedom)[1]
    assert hindcast.run([odd, *others], hindcast.Settings(horizon=1, shrink=True))["prior"].crps_of_series[
        0
    ] == pytest.approx(expected.mean())


@pytest.mark.parametrize(
    ("data", "options", "expected"),
    [
        (history(points=6), {}, "too few points: this needs 7 consecutive years"),
        (history(), {"window": 2}, "from 3 to 1,000, or all"),
        (history(), {"horizon": 0}, "from 1 to 1,000"),
        (history(), {"autocorrelation": 19}, "between -1 and 1"),
        (history(), {"shrink": True}, "needs 6 to 1,000 of them, not 1"),
        (history(), {"factor": "cost"}, "only to the fit of one history"),
        (history() | {"cost": np.arange(20)}, {}, "zero or negative"),
    ],
)
def test_refusals(data, options, expected):
    assert expected in refused(data, mcl.hindcast, **options)


def test_too_many_forecasts_are_refused_before_any_is_made():
    with pytest.raises(mcl.MclError, match="past the limit of 20,000,000"):
        hindcast.run([History("", *history(points=900).values())] * 60, hindcast.Settings(horizon=1000))
