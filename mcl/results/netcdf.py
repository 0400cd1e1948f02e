"""The layout of results.nc: netCDF-4 on HDF5.

Stored samples are contiguous datasets, which a run fills with plain writes at known offsets. Everything
else, the *frame*, is composed in memory and written once, at the end. So the HDF5 library never has a
half-written file open, and no crash can damage its metadata.
"""

import io
import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from functools import cache
from importlib import metadata
from typing import Any

import h5py
import numpy as np

from mcl._version import VERSION
from mcl.engine import series
from mcl.engine.estimators import tails
from mcl.engine.estimators.summary import Summary
from mcl.engine.options import Options
from mcl.model.model import Model

from . import variables
from .provenance import FORMAT_VERSION

_NO_COORDINATE = "This is a netCDF dimension but not a netCDF variable."
_TIME_WORDS = ("days", "hours", "minutes", "seconds", "milliseconds", "microseconds", "nanoseconds")
_HOW_TO_OPEN = (
    "The results are in this file's groups. Open them all with xarray.open_datatree(path) or mcl.open_results(path), "
    'or one with xarray.open_dataset(path, group="bands").'
)


class SparseFile(io.RawIOBase):
    """A file in memory that keeps only what is written, and so has no room for the samples."""

    def __init__(self) -> None:
        self.writes: list[tuple[int, bytes]] = []
        self.offsets: dict[str, list[int]] = {}  # of each stored variable, in the order of `Plan.groups`
        self.size = 0
        self._position = 0

    def seek(self, offset: int, whence: int = 0) -> int:
        self._position = offset + (0, self._position, self.size)[whence]
        return self._position

    def truncate(self, size: int | None = None) -> int:
        self.size = self._position if size is None else size
        return self.size

    def write(self, data: Any) -> int:
        written = bytes(data)
        self.writes.append((self._position, written))
        self._position += len(written)
        self.size = max(self.size, self._position)
        return len(written)

    def readinto(self, buffer: Any) -> int:
        buffer[:] = self.overlay(self._position, bytes(len(buffer)))
        self.seek(len(buffer), 1)
        return len(buffer)

    def overlay(self, start: int, background: bytes) -> bytes:
        """The background, with whatever has been written over that stretch."""
        result = bytearray(background)
        for offset, data in self.writes:
            low, high = max(offset, start), min(offset + len(data), start + len(result))
            if low < high:
                result[low - start : high - start] = data[low - offset : high - offset]
        return bytes(result)


def _set_unit(dataset: h5py.Dataset, unit: str) -> None:
    """xarray would read `units: days` as a time span, and fail on `years since 2020`."""
    if unit:
        dataset.attrs["unit" if unit in _TIME_WORDS or "since" in unit else "units"] = unit


def _axis_name(model: Model) -> str | None:
    """The name of an axis other than time, if nothing else in the file has it."""
    taken = {"sample", "row", "inputs", *series.written_names(model)}
    for group in variables.GROUPS:
        for variable in group.variables:
            taken |= {variable.name, *(dimension.name for dimension in variable.dimensions)}
    name = model.axis.name
    return None if name in taken or "/" in name or len(name.split()) != 1 else name


class _Group:
    def __init__(self, file: h5py.File, name: str, model: Model, coordinates: Mapping[str, Any]) -> None:
        """A coordinate given as a number is a dimension of that length with no labels.

        A study with no axis has no dimension `year`.
        """
        self.group = file.create_group(name, track_order=True)
        self._axis_name = None
        for key, labels in coordinates.items():
            if isinstance(labels, int):
                scale = self.group.create_dataset(key, (labels,), "f4", track_order=True)
                scale.make_scale(f"{_NO_COORDINATE}{labels:10}")
            elif key != "year" or model.years:
                kind = h5py.string_dtype() if all(isinstance(x, str) for x in labels) else None
                self.group.create_dataset(key, data=np.array(labels, kind), track_order=True).make_scale(key)
        if "year" in self.group and not model.axis.is_time:
            self.group["year"].attrs["long_name"] = model.axis.label
            if axis_name := _axis_name(model):
                self.add(axis_name, ["year"], np.array(coordinates["year"]), model.axis.unit)
                self._axis_name = axis_name

    def add(
        self, name: str, dimensions: Sequence[str], values: np.ndarray | None = None, unit: str = ""
    ) -> h5py.Dataset:
        """Add a variable. Without `values`, reserve room for them."""
        scales = [self.group[key] for key in dimensions if key in self.group]
        shape = tuple(len(scale) for scale in scales)
        early = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
        early.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
        kind = "<f8" if values is None else values.dtype
        dataset = self.group.create_dataset(name, shape, kind, dcpl=early, fill_time="never", track_order=True)
        if values is not None:
            dataset[...] = values.reshape(shape)
        for axis, scale in enumerate(scales):
            dataset.dims[axis].attach_scale(scale)
        _set_unit(dataset, unit)
        if self._axis_name and "year" in dimensions:
            dataset.attrs["coordinates"] = self._axis_name
        return dataset

    def reserve(self, name: str, dimensions: Sequence[str], unit: str = "") -> int:
        """Returns the offset of the room."""
        return int(self.add(name, dimensions, unit=unit).id.get_offset() or 0)


