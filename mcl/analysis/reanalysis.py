"""SALib on the samples in a results.nc, with no new evaluations."""

import itertools
import logging
import numbers
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import xarray

from mcl.arrays import Floats
from mcl.engine.design_rows import DesignRows
from mcl.engine.estimators import salib
from mcl.errors import MclError, suggestion
from mcl.kernels.instructions import SCRAMBLES, TILE

from . import given_data

_log = logging.getLogger("mcl")
_METHODS = ("sobol", *given_data.MEASURES)
_DEFAULT_SAMPLES, _FEWEST_SAMPLES = 65536, 512  # for the given-data methods
_CHUNK_VALUES = 2**22
_ROUNDING = 1e-13  # an output whose range is less than this part of its size is constant

Groups = Mapping[str, xarray.Dataset]


def _chosen(what: str, asked: Any, stored: list[Any], remedy: str = "") -> list[Any]:
    wanted = list(asked) if np.iterable(asked) and not isinstance(asked, str) else [asked]
    for item in wanted or [asked]:
        if not isinstance(item, str | numbers.Real) or item not in stored:
            hint = remedy or suggestion(str(item), stored)
            raise MclError(f"{what}: `{item}` is not in these results. {hint}")
    return [stored[stored.index(item)] for item in dict.fromkeys(wanted)]


def _years(groups: Groups, method: str, asked: Any) -> list[Any]:
    """[None] without a time axis."""
    group = groups["design" if method == "sobol" else "samples"]
    if "year" not in group.dims:
        return [None] if asked is None else _chosen("year", asked, [], "The study has no years. Leave it out.")
    stored = group["year"].values.tolist()
    if asked is None:
        return stored if method == "sobol" else stored[-1:]
    remedy = f"They run from {stored[0]} to {stored[-1]}."
    if method == "sobol":
        remedy = (
            f"The design is stored for {', '.join(map(str, stored))}. To store other years, list them in "
            "`run.ranked_years` and run again. sensitivity.csv already has every year's indices."
        )
    return _chosen("year", asked, stored, remedy)


