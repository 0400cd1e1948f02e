"""The few figures that are shown at the end of a run, and by `mcl status` during one. Plain JSON data."""

from typing import Any

import numpy as np

from ..model.model import Model
from .summary import INDEX_COLUMNS, PERCENTILES, Summary

Digest = dict[str, Any]
_LEADING = 8


def _shown_steps(model: Model, summary: Summary) -> list[int]:
    spacing = 10 * (1 + len(model.years) // 50)
    round_years = [t for t, year in enumerate(model.years) if year % spacing == 0]
    return sorted({*round_years, *summary.ranked_steps[-5:], model.steps - 1})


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
                for j in order[:_LEADING]
            ]
            by = "SALib" if summary.by_salib[k, t] else "the kernel"
            rankings.append(
                {
                    "output": name,
                    "year": years[t],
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
        "bands": bands,
        "rankings": rankings,
        "targets": [
            {"target": name, "year": years[t], "probability": float(summary.reached[k, t])}
            for k, name in enumerate(model.targets)
            for t in _shown_steps(model, summary)
        ],
    }
