"""The registry of result variables: the name, dimensions and meaning of each, and the tables that show it.

results.nc, the CSV files, the attributes of `mcl.Results` and the manual's tables all follow from it. So a new
result needs a field of `Summary`, and an entry here.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from mcl.engine import levels
from mcl.engine.estimators import break_even

if TYPE_CHECKING:  # they load the kernels
    from mcl.engine.estimators.ranking import Estimates, Ranking
    from mcl.engine.estimators.summary import Summary


@dataclass(frozen=True)
class Dimension:
    name: str
    labels: Callable[[Summary], Sequence[Any]]
    headings: str = ""  # for the manual, where a table has a column for each label


@dataclass(frozen=True)
class Variable:
    """With the name `EACH_OUTPUT`, the file has one variable for each output, in that output's unit."""

    name: str
    dimensions: tuple[Dimension, ...]
    meaning: str
    values: Callable[[Summary], np.ndarray]


def _always(_: Summary) -> bool:
    return True


@dataclass(frozen=True)
class Group:
    """A group of results.nc, which is also an attribute of `mcl.Results`."""

    name: str
    variables: tuple[Variable, ...]
    is_present: Callable[[Summary], bool] = _always
    needs: str = ""  # for it to be present
    of_ranking: bool = False  # so that it leaves out a base sample if any of its rows is invalid
    attributes: Callable[[Summary], dict[str, str]] = lambda _: {}


@dataclass(frozen=True)
class StoredGroup:
    """A group of samples, which a run writes as it goes and a reader takes from disk as it needs them."""

    name: str
    meaning: str
    needs: str = ""
    of_ranking: bool = False


@dataclass(frozen=True)
class CsvTable:
    """A CSV file, with a row for each combination of its keys. A variable's other dimension becomes columns."""

    file: str
    keys: tuple[Dimension, ...]
    columns: tuple[Variable, ...]
    meaning: str
    is_present: Callable[[Summary], bool] = _always
    of_ranking: bool = False  # rows with NaN are then left out
    largest_first: Variable | None = None  # along the last key


def _percentile_labels(summary: Summary) -> list[str]:
    return [levels.label(level) for level in summary.options.levels]


def _ranked_years(summary: Summary) -> list[Any]:
    return [summary.model.table_years[step] for step in summary.options.ranked_steps]


def _ranking(summary: Summary) -> Ranking:
    assert summary.ranking
    return summary.ranking


def _pairs(summary: Summary) -> Estimates:
    pairs = _ranking(summary).pairs
    assert pairs
    return pairs


_STANDARD_LABELS = [levels.label(level) for level in levels.STANDARD]
_PERCENTILES = ",".join(_STANDARD_LABELS)

OUTPUT = Dimension("output", lambda s: list(s.model.outputs))
RANKED = Dimension("output", lambda s: _ranking(s).names)  # the outputs, and then the ranked targets
TARGET = Dimension("target", lambda s: list(s.model.targets))
INPUT = Dimension("input", lambda s: list(s.model.factors))
OTHER = Dimension("other", INPUT.labels)
YEAR = Dimension("year", lambda s: s.model.table_years)
RANKED_YEAR = Dimension("year", _ranked_years)
QUANTILE = Dimension("quantile", lambda s: sorted(s.options.levels))
PERCENTILE = Dimension("percentile", _percentile_labels, _PERCENTILES)
STANDARD_PERCENTILE = Dimension("percentile", lambda _: _STANDARD_LABELS, _PERCENTILES)
MOMENT = Dimension("statistic", lambda _: ["mean", "sd"], "mean,sd")
ESTIMATE = Dimension("statistic", lambda s: ["mean", *_percentile_labels(s)], f"mean,{_PERCENTILES}")

EACH_OUTPUT = "*"


def _rising_quantiles(summary: Summary) -> np.ndarray:
    return np.stack([summary.quantile(level) for level in QUANTILE.labels(summary)], axis=1)


