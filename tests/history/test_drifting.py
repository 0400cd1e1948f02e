"""The drifting model, against a joint normal distribution of all past and future changes, written out in full."""

import json

import numpy as np
import pytest
from scipy import stats

import mcl
from mcl.history import drift_prior, drifting, origins, scores
from mcl.history.drifting import PRIOR, Prior
from mcl.history.reading import History
from tests.commands import mcl_command, read_table
from tests.history.simulated import fit, history, panel, refused, save
from tests.history.test_hindcast import LEVELS, figures
from tests.history.test_studies import GROWTH, PERCENTS, probabilities, study
from tests.study.reading import error


def forecast(cost, cumulative, future, prior=PRIOR, years=None):
    """The law of the change in log cost, where log cumulative production grows by each of `future` in turn."""
    changes = np.diff(np.log(cost))
    gaps = np.ones(len(changes), int) if years is None else np.diff(years)
    growth = np.append(np.repeat(np.diff(np.log(cumulative)) / gaps, gaps), future)
    time = np.arange(len(growth))
    yearly = np.outer(growth, growth) * (prior.spread + prior.drift * np.minimum.outer(time, time)) + np.eye(len(time))
    sums = np.repeat(np.eye(len(changes) + 1), [*gaps, len(future)], axis=1)  # what is seen, and what is forecast
    mean, covariance = -prior.exponent * sums @ growth, sums @ yearly @ sums.T

    factor = np.linalg.cholesky(covariance)
    surprises = np.linalg.solve(factor[:-1, :-1], changes - mean[:-1])
    weights = prior.memory ** (gaps.sum() - gaps.cumsum())
    freedom = weights.sum() + prior.weight
    noise = np.sqrt((weights @ surprises**2 + prior.weight * prior.noise**2) / freedom)
    return stats.t(freedom, mean[-1] + factor[-1, :-1] @ surprises, noise * factor[-1, -1])


def drifted(seed, prior, points=16):
    """A history simulated from the model."""
    rng = np.random.default_rng(seed)
    data = history(seed, points)
    noise = prior.noise * np.sqrt(prior.weight / rng.chisquare(prior.weight))
    steps = rng.normal(0, noise * np.sqrt([prior.spread, *[prior.drift] * (points - 2)]))
    changes = -(prior.exponent + steps.cumsum()) * np.diff(np.log(data["cumulative"])) + rng.normal(
        0, noise, points - 1
    )
    return data | {"cost": 1000 * np.exp(np.append(0, changes.cumsum()))}


@pytest.mark.parametrize("seed", range(5))
def test_the_filter_is_the_conditional_normal_even_across_gaps(seed):
    rng = np.random.default_rng(seed)
    prior = Prior(*rng.uniform([0, 0, 0, 3, 0.02, 0.5], [0.6, 2, 1, 9, 0.2, 1]))
    data = history(seed, 12) | {"year": rng.integers(1, 4, 12).cumsum()}
    walk = drifting.track(drifting.Changes([History("", *data.values())]), prior)[-1]
    law = forecast(data["cost"], data["cumulative"], [0.3] * 7, prior, data["year"])
    assert (walk.freedom, -walk.exponent * 2.1, walk.steady_scale(7, 2.1)) == pytest.approx(law.args)


def test_the_hindcast_scores_that_law(caplog):
    histories = [history(1, 11), history(2, 8, noise=0.3)]
    found = mcl.hindcast(save(panel(*histories)), model="drifting", horizon=3).to_dict()
    assert "may have been fitted on the series scored" in caplog.text
    rows = []
    for k, (_, cost, x) in enumerate(map(dict.values, histories)):
        for now in range(5, len(x)):
            for later in range(now + 1, min(now + 4, len(x))):
                law = forecast(cost[: now + 1], x[: now + 1], np.diff(np.log(x[now : later + 1])))
                outcome, (freedom, centre, scale) = np.log(cost[later] / cost[now]), law.args
                crps = scores.scored(outcome - centre, scale, freedom)[1]
                rows.append((k, later - now, *(abs(2 * law.cdf(outcome) - 1) <= LEVELS), crps))
    rows = np.array(rows)
    assert rows[:, 2:].mean(axis=0) == figures(found)
    assert rows[rows[:, 1] == 3, 2:].mean(axis=0) == figures(found["by_horizon"][2])
    assert np.mean([rows[rows[:, 0] == k, 2:].mean(axis=0) for k in (0, 1)], axis=0) == figures(found["equal_weight"])
    assert found["methods"]["diff"] == mcl.hindcast("h.csv", window="all", horizon=3).to_dict()["methods"]["diff"]


