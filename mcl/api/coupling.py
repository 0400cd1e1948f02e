"""Driving a study from other tools: the work behind `Study.evaluate` and `Study.costs_at`."""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from mcl.arrays import Floats
from mcl.errors import MclError, suggestion
from mcl.model import capacities, selection
from mcl.model.model import Model

if TYPE_CHECKING:
    import xarray

    from mcl.engine.matrices import Evaluator

_CACHED_PROGRAMS = 256  # for each study, so that a loop over periods assembles each once


def _numbers(what: str, values: Any, dimensions: int) -> Floats:
    try:
        if np.iscomplexobj(values) or values is None:
            raise TypeError
        is_masked = isinstance(values, np.ma.MaskedArray)
        array = np.asarray(values.astype(float).filled(np.nan) if is_masked else values, float)
    except (TypeError, ValueError, OverflowError):
        raise MclError(f"{what}: expected real numbers in rows of equal length, but found {values!r:.80}.") from None
    if array.ndim > dimensions:
        wanted = "a number or a list of numbers" if dimensions == 1 else "a table with one row for each sample"
        raise MclError(f"{what}: expected {wanted}, but found the shape {array.shape}.")
    return array


def _columns(model: Model, samples: Any) -> dict[str, Floats]:
    """Take the inputs' columns from a matrix in their order, or from anything that names them."""
    if "input" in getattr(samples, "coords", ()):
        table = samples.expand_dims("input") if "input" not in samples.dims else samples.transpose("input", ...)
        return _named(model, list(zip(table["input"].values.tolist(), table.values, strict=True)))
    if hasattr(samples, "items"):
        return _named(model, list(samples.items()))
    matrix = np.atleast_1d(_numbers("samples", samples, 2))
    size = len(model.inputs)
    if matrix.ndim == 1:
        matrix = matrix[:, None] if size == 1 else matrix[None]
    if matrix.shape[1] != size:
        raise MclError(
            f"samples: the matrix has {matrix.shape[1]:,} columns, and the study has {size:,} uncertain inputs. "
            "Give one row for each sample, with the columns in the order of `inputs`."
        )
    return dict(zip(model.inputs, matrix.T, strict=True))


def _named(model: Model, items: list[tuple[object, Any]]) -> dict[str, Floats]:
    columns = {}
    for name, values in items:
        if name not in model.inputs:
            hint = suggestion(str(name), model.inputs)
            if name in model.places:
                hint = "It is fixed: give it a distribution, or change it with `set`."
            raise MclError(f"samples: `{name}` is not an uncertain input of the study. {hint}")
        if name in columns:
            raise MclError(f"samples: `{name}` is given twice. Keep one.")
        columns[str(name)] = _numbers(f"samples: {name}", values, 1)
    return columns


def _amounts(model: Model, given: Any) -> dict[str, Floats]:
    """The capacities of `costs_at`, by the places of their markets."""
    if not hasattr(given, "items") or not len(given):
        raise MclError('capacities: expected markets and their cumulative capacities, such as {"pem": 120}.')
    amounts = {}
    for market, values in given.items():
        name = capacities.place_of(model, market, "capacities")
        if name in amounts:
            raise MclError(f"capacities: `{market}` is given twice. Keep one.")
        amount = _numbers(f"capacities: {market}", values, 1)
        wrong = amount[~(np.isfinite(amount) & (amount > 0))]
        if wrong.size:
            raise MclError(f"capacities: {market}: {wrong[0]:g} is not above 0. Give all that was ever built.")
        amounts[name] = amount
    return amounts


def _evaluated(evaluator: Evaluator, columns: dict[str, Floats], on_invalid: str) -> Floats:
    """A column of one value holds for all samples."""
    if on_invalid not in ("stop", "nan"):
        raise MclError(f'on_invalid: {on_invalid!r:.80} is not a choice. Use "stop" or "nan".')
    lengths = {x.size: name for name, x in columns.items() if x.size != 1}
    if len(lengths) > 1:
        found = ", ".join(f"`{name}` has {size:,}" for size, name in list(lengths.items())[:3])
        raise MclError(f"samples: give each name one value, or the same number of them. {found}.")
    given = {name: x.item() if x.size == 1 else x for name, x in columns.items()}
    return evaluator(given, next(iter(lengths), 1), on_invalid == "stop")


