"""Whether a few extreme samples decide an output's variance or mean.

A run keeps the sentences in results.nc, as JSON in the attribute `cautions`. Read them with `untrusted(attrs)`.
"""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from mcl.model.model import Model

from .summary import Summary

_VARIANCE_SHARE = 0.2  # a log-normal with sigma 1.5 is near this at 65,536 samples
_FAR = 12.0  # standard deviations; in a small run of any output, the extremes hold much of the variance
_MEAN_SHIFT = 0.02  # of the P5-P95 width


def _caution(model: Model, summary: Summary, k: int, t: int) -> str:
    name, n, sd = list(model.outputs)[k], summary.samples - summary.dropped, summary.sd[k, t]
    gaps = np.abs(summary.extremes[k, t] - summary.mean[k, t]).max(axis=0)  # the farthest sample of each scramble
    if not sd > 1e-12 * abs(summary.mean[k, t]) or gaps.max() < _FAR * sd:
        return ""
    share = min(1, ((gaps / sd) ** 2).sum() / (n - 1))
    if share < _VARIANCE_SHARE:
        return ""
    shifted = gaps.sum() / n > _MEAN_SHIFT * (summary.quantiles[k, t, -1] - summary.quantiles[k, t, 0])
    doubted = ["mean"] * bool(shifted) + ["sd"] + ["ranking"] * bool(summary.ranked_steps)
    listed = " and ".join(filter(None, [", ".join(doubted[:-1]), doubted[-1]]))
    if f"log({name})" in model.outputs:
        remedy = f"Use its percentiles, and the ranking of log({name})."
    elif summary.extremes[k, t].min() > 0 and not name.startswith("log("):
        remedy = "Use its percentiles, and rank its logarithm with `rank_on: log`."
    else:
        remedy = "Use its percentiles, or bound the distributions that it depends on."
    return (
        f"{name}{model.year_label(t)} has a heavy tail: {len(gaps)} of {n:,} samples hold {share:.0%} of its "
        f"variance, so its {listed} cannot be trusted. {remedy}"
    )


def cautions(model: Model, summary: Summary) -> dict[str, str]:
    """For each such output, a sentence about the last of the years in which it holds."""
    found = {}
    for k, name in enumerate(model.outputs):
        if sentence := next(filter(None, (_caution(model, summary, k, t) for t in range(model.steps)[::-1])), ""):
            found[name] = sentence
    return found


def untrusted(attrs: Mapping[str, Any]) -> dict[str, str]:
    """The `cautions` of stored results, by output."""
    return dict(json.loads(attrs.get("cautions", "{}")))