TRUTH = Prior(exponent=0.25, spread=1, drift=0.8, weight=8, noise=0.08, memory=1)


def test_pooling_recovers_the_numbers_of_a_simulated_panel():
    found = mcl.pool(save(panel(*(drifted(seed, TRUTH, 12) for seed in range(300)))), model="drifting")
    assert found["drift"] * found["noise"] ** 2 == pytest.approx(TRUTH.drift * TRUTH.noise**2, rel=0.25)
    assert found["noise"] == pytest.approx(TRUTH.noise, rel=0.15)


def test_held_out_bands_hold_on_the_model_itself(caplog):
    data = save(panel(*(drifted(seed, TRUTH, 12) for seed in range(300))))
    found = mcl.hindcast(data, model="drifting", folds=2)
    assert list(found.coverage.values()) == pytest.approx(LEVELS, abs=0.03)
    assert found.to_dict()["methods"]["diff"]["crps"] > found.crps
    assert "may have been fitted" not in caplog.text


@pytest.mark.parametrize("held_out", [{"series": np.arange(1, 8)}, {"until": 2009}])
def test_what_is_held_out_does_not_move_the_fit(held_out):
    def fitted(factor, **chosen):
        histories = [History("", *drifted(seed, TRUTH, 11).values()) for seed in range(8)]
        histories[0].cost[9:] *= factor  # from 2010 on
        return drift_prior.TrackRecord(histories, origins.find(histories, None), 20).fit(**chosen)

    assert fitted(1, **held_out) == fitted(3, **held_out) != fitted(3)


def test_near_twins_share_a_fold_and_each_fit_leaves_one_fold_out(monkeypatch):
    names = [
        "Ammonia",
        "Benzene",
        "Cement",
        "Ethanol",
        "Ethanol (Brazil)",
        "Ethanol 2",
        "Glass",
        "Laser",
        "Steel",
        "Zinc",
    ]
    folds = drift_prior.assign_folds(names, 5)
    assert len(set(folds[3:6])) == 1 < len(set(folds))
    seen = []
    monkeypatch.setattr(drift_prior.TrackRecord, "fit", lambda _, series, until: seen.append(series.tolist()) or PRIOR)
    data = panel(*(history(seed, 8) for seed in range(10))) | {"technology": np.repeat(names, 8)}
    mcl.hindcast(save(data), model="drifting", folds=5)
    assert seen == [np.flatnonzero(folds != fold).tolist() for fold in np.unique(folds)]


def test_a_split_scores_only_later_forecasts():
    save(panel(*(history(seed, 12) for seed in range(6))))
    found = json.loads(mcl_command("hindcast", "h.csv", "--model", "drifting", "--split", 2009, "--json").stdout)
    assert (found["model"], found["split"], found["window"]) == ("drifting", 2009, "all")
    assert [x["forecasts"] for x in found["by_horizon"]] == [6 * 3, 6 * 2, 6]
    assert found["methods"]["diff"]["forecasts"] == found["forecasts"]


@pytest.mark.parametrize("pasted", [False, True])
def test_simulated_bands_agree_with_the_closed_form(run, pasted):
    data = history(points=12)
    printed = fit(data, model="drifting").study.split("history: ")[1].splitlines()[0]
    run(study(printed if pasted else "{file: h.csv, model: drifting}"), samples=2**16, sensitivity=False)
    for horizon in (1, 2, 10):
        assert probabilities(2020 + horizon, forecast(data["cost"], data["cumulative"], [GROWTH] * horizon)) == PERCENTS


