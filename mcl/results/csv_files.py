"""The CSV tables. Numbers keep full precision, and the user's names stay text in a spreadsheet."""

import itertools
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from mcl.engine.estimators import break_even
from mcl.engine.estimators.summary import INDEX_COLUMNS, PERCENTILES, Summary
from mcl.model.model import Model

from .cells import as_csv

Row = Sequence[object]


def _bands(model: Model, table: np.ndarray) -> Iterator[Row]:
    for (name, output), rows in zip(model.outputs.items(), table.tolist(), strict=True):
        for year, row in zip(model.table_years, rows, strict=True):
            yield name, year, output.unit, *row


def _sensitivity(model: Model, summary: Summary) -> Iterator[Row]:
    factors = list(model.factors)
    for (k, name), (t, year) in itertools.product(enumerate(model.outputs), enumerate(model.table_years)):
        table, by = summary.sensitivity[k, t], "salib" if summary.by_salib[k, t] else "kernel"
        if not np.isnan(table).any():
            rows = table.tolist()
            yield from ((name, year, factors[j], *rows[j], by) for j in np.argsort(-table[:, 2], kind="stable"))


def _second_order(model: Model, summary: Summary, pairs: np.ndarray) -> Iterator[Row]:
    for (k, name), (r, t) in itertools.product(enumerate(model.outputs), enumerate(summary.ranked_steps)):
        year, by = model.table_years[t], "salib" if summary.by_salib[k, t] else "kernel"
        if not np.isnan(pairs[k, r]).any():
            for pair, row in zip(itertools.combinations(model.factors, 2), pairs[k, r].tolist(), strict=True):
                yield name, year, *pair, *row, by


def _break_even(model: Model, summary: Summary) -> Iterator[Row]:
    for name, reached in zip(model.targets, summary.reached.tolist(), strict=True):
        yield name, *break_even.percentiles(model.years, reached), 1 - reached[-1]


def tables(model: Model, summary: Summary) -> dict[str, str]:
    """The text of each file that this run has."""
    bands = np.dstack([summary.mean, summary.sd, summary.quantiles])
    reached = (
        (name, year, probability)
        for name, row in zip(model.targets, summary.reached.tolist(), strict=True)
        for year, probability in zip(model.table_years, row, strict=True)
    )
    found: dict[str, tuple[list[str], Iterable[Row]]] = {
        "bands.csv": (["output", "year", "unit", "mean", "sd", *PERCENTILES], _bands(model, bands)),
        "standard_errors.csv": (
            ["output", "year", "unit", "mean", *PERCENTILES],
            _bands(model, summary.errors),
        ),
        "sensitivity.csv": (["output", "year", "input", *INDEX_COLUMNS, "by"], _sensitivity(model, summary)),
        "targets.csv": (["target", "year", "probability"], reached),
    }
    if model.years and model.targets:
        found["break_even.csv"] = ["target", *PERCENTILES, "not_reached"], _break_even(model, summary)
    if summary.second_order is not None:
        header = ["output", "year", "input", "other", "S2", "S2_conf", "by"]
        found["second_order.csv"] = header, _second_order(model, summary, summary.second_order)
    if summary.dropped:
        found = {
            name: ([*x, "dropped"], [(*row, summary.dropped) for row in rows]) for name, (x, rows) in found.items()
        }
    return {name: as_csv(header, rows) for name, (header, rows) in found.items()}