def _chunks(variable: xarray.DataArray, count: int, year: int | None) -> Iterator[Floats]:
    """Whole rows are read, which is many times faster than picking one year out of each on disk."""
    step = max(1, _CHUNK_VALUES // (variable.size // variable.sizes["sample"] * TILE)) * TILE
    for first in range(0, count, step):
        part = variable.isel(sample=slice(first, min(first + step, count))).compute()
        yield (part if year is None else part.sel(year=year)).values.copy()


def _is_constant(groups: Groups, output: str, year: int | None, y: Floats) -> bool:
    """A run that ranked has measured the output's rounding errors, and so knows best."""
    if "sensitivity" in groups:
        indices = groups["sensitivity"]["ST"].sel(output=output)
        return bool((indices if year is None else indices.sel(year=year)).isnull().all())
    return bool(np.ptp(y) <= _ROUNDING * np.abs(y).max())


def _unranked(output: str, year: int | None, why: str) -> None:
    _log.warning("`%s` %s%s, so it is not ranked.", output, why, "" if year is None else f" in {year}")


def _sobol(groups: Groups, outputs: list[str], years: list[Any], count: int) -> xarray.Dataset:
    design = groups["design"]
    factors = groups["sensitivity"]["input"].values.tolist()
    size = len(factors)
    rows = DesignRows(size, "second_order" in groups)
    found = np.full((2, len(outputs), 2 * size + rows.pair_count, len(years)), np.nan)
    for (k, output), (t, year) in itertools.product(enumerate(outputs), enumerate(years)):
        is_output = output in groups["moments"]
        mean = groups["moments"][output].loc["mean"] if is_output else groups["targets"]["probability"].loc[output]
        centre = float(mean if year is None else mean.sel(year=year))
        if _is_constant(groups, output, year, np.empty(0)):
            _unranked(output, year, "is constant")
        elif answer := salib.from_design_alone(_chunks(design[output], count, year), centre, rows):
            found[:, k, :, t] = answer.value[0], answer.conf[0]
        else:
            _unranked(output, year, "varies too rarely for SALib (see sensitivity.csv)")
    first, total, pairs = np.split(found, [size, 2 * size], axis=2)
    axes = ("output", "input", "year")
    result = xarray.Dataset(coords={"output": outputs, "input": factors, "year": years})
    for name, (value, conf) in {"S1": first, "ST": total}.items():
        result[name], result[f"{name}_conf"] = (axes, value), (axes, conf)
    if rows.mirrored:
        square = np.full((2, len(outputs), size, size, len(years)), np.nan)
        i, j = rows.pairs
        square[:, :, i, j] = square[:, :, j, i] = pairs
        result.coords["other"] = factors
        result["S2"], result["S2_conf"] = ((("output", "input", "other", "year"), values) for values in square)
    return result


def _note_awkward_inputs(names: list[str], x: Floats, seed: int) -> None:
    """Found from the samples, since dropping some also makes inputs depend on each other."""
    if discrete := [name for name, column in zip(names, x.T, strict=True) if 2 * len(np.unique(column)) < len(x)]:
        _log.warning("Discrete inputs are understated a little by this method: %s.", ", ".join(discrete))
    order = np.array([given_data.ranks(column, [seed, 2, k]) for k, column in enumerate(x.T)])
    strong = np.abs(np.atleast_2d(np.corrcoef(order))) > 0.05 + 5 / len(x) ** 0.5
    if linked := [name for name, row in zip(names, strong, strict=True) if row.sum() > 1]:
        _log.warning("These inputs move together, so each one's figure includes the others': %s.", ", ".join(linked))


def _given_data(groups: Groups, method: str, outputs: list[str], years: list[Any], count: int) -> xarray.Dataset:
    samples = groups["samples"]
    seed = int(groups[""].attrs["seed"])
    names = samples["input"].values.tolist()
    measure, statistics = given_data.MEASURES[method]
    found = {name: np.full((len(outputs), len(names), len(years)), np.nan) for name in statistics}
    x = samples["inputs"].isel(sample=slice(count)).values
    for (k, output), (t, year) in itertools.product(enumerate(outputs), enumerate(years)):
        y = np.concatenate(list(_chunks(samples[output], count, year)))
        (valid,) = np.isfinite(y).nonzero()
        if np.bincount(valid % SCRAMBLES, minlength=SCRAMBLES).min() < _FEWEST_SAMPLES // SCRAMBLES:
            raise MclError(
                f"{method} needs {_FEWEST_SAMPLES} valid samples or more, and has {len(valid):,}. "
                "Ask for more samples, or raise `run.store`."
            )
        if k == t == 0:
            _note_awkward_inputs(names, x[valid[:8192]], seed)
        if _is_constant(groups, output, year, y := y[valid]) or not np.ptp(y):
            _unranked(output, year, "is constant")
            continue
        for j in range(len(names)):
            for name, value in measure(given_data.ranks(x[valid, j], [seed, 2, j]), y, valid % SCRAMBLES, seed).items():
                found[name][k, j, t] = value
    variables = {name: (("output", "input", "year"), values) for name, values in found.items()}
    return xarray.Dataset(variables, {"output": outputs, "input": names, "year": years})


def analyse(groups: Groups, method: str, output: Any, year: Any, samples: int | None) -> xarray.Dataset:
    if not isinstance(method, str) or method not in _METHODS:
        raise MclError(f"method: `{method}` is not a choice. Use {', '.join(_METHODS)}.")
    if not groups["samples"].sizes.get("input"):
        raise MclError("the study has no uncertain inputs, so there is nothing to rank. Give one a distribution.")
    if method == "sobol" and "design" not in groups:
        raise MclError("sobol needs the design, which this run left out. Run with --sensitivity, or use rbd-fast.")
    every = list(map(str, groups["sensitivity"]["output"].values if method == "sobol" else groups["bands"].data_vars))
    outputs = every if output is None else _chosen("output", output, every)
    years = _years(groups, method, year)
    stored = groups["design" if method == "sobol" else "samples"].sizes.get("sample", 0)
    facts = groups[""].attrs
    if not stored:
        raise MclError(f"this run stored no samples that {method} can use. Raise `run.store`, and run again.")
    count = min(stored, samples or (stored if method == "sobol" else _DEFAULT_SAMPLES))
    if count < (total := int(facts["base_samples"])) and count != samples:
        remedy = f"--samples {stored} uses all that are stored" if count < stored else "`run.store` held no more"
        _log.warning("Using the first %s of %s base samples: %s.", f"{count:,}", f"{total:,}", remedy)
    if method == "sobol":
        result = _sobol(groups, outputs, years, count)
    else:
        result = _given_data(groups, method, outputs, years, count)
    dropped = 0
    if facts["dropped_samples"]:
        first = groups["design" if method == "sobol" else "samples"][outputs[0]]
        dropped = sum(int(np.isnan(x.reshape(len(x), -1)[:, 0]).sum()) for x in _chunks(first, count, None))
    result.attrs = {"method": method, "base_samples": count, "dropped_samples": dropped}
    return result.isel(year=0, drop=True) if years == [None] else result