def test_the_drift_is_ranked_as_one_input(run):
    """With known noise, log cost is a sum of normals. The drift that is not stated follows from the noise."""
    run(study("{model: drifting, learning_rate: 20%, noise: 0.1}", "rank_on: log"), samples=2**13)
    drift = PRIOR.drift * sum((years * GROWTH) ** 2 for years in range(1, 11))
    rows = [x for x in read_table("out0/sensitivity.csv") if (x["output"], x["year"]) == ("log(t)", "2030")]
    shares = {x["input"]: float(x["ST"]) for x in rows}
    assert shares["t.history.rate_drift"] == pytest.approx(drift / (drift + 10), abs=0.01)
    assert shares["t.history.shocks"] == pytest.approx(10 / (drift + 10), abs=0.01)


def test_the_drift_runs_both_ways_from_the_cost_year(run):
    """The rate is known for the step into the cost year, so one step fewer has drifted on the way back."""
    run(
        study("{model: drifting, learning_rate: 0, noise: 0, drift: 2%}", "cost_year: 2024"),
        samples=2**16,
        sensitivity=False,
    )
    for year, steps in ((2020, 3), (2028, 4)):
        exposure = sum((years * GROWTH) ** 2 for years in range(1, steps + 1))
        assert probabilities(year, stats.norm(0, 0.02 / np.log(2) * np.sqrt(exposure))) == PERCENTS


def test_costs_at_a_capacity_need_the_drift_turned_off(write):
    path = write(study("{model: drifting, learning_rate: 20%, noise: 0.1}"))
    with pytest.raises(mcl.MclError, match="depends on the path of capacity"):
        mcl.load(path).costs_at({"t.market": 4}, year=2030)
    steady = mcl.load(path, set={"t.history.drift": 0})
    assert float(steady.costs_at({"t.market": 4}, year=2030)["t"]) == pytest.approx(64)


def test_a_fit_follows_a_change_of_rate_and_the_default_points_to_it():
    data = history(points=30, noise=0) | {"cumulative": 2.0 ** np.arange(30)}
    data["cost"] = 1000 * np.cumprod([1, *[0.95] * 14, *[0.7] * 15])
    found = fit(data, model="drifting")
    rates = [x["learning_rate"] for x in found.to_dict()["drift"]["rates"]]
    assert (rates[13], rates[-1], found.learning_rate) == pytest.approx((0.05, 0.3, 0.3), abs=0.005)
    assert "last learning rate" in found.plot().get_title("left")
    assert "--model drifting" in fit(data).summary()
    assert "--model drifting" not in found.summary()
    assert "untested on fewer than 6" in " ".join(fit(history(points=4), model="drifting").warnings)


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("{prior: pooled, model: drifting}", "needs a history"),
        ("{file: h.csv, model: drifting, shrink: true}", "has a prior of its own"),
        ("{file: h.csv, drift: 2%}", "Add `model: drifting`"),
        ("{file: h.csv, model: drifting, drift: 2}", "2 means 200%"),
        ("{file: h.csv, model: drift}", "drifting"),
    ],
)
def test_mistakes_in_a_study(written, expected):
    save(history())
    assert expected in error(study(written))


@pytest.mark.parametrize(
    ("call", "options", "expected"),
    [
        (mcl.fit, {"model": "kalman"}, "is not a choice"),
        (mcl.fit, {"model": "drifting", "method": "log"}, "works on first differences"),
        (mcl.pool, {"model": "drifting"}, "this needs 5 with 7 consecutive years"),
        (mcl.hindcast, {"model": "drifting", "window": 8}, "always uses whole histories"),
        (mcl.hindcast, {"model": "drifting", "window": 5}, "always uses whole histories"),
        (mcl.hindcast, {"folds": 5}, "Choose that model"),
        (mcl.hindcast, {"model": "drifting", "folds": 1}, "from 2 to 20"),
        (mcl.hindcast, {"model": "drifting", "folds": 5}, "too few technologies"),
        (mcl.hindcast, {"model": "drifting", "split": 2050}, "Split before"),
    ],
)
def test_mistakes_in_a_call(call, options, expected):
    assert expected in refused(history(), call, **options)
