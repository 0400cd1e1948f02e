"""The layout of results.nc: netCDF-4 on HDF5.

Stored samples are contiguous datasets, which a run fills with plain writes at known offsets. Everything
else, the *frame*, is composed in memory and written once, at the end. So the HDF5 library never has a
half-written file open, and no crash can damage its metadata.
"""

import io
import json
from dataclasses import dataclass
from importlib import metadata
from typing import Any

import h5py
import numpy as np

from mcl._version import VERSION
from mcl.engine.estimators import tails
from mcl.engine.estimators.summary import INDEX_COLUMNS, PERCENTILES, Summary
from mcl.engine.histograms import LEVELS
from mcl.model.model import Model

from .provenance import FORMAT_VERSION

_NO_COORDINATE = "This is a netCDF dimension but not a netCDF variable."
_TIME_WORDS = ("days", "hours", "minutes", "seconds", "milliseconds", "microseconds", "nanoseconds")


@dataclass(frozen=True)
class Contents:
    """What decides where stored samples lie."""

    model: Model
    counts: dict[str, int]  # of samples, in the groups `samples` and `design`
    ranked_steps: list[int]
    second_order: bool


class Frame(io.RawIOBase):
    """A file in memory that keeps only what is written, and so has no room for the samples."""

    def __init__(self) -> None:
        self.writes: list[tuple[int, bytes]] = []
        self.offsets: dict[str, list[int]] = {}  # of each stored variable, in the order of `Plan.groups`
        self.size = self._position = 0

    def seek(self, offset: int, whence: int = 0) -> int:
        self._position = offset + (0, self._position, self.size)[whence]
        return self._position

    def truncate(self, size: int | None = None) -> int:
        self.size = self._position if size is None else size
        return self.size

    def write(self, data: Any) -> int:
        self.writes.append((self._position, written := bytes(data)))
        self.size = max(self.size, self.seek(len(written), 1))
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


class _Group:
    def __init__(self, file: h5py.File, name: str, years: list[int], **coordinates: Any) -> None:
        """A coordinate given as a number is a dimension of that length with no labels."""
        self.group, self.has_years = file.create_group(name, track_order=True), bool(years)
        for key, labels in (coordinates | ({"year": years} if years else {})).items():
            if isinstance(labels, int):
                scale = self.group.create_dataset(key, (labels,), "f4", track_order=True)
                scale.make_scale(f"{_NO_COORDINATE}{labels:10}")
            else:
                kind = h5py.string_dtype() if all(isinstance(x, str) for x in labels) else None
                self.group.create_dataset(key, data=np.array(labels, kind), track_order=True).make_scale(key)

    def add(self, name: str, dimensions: str, values: np.ndarray | None = None, unit: str = "") -> int:
        """Without `values`, reserve room for them. Returns their offset."""
        scales = [self.group[key] for key in dimensions.split() if key != "year" or self.has_years]
        shape, early = tuple(len(scale) for scale in scales), h5py.h5p.create(h5py.h5p.DATASET_CREATE)
        early.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
        kind = "<f8" if values is None else values.dtype
        dataset = self.group.create_dataset(name, shape, kind, dcpl=early, fill_time="never", track_order=True)
        if values is not None:
            dataset[...] = values.reshape(shape)
        for axis, scale in enumerate(scales):
            dataset.dims[axis].attach_scale(scale)
        if unit:  # xarray would read `units: days` as a time span, and fail on `years since 2020`
            dataset.attrs["unit" if unit in _TIME_WORDS or "since" in unit else "units"] = unit
        return int(dataset.id.get_offset() or 0)


def _reserve_samples(file: h5py.File, contents: Contents) -> dict[str, list[int]]:
    model, outputs = contents.model, sorted(contents.model.outputs.items())
    samples = _Group(file, "samples", model.years, sample=contents.counts["samples"], input=list(model.inputs))
    offsets = {"samples": [samples.add("inputs", "sample input")], "design": []}
    offsets["samples"] += [samples.add(name, "sample year", unit=output.unit) for name, output in outputs]
    if contents.ranked_steps:
        mixed = [
            f"{kind}_{j + 1}" for kind in ("AB", "BA")[: 1 + contents.second_order] for j in range(len(model.factors))
        ]
        years = [model.years[t] for t in contents.ranked_steps if model.years]
        design = _Group(file, "design", years, sample=contents.counts["design"], row=["A", *mixed, "B"])
        offsets["design"] = [design.add(name, "sample row year", unit=output.unit) for name, output in outputs]
    return offsets


