"""A results.nc, open for reading: its groups, and the model that made them."""

from __future__ import annotations

import contextlib
import io
import json
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import h5py
import numpy as np

from mcl.errors import MclError
from mcl.model.build import build
from mcl.model.model import Model
from mcl.tables.summary import TableSummary

from . import provenance
from .variables import STORED_GROUPS

if TYPE_CHECKING:
    import xarray

ON_DISK = tuple(group.name for group in STORED_GROUPS)  # read as they are used; the other groups are in memory


class _SelfClosing(io.BufferedReader):
    """Closes without a warning once nothing reads from it, so `mcl.run(...).samples` needs no `with`."""

    def __del__(self) -> None:
        self.close()


def _refuse_study(path: Path) -> None:
    """`mcl run` takes a study, so it is easily given here too."""
    folder = Path("results", path.stem)
    has_run = (folder / provenance.RESULTS).is_file()
    if path.suffix.lower() in (".yaml", ".yml") and path.is_file():
        remedy = f"Give the folder that its run wrote: {folder}" if has_run else "Run it first, with mcl run."
        raise provenance.Unreadable(f"{path}: this is a study, not its results. {remedy}")
    if has_run and not path.exists():
        raise provenance.Unreadable(f"{path}: there are no finished results here. Did you mean {folder}?")


def _values(dataset: h5py.Dataset, rows: int | None = None) -> np.ndarray:
    is_text = h5py.check_string_dtype(dataset.dtype)
    return np.asarray((dataset.asstr() if is_text else dataset)[:rows])


class Opened:
    """`read` gives plain arrays. `groups` gives xarray's, which takes longer to import than a report to write."""

    def __init__(self, path: Path, model: Model | None = None) -> None:
        """`path` is a results folder, or a results.nc. A run that has just written it gives its `model` too."""
        self._given_path = provenance.results_file(path)
        self._absolute_path = self._given_path.absolute()
        _refuse_study(path)
        self.source = provenance.read(self.path).source  # says clearly if it is missing, damaged or too new
        # An open file keeps showing these results even after another run replaces them, and takes no lock.
        self._file = _SelfClosing(io.FileIO(self.path))
        self._model = model
        self._groups: dict[str, xarray.Dataset] = {}
        with h5py.File(self._file, "r") as file:
            self.attrs: dict[str, Any] = dict(file.attrs)
            self.stored_samples = len(file["samples"]["sample"])
            self._dropped = {name: int(group.attrs.get("dropped_samples", 0)) for name, group in file.items()}
            self._in_memory = {
                name: {variable: _values(dataset) for variable, dataset in group.items()}
                for name, group in file.items()
                if name not in (*ON_DISK, "files")
            }

    @property
    def path(self) -> Path:
        """The file as it was named, while that still leads to it. After a change of working folder, its whole path."""
        with contextlib.suppress(OSError):  # the working folder may have been deleted
            if self._given_path.absolute() == self._absolute_path:
                return self._given_path
        return self._absolute_path

    @cached_property
    def model(self) -> Model:
        """The run's own, or else one built again from the text inside the file."""
        return self._model or build(self.source)

    @property
    def groups(self) -> dict[str, xarray.Dataset]:
        self.load_groups()
        return self._groups

    def load_groups(self) -> None:
        """After this, the groups that are in memory outlast the file."""
        import xarray

        if not self._groups:
            groups = xarray.open_groups(self._file, engine="h5netcdf")
            self._groups = {name[1:]: x if name[1:] in ON_DISK else x.load() for name, x in groups.items()}

    def has(self, group: str) -> bool:
        return group in self._dropped

    def read(self, group: str, variable: str, rows: int | None = None) -> np.ndarray:
        """Return a variable or a coordinate, or only its first `rows`."""
        if group in self._in_memory:
            return self._in_memory[group][variable][:rows]
        self.check_open()
        with h5py.File(self._file, "r") as file:
            return _values(file[group][variable], rows)

    @property
    def levels(self) -> list[float]:
        """The levels of the quantiles in `bands`, rising."""
        return list(self.read("bands", "quantile").tolist())

    @property
    def warnings(self) -> list[str]:
        """All that the run warned of: the study's notices, its own, and the `cautions` about single outputs."""
        if "warnings" in self.attrs:
            return list(json.loads(self.attrs["warnings"]))
        return [*self.model.notices, *json.loads(self.attrs.get("cautions", "{}")).values()]  # 1.0 kept only these

    @property
    def tables(self) -> list[TableSummary]:
        """What the run read from the files that its study names."""
        if "tables" in self.attrs:
            return [TableSummary(**fields) for fields in json.loads(self.attrs["tables"])]
        return self.model.tables  # 1.0 kept only the files

    def dropped(self, group: str) -> int:
        """How many invalid samples a group leaves out. The ranking can lose more than the bands do."""
        return self._dropped.get(group, 0)

    def check_open(self) -> None:
        if self._file.closed:
            raise MclError(f"{self.path}: these results are closed. Open them again with mcl.open_results.")

    def close(self) -> None:
        for group in self._groups.values():
            group.close()
        self._file.close()
