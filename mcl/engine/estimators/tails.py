"""Cautions: whether a few extreme samples, drawn or not, decide an output's variance or mean.

A run keeps the sentences in results.nc, as JSON in the attribute `cautions`. Read them with `untrusted(attrs)`.
"""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from mcl.engine import series
from mcl.engine.levels import P05, P95

from .indices import TOO_WIDE

if TYPE_CHECKING:  # it loads the kernels
    from .summary import Summary

_VARIANCE_SHARE = 0.2  # a log-normal with sigma 1.5 is near this at 65,536 samples
_FAR = 12.0  # standard deviations; in a small run of any output, the extremes hold much of the variance
_MEAN_SHIFT = 0.02  # of the P5-P95 width
_IN_DOUBT = 0.05  # of the variance, from a declared event


def _listed(words: Sequence[str]) -> str:
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else words[0]


def _remedy_for_tail(summary: Summary, name: str, is_positive: bool) -> str:
    if f"log({name})" in summary.model.outputs:
        return f"Use its percentiles, and the ranking of log({name})."
    if is_positive and not name.startswith("log("):
        return "Use its percentiles, and rank its logarithm with `rank_on: log`."
    return "Use its percentiles, or bound the distributions that it depends on."


def _heavy_tail(summary: Summary, name: str, output: int) -> str | None:
    """About the last year in which the farthest sample of each scramble holds much of the variance."""
    samples = summary.samples - summary.dropped.in_a
    mean, sd = summary.mean[output], summary.sd[output]
    farthest = np.abs(summary.extremes[output] - mean[:, None, None]).max(axis=1)  # (year, scramble)
    has_outlier = (sd > 1e-12 * np.abs(mean)) & (farthest.max(axis=1) >= _FAR * sd)
    for step in np.flatnonzero(has_outlier)[::-1]:
        share = min(1, ((farthest[step] / sd[step]) ** 2).sum() / (samples - 1))
        if share < _VARIANCE_SHARE:
            continue
        band = summary.quantile(P95)[output, step] - summary.quantile(P05)[output, step]
        unreliable = ["mean", "sd"] if farthest[step].sum() / samples > _MEAN_SHIFT * band else ["sd"]
        if summary.ranking:
            unreliable.append("ranking")
        remedy = _remedy_for_tail(summary, name, summary.extremes[output, step].min() > 0)
        return (
            f"{name}{summary.model.year_label(step)} has a heavy tail: {farthest.shape[1]} of {samples:,} samples "
            f"hold {share:.0%} of its variance, so its {_listed(unreliable)} cannot be trusted. {remedy}"
        )
    return None


def _declared_event(summary: Summary, name: str, quantity: int) -> str | None:
    errors = summary.rare_event_errors[:, quantity]  # (event, year)
    steps = np.flatnonzero((errors > _IN_DOUBT).any(axis=0))
    if not steps.size:
        return None
    event = summary.rare_events[errors[:, steps[-1]].argmax()]
    unreliable = ["mean", "sd"] if name in summary.model.outputs else ["probability"]
    if summary.ranking:
        unreliable.append("ranking")
    return (
        f"{name}{summary.model.year_label(steps[-1])} depends on a rare event: {event.input} near {event.value:g}, "
        f"with a probability of {100 * event.probability:.2g}%. {summary.samples:,} samples hold it about "
        f"{summary.samples * event.probability:.2g} times, so its {_listed(unreliable)} cannot be trusted. "
        f"Use at least {event.samples_needed:,} samples."
    )


def _event_in_design(summary: Summary, name: str, quantity: int) -> str | None:
    """About extreme samples in any row of the design, such as B, which the bands never see."""
    if not summary.ranking:
        return None
    errors = summary.ranking.variance_error[quantity]
    steps = [step for step in summary.options.ranked_steps if errors[step] > TOO_WIDE]
    if not steps:
        return None
    return (
        f"{name}{summary.model.year_label(steps[-1])} gets much of its variance from a few rare samples of the "
        "design, so its ranking cannot be trusted. Use more samples, or let --precision choose how many."
    )


def cautions(summary: Summary) -> dict[str, str]:
    """A sentence for each output or ranked target whose statistics cannot be trusted."""
    found = {}
    for k, name in enumerate(series.written_names(summary.model)):
        sentence = _declared_event(summary, name, k)
        if not sentence and name in summary.model.outputs:
            sentence = _heavy_tail(summary, name, k)
        if sentence := sentence or _event_in_design(summary, name, k):
            found[name] = sentence
    return found


def untrusted(attrs: Mapping[str, Any]) -> dict[str, str]:
    """The `cautions` of stored results, by output."""
    return dict(json.loads(attrs.get("cautions", "{}")))