def _reserve_samples(file: h5py.File, model: Model, options: Options, counts: dict[str, int]) -> dict[str, list[int]]:
    offsets: dict[str, list[int]] = {"samples": [], "design": []}
    coordinates = {"sample": counts["samples"], "input": list(model.inputs), "year": model.years}
    samples = _Group(file, "samples", model, coordinates)
    offsets["samples"].append(samples.reserve("inputs", ["sample", "input"]))
    for name, output in sorted(model.outputs.items()):
        offsets["samples"].append(samples.reserve(name, ["sample", "year"], output.unit))
    if options.ranked_steps:
        rows = options.design_rows(len(model.factors)).labels
        years = [model.table_years[step] for step in options.ranked_steps]
        design = _Group(file, "design", model, {"sample": counts["design"], "row": rows, "year": years})
        for name, quantity in series.quantities(model).items():
            unit = quantity.unit if name in model.outputs else ""
            offsets["design"].append(design.reserve(name, ["sample", "row", "year"], unit))
    return offsets


def _add_group(file: h5py.File, listed: variables.Group, summary: Summary) -> None:
    model = summary.model
    dimensions = [x for variable in listed.variables for x in variable.dimensions if x is not variables.OUTPUT]
    group = _Group(file, listed.name, model, {x.name: x.labels(summary) for x in dimensions})
    group.group.attrs.update(listed.attributes(summary))
    for variable in listed.variables:
        names = [dimension.name for dimension in variable.dimensions]
        values = variable.values(summary)
        if variable.name == variables.EACH_OUTPUT:
            for (name, output), own in zip(model.outputs.items(), values, strict=True):
                group.add(name, names[1:], own, output.unit)
        else:
            group.add(variable.name, names, values).attrs["description"] = variable.meaning


def _add_files(file: h5py.File, model: Model) -> None:
    """The tables that the study names, end to end."""
    if files := model.source.files:
        data = np.frombuffer(b"".join(files.values()), np.uint8)
        group = _Group(file, "files", model, {"byte": len(data)})
        group.add("content", ["byte"], data)
        group.group.attrs["sizes"] = json.dumps({name: len(content) for name, content in files.items()})


@cache
def _versions() -> str:
    libraries = {name: metadata.version(name) for name in ("numba", "numpy", "scipy", "SALib", "dask", "h5py")}
    return json.dumps({"mcl": VERSION, **libraries})


def _attributes(summary: Summary, warnings: Sequence[str]) -> dict[str, object]:
    model = summary.model
    cautions = tails.cautions(summary)
    return {
        "how_to_open": _HOW_TO_OPEN,
        "format_version": FORMAT_VERSION,
        "title": model.title,
        "study": model.source.text,
        "study_name": model.source.stem,
        "scenario": model.source.scenario or "",
        "settings": json.dumps(model.source.settings),
        "fingerprint": model.fingerprint,
        "seed": summary.options.seed,
        "store": summary.options.store,
        "base_samples": summary.samples,
        "dropped_samples": summary.dropped.in_design,
        "evaluations": summary.evaluations,
        "cautions": json.dumps(cautions),
        "warnings": json.dumps([*warnings, *cautions.values()]),
        "tables": json.dumps([asdict(table) for table in model.tables]),
        "versions": _versions(),
    }


def offsets(model: Model, options: Options, counts: dict[str, int]) -> dict[str, list[int]]:
    """Where each stored variable will lie, for these numbers of samples in the groups `samples` and `design`."""
    with h5py.File(SparseFile(), "w", track_order=True) as file:
        return _reserve_samples(file, model, options, counts)


def frame(summary: Summary, counts: dict[str, int], warnings: Sequence[str]) -> SparseFile:
    """The samples' room is reserved first, so that it lies where `offsets` said."""
    memory = SparseFile()
    with h5py.File(memory, "w", track_order=True) as file:
        memory.offsets = _reserve_samples(file, summary.model, summary.options, counts)
        for group in variables.GROUPS:
            if group.is_present(summary):
                _add_group(file, group, summary)
        _add_files(file, summary.model)
        file.attrs.update(_attributes(summary, warnings))
        for listed in variables.EVERY_GROUP:
            if summary.dropped.in_design and listed.name in file:
                file[listed.name].attrs["dropped_samples"] = variables.dropped(summary, listed)
    return memory
