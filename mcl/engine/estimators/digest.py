"""The few figures that are shown at the end of a run, and by `mcl status` during one. Plain JSON data."""

from typing import Any

import numpy as np

from mcl.model.model import Model

from . import break_even, tails
from .summary import INDEX_COLUMNS, PERCENTILES, Summary

Digest = dict[str, Any]
_LEADING = 8
_FEW = 8  # outputs


def _shown_steps(model: Model, summary: Summary) -> list[int]:
    """Round years, or on another axis the first point and ever wider steps. Few, if there are many outputs."""
    spacing = 10 * (1 + len(model.years) // 50)
    steps = [t for t, year in enumerate(model.years) if year % spacing == 0]
    if not model.axis.is_time:
        steps = [t for t in (0, 4, 19, 49, 199) if t < model.steps]
    return sorted({*steps[: 6 * (len(model.outputs) <= _FEW)], *summary.ranked_steps[-5:], model.steps - 1})


def digest(model: Model, summary: Summary) -> Digest:
    years = model.table_years
    bands, rankings = [], []
    for k, (name, output) in enumerate(model.outputs.items()):
        for t in _shown_steps(model, summary):
            figures = dict(zip(PERCENTILES, summary.quantiles[k, t].tolist(), strict=True))
            figures |= {"mean": float(summary.mean[k, t]), "error": float(summary.errors[k, t, 0])}
            bands.append({"output": name, "unit": output.unit, "year": years[t], **figures})
        for t in summary.ranked_steps[-5:]:
            table = summary.sensitivity[k, t]
            order = [j for j in np.argsort(-table[:, 2], kind="stable") if table[j, 2] > 1e-20]
            inputs = [
                {"input": list(model.factors)[j], **dict(zip(INDEX_COLUMNS, table[j].tolist(), strict=True))}
                for j in order[: _LEADING if len(model.outputs) <= _FEW else 3]
            ]
            by = "SALib" if summary.by_salib[k, t] else "the kernel"
            rankings.append(
                {
                    "output": name,
                    "when": model.year_label(t),
                    "by": by,
                    "inputs": inputs,
                    "more": len(order) - len(inputs),
                }
            )
    return {
        "title": model.title,
        "scenario": model.source.scenario,
        "settings": model.source.settings,
        "samples": summary.samples,
        "evaluations": summary.samples * summary.rows,
        "dropped": summary.dropped,
        "axis": model.axis.label,
        "bands": bands,
        "cautions": list(tails.cautions(model, summary).values()),
        "break_even": [
            {"target": name, **dict(zip(PERCENTILES, break_even.percentiles(years, reached), strict=True))}
            for name, reached in zip(model.targets, summary.reached.tolist(), strict=True)
            if model.years
        ],
        "rankings": rankings,
        "targets": [
            {"target": name, "year": years[t], "probability": float(summary.reached[k, t])}
            for k, name in enumerate(model.targets)
            for t in _shown_steps(model, summary)
        ],
    }
