"""Simulated cost histories, and the forecast's closed form written out on its own."""

from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import mcl

RHO = 0.19


def history(seed=0, points=20, rate=0.2, noise=0.08, rho=RHO):
    rng = np.random.default_rng(seed)
    growth = np.linspace(0.6, 0.15, points - 1) * rng.uniform(0.6, 1.4, points - 1)
    shocks = rng.normal(0, noise / np.hypot(1, rho), points)
    changes = np.log2(1 - rate) * growth + shocks[1:] + rho * shocks[:-1]
    cost, cumulative = (np.exp(np.append(0, steps.cumsum())) for steps in (changes, growth))
    return {"year": np.arange(2001, 2001 + points), "cost": 1000 * cost, "cumulative": 10 * cumulative}


def panel(*histories):
    names = np.concatenate([[f"t{k}"] * len(each["year"]) for k, each in enumerate(histories)])
    return {"technology": names} | {key: np.concatenate([each[key] for each in histories]) for key in histories[0]}


def text(columns, delimiter=","):
    rows = [columns, *zip(*columns.values(), strict=True)]
    return "".join(delimiter.join(str(cell).replace("nan", "") for cell in row) + "\n" for row in rows)


def save(columns, name="h.csv"):
    Path(name).write_text(columns if isinstance(columns, str) else text(columns), encoding="utf-8")
    return name


def fit(columns, **options):
    return mcl.fit(save(columns), **options)


def refused(columns, call=mcl.fit, **options):
    with pytest.raises(mcl.MclError) as caught:
        call(save(columns), **options)
    return str(caught.value)


def forecast(cost, cumulative, horizon, growth, rho=RHO):
    """The law of the change in log cost, from the covariance matrix of all past and future shocks."""
    x, y = np.diff(np.log(cumulative)), np.diff(np.log(cost))
    slope = x @ y / (x @ x)
    variance = ((y - slope * x) ** 2).sum() / (len(x) - 1)
    size = len(x) + horizon
    covariance = np.eye(size) + rho / (1 + rho**2) * (np.eye(size, k=1) + np.eye(size, k=-1))
    weights = np.append(-growth * x / (x @ x), np.ones(horizon))
    return stats.t(len(x) - 1, slope * growth, np.sqrt(variance * weights @ covariance @ weights))
