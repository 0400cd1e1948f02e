"""A few weighted cost paths that stand for all the samples, for stochastic programmes.

Each is the mean of a cluster of samples, so the weighted paths keep the mean of every output in every year.
"""

import warnings

import numpy as np
from scipy.cluster import vq

from mcl.analysis.formatting import counted
from mcl.arrays import Floats
from mcl.results.cells import as_csv

from .request import ExportRequest, Files, log

_PATHS, _SAMPLES, _STARTS = 5, 8192, 4
_ROUNDING = 1e-12  # a spread this small beside the values themselves is none


def _standardised(variables: list[Floats]) -> Floats:
    """(sample, coordinate). Each output has a variance of 1, shared among its years as they vary."""
    columns = []
    for values in variables:
        centred = values - values.mean(axis=0)
        spread = np.sqrt(np.square(centred).sum(axis=1).mean())
        columns.append(centred / spread if spread > _ROUNDING * np.abs(values).max() else np.zeros_like(centred))
    return np.hstack(columns)


def _clusters(points: Floats, count: int) -> np.ndarray:
    """A label for each point, by k-means, which minimises Σ |x - centre(x)|². The best of a few starts is kept."""
    distinct, labels = np.unique(points, axis=0, return_inverse=True)
    if len(distinct) <= count:
        return labels.ravel()
    with warnings.catch_warnings(action="ignore"):  # an empty cluster only gives one path fewer
        tries = [vq.kmeans2(points, count, iter=25, minit="++", seed=seed) for seed in range(_STARTS)]
    return min(tries, key=lambda x: np.square(points - x[0][x[1]]).sum())[1]


def _tell_fit(request: ExportRequest, paths: list[Floats], weights: Floats) -> None:
    """A few paths always spread less than the samples do, and a hedging decision may turn on that."""
    t = request.steps[-1]
    for output, values in zip(request.outputs, paths, strict=True):
        true_mean, true_sd = request.run.mean(output)[t], request.run.sd(output)[t]
        mean = weights @ values[:, -1]
        sd = np.sqrt(weights @ np.square(values[:, -1] - mean))
        message = "`%s`%s: the paths have mean %.4g and sd %.3g; all samples have %.4g and %.3g."
        log.info(message, output, request.model.year_label(t), mean, sd, true_mean, true_sd)


def files(request: ExportRequest) -> Files:
    model, count = request.model, request.count or _PATHS
    variables = [values[:, request.steps] for values in request.stored(request.outputs, _SAMPLES)]
    labels = _clusters(_standardised(variables), count)
    members = sorted((labels == k for k in np.unique(labels)), key=lambda x: variables[0][x, -1].mean())
    weights = np.mean(members, axis=1)
    paths = [np.array([values[x].mean(axis=0) for x in members]) for values in variables]
    if len(members) < count:
        log.warning("Writing %s, not %d: the samples give no more that differ.", counted(len(members), "path"), count)
    _tell_fit(request, paths, weights)
    dropped = [request.dropped] if request.dropped else []
    rows = (
        (k + 1, weight, request.name(output), model.table_years[t], model.outputs[output].unit, x, *dropped)
        for k, weight in enumerate(weights.tolist())
        for output, values in zip(request.outputs, paths, strict=True)
        for t, x in zip(request.steps, values[k].tolist(), strict=True)
    )
    header = ["path", "weight", "output", "year", "unit", "value", *["dropped"] * len(dropped)]
    return {"paths.csv": as_csv(header, rows)}
