"""A results.nc, open for reading: its groups, and the model that made them."""

import io
import json
from functools import cached_property
from pathlib import Path
from typing import Any

import xarray

from mcl.errors import MclError
from mcl.model.build import build
from mcl.model.model import Model

from . import provenance

ON_DISK = ("samples", "design")  # read as they are used; the other groups are in memory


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


class Opened:
    def __init__(self, path: Path) -> None:
        """`path` is a results folder, or a results.nc."""
        self.path = provenance.results_file(path)
        _refuse_study(path)
        self.source = provenance.read(self.path).source  # says clearly if it is missing, damaged or too new
        # An open file keeps showing these results even after another run replaces them, and takes no lock.
        self._file = _SelfClosing(io.FileIO(self.path))
        groups = xarray.open_groups(self._file, engine="h5netcdf")
        self.groups = {name[1:]: x if name[1:] in ON_DISK else x.load() for name, x in groups.items()}
        self.attrs: dict[str, Any] = dict(self.groups[""].attrs)

    @cached_property
    def model(self) -> Model:
        """Built again from the text inside the file."""
        return build(self.source)

    @property
    def levels(self) -> list[float]:
        """Of the quantiles in `bands`, rising."""
        return list(self.groups["bands"]["quantile"].values.tolist())

    @property
    def warnings(self) -> list[str]:
        """All that the run warned of: the study's notices, its own, and the `cautions` about single outputs."""
        if "warnings" in self.attrs:
            return list(json.loads(self.attrs["warnings"]))
        return [*self.model.notices, *json.loads(self.attrs.get("cautions", "{}")).values()]  # 1.0 kept only these

    def dropped(self, group: str) -> int:
        """How many invalid samples a group leaves out. The ranking can lose more than the bands do."""
        return int(self.groups[group].attrs.get("dropped_samples", 0))

    def check_open(self) -> None:
        if self._file.closed:
            raise MclError(f"{self.path}: these results are closed. Open them again with mcl.open_results.")

    def close(self) -> None:
        for group in self.groups.values():
            group.close()
        self._file.close()