def _dataset(model: Model, outputs: list[str], dimensions: list[str], values: Floats, years: Any) -> xarray.Dataset:
    import xarray

    variables = {}
    for name, array in zip(outputs, values, strict=True):
        unit = model.outputs[name].unit
        variables[name] = (dimensions, array, {"units": unit} if unit else {})
    return along_axis(xarray.Dataset(variables), model, years)


def along_axis(dataset: xarray.Dataset, model: Model, points: Any) -> xarray.Dataset:
    """Give it the coordinate `year`, and the same under the axis's own name if that is free. None adds nothing."""
    if points is None:
        return dataset
    dataset = dataset.assign_coords(year=points)
    name = model.axis.name
    if name in dataset.variables or name in dataset.dims:
        return dataset
    dataset = dataset.assign_coords({name: (dataset["year"].dims, points)})
    return dataset.set_xindex(name) if "year" in dataset.dims else dataset


class Coupling:
    """Keeps the programs that have been assembled for a model."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._for_samples = lru_cache(_CACHED_PROGRAMS)(self._assemble_for_samples)
        self._for_capacities = lru_cache(_CACHED_PROGRAMS)(self._assemble_for_capacities)
        self._capacities = lru_cache(8)(lambda names: capacities.Capacities(model, names))

    def __reduce__(self) -> tuple[Any, ...]:
        return Coupling, (self._model,)

    def _assemble_for_samples(self, outputs: tuple[str, ...], steps: tuple[int, ...]) -> Evaluator:
        from mcl.engine.matrices import Evaluator

        model = self._model
        wanted = {f"`{name}`{model.year_label(t)}": model.outputs[name].nodes[t] for name in outputs for t in steps}
        return Evaluator(model, wanted)

    def _assemble_for_capacities(self, names: tuple[str, ...], outputs: tuple[str, ...], step: int | None) -> Evaluator:
        from mcl.engine.matrices import Evaluator

        model, nodes = self._capacities(names).at(outputs, step)
        return Evaluator(model, {f"`{name}`": node for name, node in nodes.items()}, names)

    def evaluate(self, samples: Any, output: Any, year: Any, on_invalid: str) -> xarray.Dataset:
        model = self._model
        outputs = selection.outputs(model, output)
        steps = selection.steps(model, year)
        values = _evaluated(self._for_samples(tuple(outputs), tuple(steps)), _columns(model, samples), on_invalid)
        values = values.reshape(len(outputs), len(steps), values.shape[1]).transpose(0, 2, 1)
        years = [model.table_years[t] for t in steps]
        if model.years and (year is None or np.iterable(year)):
            return _dataset(model, outputs, ["sample", "year"], values, years)
        return _dataset(model, outputs, ["sample"], values[..., 0], years[0])

    def costs_at(self, given: Any, samples: Any, output: Any, year: Any, on_invalid: str) -> xarray.Dataset:
        model = self._model
        amounts = _amounts(model, given)
        if np.iterable(year) and not isinstance(year, str):
            raise MclError(f"year: expected one year, but found {year!r:.80}. Ask for each period in turn.")
        outputs = selection.outputs(model, output)
        step = None if year is None else selection.steps(model, year)[0]
        evaluator = self._for_capacities(tuple(sorted(amounts)), tuple(outputs), step)
        values = _evaluated(evaluator, ({} if samples is None else _columns(model, samples)) | amounts, on_invalid)
        years = None if step is None else model.years[step]
        if samples is None and not any(amount.ndim for amount in amounts.values()):
            return _dataset(model, outputs, [], values[:, 0], years)
        return _dataset(model, outputs, ["sample"], values, years)