def _add_statistics(file: h5py.File, model: Model, summary: Summary) -> None:
    years, names, factors = model.years, list(model.outputs), list(model.factors)
    for title, dimension, labels, values in (
        ("bands", "quantile", LEVELS, summary.quantiles),
        ("moments", "statistic", ["mean", "sd"], np.stack([summary.mean, summary.sd], axis=-1)),
        ("standard_errors", "statistic", ["mean", *PERCENTILES], summary.errors),
    ):
        group = _Group(file, title, years, **{dimension: labels})
        for (name, output), table in zip(model.outputs.items(), values, strict=True):
            group.add(name, f"{dimension} year", table.T, output.unit)
    _Group(file, "targets", years, target=list(model.targets)).add("probability", "target year", summary.reached)
    if not summary.ranked_steps:
        return
    group = _Group(file, "sensitivity", years, output=names, input=factors)
    group.group.attrs["members"] = json.dumps(
        {k: [x for x in v if x in model.inputs] for k, v in model.factors.items()}
    )
    for name, values in zip(INDEX_COLUMNS, summary.sensitivity.transpose(3, 0, 2, 1), strict=True):
        group.add(name, "output input year", values)
    group.add("by_salib", "output year", summary.by_salib.astype(np.int8))
    if summary.second_order is not None:
        ranked = [years[t] for t in summary.ranked_steps if years]
        group = _Group(file, "second_order", ranked, output=names, input=factors, other=factors)
        square = np.full((2, len(names), len(factors), len(factors), len(summary.ranked_steps)), np.nan)
        j, k = np.triu_indices(len(factors), 1)
        square[:, :, j, k] = square[:, :, k, j] = summary.second_order.transpose(3, 0, 2, 1)
        for name, values in zip(("S2", "S2_conf"), square, strict=True):
            group.add(name, "output input other year", values)


def _add_files(file: h5py.File, files: dict[str, bytes]) -> None:
    """The tables that the study names, end to end."""
    if files:
        data = np.frombuffer(b"".join(files.values()), np.uint8)
        group = _Group(file, "files", [], byte=len(data))
        group.add("content", "byte", data)
        group.group.attrs["sizes"] = json.dumps({name: len(content) for name, content in files.items()})


def frame(contents: Contents, summary: Summary | None = None, seed: int = 0, store: int = 0) -> Frame:
    """The samples' room is reserved first, so its offsets are the same with or without the summary."""
    memory, model = Frame(), contents.model
    with h5py.File(memory, "w", track_order=True) as file:
        memory.offsets = _reserve_samples(file, contents)
        if summary:
            _add_statistics(file, model, summary)
            _add_files(file, model.source.files)
            libraries = {name: metadata.version(name) for name in ("numba", "numpy", "scipy", "SALib", "dask", "h5py")}
            file.attrs.update(
                format_version=FORMAT_VERSION,
                title=model.title,
                study=model.source.text,
                study_name=model.source.stem,
                scenario=model.source.scenario or "",
                settings=json.dumps(model.source.settings),
                fingerprint=model.fingerprint,
                seed=seed,
                store=store,
                base_samples=summary.samples,
                dropped_samples=summary.dropped,
                evaluations=summary.samples * summary.rows,
                cautions=json.dumps(tails.cautions(model, summary)),
                versions=json.dumps({"mcl": VERSION, **libraries}),
            )
            for group in file.values() if not model.axis.is_time else []:
                if "year" in group:
                    group["year"].attrs["long_name"] = model.axis.label
            for group in file.values() if summary.dropped else []:
                group.attrs["dropped_samples"] = summary.dropped
    return memory
