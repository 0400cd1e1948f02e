"""Stored results, as xarray objects."""

from __future__ import annotations

import io
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import limits
from ..errors import MclError
from ..model.build import build
from ..model.model import Model
from ..results import provenance
from ..runs import options
from .paths import StrPath, checked_path

if TYPE_CHECKING:
    import xarray

_ON_DISK = ("samples", "design")


class _Group:
    """An attribute of `Results` that is one group of results.nc."""

    def __init__(self, meaning: str, needs: str = "") -> None:
        self.__doc__, self._needs = meaning, needs

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, results: Results | None, owner: type) -> xarray.Dataset:
        if results is None:
            return self  # type: ignore[return-value]
        if self._name in _ON_DISK:
            results._check_open()
        if self._name not in results._groups:
            raise MclError(f"{results.path}: this run has no `{self._name}`. It needs {self._needs}.")
        return results._groups[self._name]


class _SelfClosing(io.BufferedReader):
    """Closes without a warning once nothing reads from it, so `mcl.run(...).samples` needs no `with`."""

    def __del__(self) -> None:
        self.close()


class Results:
    """The groups of a results.nc as xarray Datasets. Get one from `mcl.run` or `mcl.open_results`.

    `samples` and `design` are read from disk as they are used. The rest is in memory.
    """

    bands = _Group("Each output over `quantile` and `year`.")
    moments = _Group("Each output over `statistic` (mean, sd) and `year`.")
    standard_errors = _Group("Each output over `statistic` (mean, p05 … p95) and `year`.")
    targets = _Group("`probability` over `target` and `year`.")
    sensitivity = _Group("S1, ST and their `_conf` over `output`, `input`, `year`.", "uncertain inputs and sensitivity")
    second_order = _Group("S2 and S2_conf over `output`, `input`, `other` and `year`.", "second_order=True")
    samples = _Group("`inputs` over `sample` and `input`, and each output over `sample` and `year`.")
    design = _Group("Each output over `sample`, `row` and the ranked years.", "uncertain inputs and sensitivity")

    def __init__(self, path: Path) -> None:
        import xarray

        self._source = provenance.read(path).source  # says clearly if it is missing, damaged or too new
        # An open file keeps showing these results even after another run replaces them, and takes no lock.
        self.path, self._file = path, _SelfClosing(io.FileIO(path))
        groups = xarray.open_groups(self._file, engine="h5netcdf")
        self._groups = {name[1:]: x if name[1:] in _ON_DISK else x.load() for name, x in groups.items()}
        self.attrs: dict[str, Any] = dict(self._groups[""].attrs)

    def analyze(
        self,
        method: str = "sobol",
        *,
        output: str | Sequence[str] | None = None,
        year: int | Sequence[int] | None = None,
        samples: int | None = None,
    ) -> xarray.Dataset:
        """Run SALib's "sobol", "pawn", "delta" or "rbd-fast" on the stored samples, as `mcl analyze` does.

        The answer is over `output`, `input` and `year`, and is NaN where an output is constant.
        """
        from ..results import reanalysis

        self._check_open()
        count = None if samples is None else options.whole_number("samples", samples, 128, limits.SAMPLES)
        return reanalysis.analyse(self._groups, method, output, year, count)

    @cached_property
    def _model(self) -> Model:
        """The study that made them, built again from the text inside the file."""
        return build(self._source)

    def _check_open(self) -> None:
        if self._file.closed:
            raise MclError(f"{self.path}: these results are closed. Open them again with mcl.open_results.")

    def close(self) -> None:
        for group in self._groups.values():
            group.close()
        self._file.close()

    def __reduce__(self) -> tuple[Any, ...]:
        """So that a process pool can return results: the copy opens the file again."""
        return Results, (self.path.absolute(),)

    def __enter__(self) -> Results:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<mcl.Results {self.attrs['title']!r}: {self.attrs['base_samples']:,} base samples, in {self.path}>"


def open_results(path: StrPath) -> Results:
    """Open a results folder, or a results.nc."""
    return Results(provenance.results_file(Path(checked_path("path", path))))