def _standard_errors(summary: Summary) -> np.ndarray:
    return np.dstack([summary.mean_error, summary.quantile_errors]).swapaxes(1, 2)


def _first_years(summary: Summary) -> np.ndarray:
    return np.array([break_even.percentiles(summary.model.years, row) for row in summary.reached], object)


def _ranked_by(summary: Summary) -> np.ndarray:
    return np.where(_ranking(summary).by_salib, "salib", "kernel")


def _members(summary: Summary) -> dict[str, str]:
    model = summary.model
    members = {factor: [name for name in names if name in model.inputs] for factor, names in model.factors.items()}
    return {"members": json.dumps(members)}


def _index(name: str, meaning: str, estimates: Callable[[Summary], Estimates], *over: Dimension) -> list[Variable]:
    """An index and its error bar. A summary holds them with the year second, and the file with the year last."""
    dimensions = (RANKED, *over)
    return [
        Variable(name, dimensions, meaning, lambda s: np.moveaxis(estimates(s).value, 1, -1)),
        Variable(f"{name}_conf", dimensions, "its 95% half-width", lambda s: np.moveaxis(estimates(s).conf, 1, -1)),
    ]


BANDS = Variable(EACH_OUTPUT, (OUTPUT, QUANTILE, YEAR), "its quantiles", _rising_quantiles)
MOMENTS = Variable(EACH_OUTPUT, (OUTPUT, MOMENT, YEAR), "its mean and sd", lambda s: np.stack([s.mean, s.sd], axis=1))
ERRORS = Variable(EACH_OUTPUT, (OUTPUT, ESTIMATE, YEAR), "the errors of its mean and percentiles", _standard_errors)
PROBABILITY = Variable("probability", (TARGET, YEAR), "the chance that it is reached by then", lambda s: s.reached)
TARGET_ERROR = Variable("standard_error", (TARGET, YEAR), "the error of that chance", lambda s: s.reached_error)
S1, S1_CONF = _index("S1", "the input's own share of the variance", lambda s: _ranking(s).first_order, INPUT, YEAR)
ST, ST_CONF = _index("ST", "the share that it has any part in", lambda s: _ranking(s).total_order, INPUT, YEAR)
S2, S2_CONF = _index("S2", "the share of the pair's interaction, in ranked years", _pairs, INPUT, OTHER, RANKED_YEAR)
BY_SALIB = Variable(
    "by_salib", (RANKED, YEAR), "1 where SALib gave the indices", lambda s: _ranking(s).by_salib.astype(np.int8)
)

# These are only in the tables.
UNIT = Variable("unit", (OUTPUT,), "as written", lambda s: np.array([x.unit for x in s.model.outputs.values()], object))
PERCENTILES = Variable(EACH_OUTPUT, (OUTPUT, YEAR, PERCENTILE), "its quantiles", lambda s: s.quantiles)
FIRST_YEARS = Variable("first_year", (TARGET, STANDARD_PERCENTILE), "the first year that reaches it", _first_years)
NOT_REACHED = Variable("not_reached", (TARGET,), "the share that never does", lambda s: 1 - s.reached[:, -1])
BY = Variable("by", (RANKED, YEAR), "`salib` or `kernel`", _ranked_by)
PAIRS_BY = Variable("by", (RANKED, RANKED_YEAR), BY.meaning, lambda s: _ranked_by(s)[:, s.options.ranked_steps])

INDICES = (S1, S1_CONF, ST, ST_CONF)
_RANKING_NEEDS = "uncertain inputs and sensitivity"


def _has_ranking(summary: Summary) -> bool:
    return summary.ranking is not None


def _has_pairs(summary: Summary) -> bool:
    return summary.ranking is not None and summary.ranking.pairs is not None


def _has_targets(summary: Summary) -> bool:
    return bool(summary.model.targets)


