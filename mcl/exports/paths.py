"""A few weighted cost paths that stand for all the samples, for stochastic programmes."""

import warnings

import numpy as np
from scipy.cluster import vq

from ..results.cells import as_csv
from ..study.laws import Floats
from .request import Files, Request, log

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


def representatives(points: Floats, count: int) -> tuple[np.ndarray, np.ndarray]:
    """At most `count` of the points, and for every point the position among those of the nearest.

    They are the points nearest the centres of k-means, which minimises Σ |x - centre(x)|². The best of a few
    seeded starts is kept.
    """
    _, distinct = np.unique(points, axis=0, return_index=True)
    choices = [distinct] if len(distinct) <= count else []
    for seed in range(_STARTS * (not choices)):
        with warnings.catch_warnings(action="ignore"):  # an empty cluster only gives one path fewer
            centres, _ = vq.kmeans2(points, count, iter=25, minit="++", seed=seed)
        choices.append(np.unique(vq.vq(centres, points)[0]))
    chosen = min(choices, key=lambda x: np.square(vq.vq(points, points[x])[1]).sum())
    return chosen, vq.vq(points, points[chosen])[0]


def _tell_fit(request: Request, paths: list[Floats], weights: Floats) -> None:
    """A few paths always spread less than the samples do, and a hedging decision may turn on that."""
    t = request.steps[-1]
    for output, values in zip(request.outputs, paths, strict=True):
        mean, (true_mean, true_sd) = weights @ values[:, -1], request.table("moments", output)[:, t]
        sd = np.sqrt(weights @ np.square(values[:, -1] - mean))
        message = "`%s`%s: the paths have mean %.4g and sd %.3g; all samples have %.4g and %.3g."
        log.info(message, output, request.model.year_label(t), mean, sd, true_mean, true_sd)


def files(request: Request) -> Files:
    model, count = request.model, request.count or _PATHS
    samples, variables = request.stored(request.outputs, _SAMPLES)
    variables = [values[:, request.steps] for values in variables]
    chosen, nearest = representatives(_standardised(variables), count)
    weights = np.bincount(nearest, minlength=len(chosen)) / len(nearest)
    order = [k for k in np.argsort(variables[0][chosen, -1], kind="stable") if weights[k]]
    chosen, weights = chosen[order], weights[order]
    if len(chosen) < count:
        log.warning("Writing %d paths, not %d: the samples give no more that differ.", len(chosen), count)
    _tell_fit(request, [values[chosen] for values in variables], weights)
    dropped = [request.dropped] * bool(request.dropped)
    rows = (
        (path, weight, samples[k], request.name(output), model.table_years[t], model.outputs[output].unit, x, *dropped)
        for path, (k, weight) in enumerate(zip(chosen, weights.tolist(), strict=True), 1)
        for output, values in zip(request.outputs, variables, strict=True)
        for t, x in zip(request.steps, values[k].tolist(), strict=True)
    )
    header = ["path", "weight", "sample", "output", "year", "unit", "value", *["dropped"] * len(dropped)]
    return {"paths.csv": as_csv(header, rows)}