GROUPS = (
    Group("bands", (BANDS,)),
    Group("moments", (MOMENTS,)),
    Group("standard_errors", (ERRORS,)),
    Group("targets", (PROBABILITY,)),
    Group("target_errors", (TARGET_ERROR,), needs="a run by mcl 1.1 or later"),
    Group("sensitivity", (*INDICES, BY_SALIB), _has_ranking, _RANKING_NEEDS, of_ranking=True, attributes=_members),
    Group("second_order", (S2, S2_CONF), _has_pairs, "second_order=True", of_ranking=True),
)
STORED_GROUPS = (
    StoredGroup("samples", "`inputs` over `sample`, `input`, and each output over `sample`, `year`: the rows A"),
    StoredGroup("design", "each output over `sample`, `row`, `year`, in ranked years", _RANKING_NEEDS, of_ranking=True),
)
EVERY_GROUP: tuple[Group | StoredGroup, ...] = (*GROUPS, *STORED_GROUPS)
TABLES = (
    CsvTable("bands.csv", (OUTPUT, YEAR), (UNIT, MOMENTS, PERCENTILES), "the spread of each output"),
    CsvTable("standard_errors.csv", (OUTPUT, YEAR), (UNIT, ERRORS), "the sampling error of each of those figures"),
    CsvTable(
        "sensitivity.csv",
        (RANKED, YEAR, INPUT),
        (*INDICES, BY),
        "the ranking in every year, largest ST first",
        of_ranking=True,
        largest_first=ST,
    ),
    CsvTable(
        "second_order.csv",
        (RANKED, RANKED_YEAR, INPUT, OTHER),
        (S2, S2_CONF, PAIRS_BY),
        "the ranking of pairs, with `--second-order`",
        _has_pairs,
        of_ranking=True,
    ),
    CsvTable("targets.csv", (TARGET, YEAR), (PROBABILITY,), "the chance that each target is reached by that year"),
    CsvTable("target_errors.csv", (TARGET, YEAR), (TARGET_ERROR,), "the sampling error of that chance", _has_targets),
    CsvTable(
        "break_even.csv",
        (TARGET,),
        (FIRST_YEARS, NOT_REACHED),
        "percentiles of the first year that reaches it, empty past the last year, and the share that never does",
        lambda s: _has_targets(s) and bool(s.model.years),
    ),
)


def group_named(name: str) -> Group | StoredGroup:
    return next(group for group in EVERY_GROUP if group.name == name)


def _spread_dimension(table: CsvTable, variable: Variable) -> Dimension | None:
    return next((dimension for dimension in variable.dimensions if dimension not in table.keys), None)


def header(table: CsvTable, summary: Summary | None = None) -> list[str]:
    """Return the header row. Without a summary, it is that of a run with the standard percentiles."""
    names = [key.name for key in table.keys]
    for variable in table.columns:
        if spread := _spread_dimension(table, variable):
            names += spread.labels(summary) if summary else spread.headings.split(",")
        else:
            names.append(variable.name)
    return names


def dropped(summary: Summary, result: Group | StoredGroup | CsvTable) -> int:
    """How many invalid base samples a group or table leaves out."""
    return summary.dropped.in_design if result.of_ranking else summary.dropped.in_a


def describe(group: Group | StoredGroup) -> str:
    """What a group holds, for `help()` and the manual."""
    if isinstance(group, StoredGroup):
        return group.meaning
    by_dimensions: dict[str, list[str]] = {}
    for variable in group.variables:
        each = variable.name == EACH_OUTPUT
        over = ", ".join(f"`{dimension.name}`" for dimension in variable.dimensions[1 if each else 0 :])
        name = "each output" if each else f"`{variable.name}`"
        by_dimensions.setdefault(over, []).append(f"{name} ({variable.meaning})")
    return "; ".join(f"{', '.join(names)} over {over}" for over, names in by_dimensions.items())
