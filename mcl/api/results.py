"""Stored results, as xarray objects."""

from __future__ import annotations

import atexit
import gc
import weakref
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mcl import limits
from mcl.errors import MclError
from mcl.results import variables
from mcl.runs import options

from . import exports
from .paths import StrPath, checked_path

if TYPE_CHECKING:
    import xarray


_UNCLOSED: weakref.WeakSet[Results] = weakref.WeakSet()


def _close_all() -> None:
    """Left to Python's own shutdown, an open file outlives h5py, and closing it prints a traceback."""
    for results in list(_UNCLOSED):
        results.close()
    gc.collect()


class _Group:
    """An attribute of `Results` that is one group of results.nc."""

    def __set_name__(self, owner: type, name: str) -> None:
        listed = variables.group_named(name)
        self._name = name
        self._needs = listed.needs
        self.__doc__ = f"Holds {variables.describe(listed)}."

    def __get__(self, results: Results | None, owner: type) -> xarray.Dataset:
        if results is None:
            return self  # type: ignore[return-value]
        from mcl.results.opened import ON_DISK

        if self._name in ON_DISK:
            results._opened.check_open()
        if self._name not in results._opened.groups:
            raise MclError(f"{results.path}: this run has no `{self._name}`. It needs {self._needs}.")
        return results._opened.groups[self._name]


class Results:
    """The groups of a results.nc as xarray Datasets. Get one from `mcl.run` or `mcl.open_results`.

    `samples` and `design` are read from disk as they are used. The rest is in memory.
    """

    bands = _Group()
    moments = _Group()
    standard_errors = _Group()
    targets = _Group()
    target_errors = _Group()
    sensitivity = _Group()
    second_order = _Group()
    samples = _Group()
    design = _Group()

    def __init__(self, path: Path) -> None:
        from mcl.results.opened import Opened

        self._opened = Opened(path)
        self._opened.load_groups()
        self.path, self.attrs = self._opened.path, self._opened.attrs
        _UNCLOSED.add(self)
        atexit.unregister(_close_all)  # so that it runs once, and before h5py's own handlers
        atexit.register(_close_all)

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
        from mcl.analysis import reanalysis

        self._opened.check_open()
        count = None if samples is None else options.whole_number("samples", samples, 128, limits.SAMPLES)
        return reanalysis.analyse(self._opened.groups, method, output, year, count)

    def export(
        self,
        to: str,
        *,
        out: StrPath | None = None,
        output: str | Sequence[str] | None = None,
        year: int | Sequence[int] | None = None,
        percentile: float | Sequence[float] | None = None,
        rename: Mapping[str, str] | None = None,
        region: str | None = None,
        count: int | None = None,
        market: str | None = None,
        between: tuple[float, float] | None = None,
        force: bool = False,
    ) -> list[Path]:
        """Write "xlsx", "markdown", "latex", "iamc", "pypsa", "segments" or "paths", as `mcl export` does.

        Returns the files. They go into `exports` beside the results, unless `out` names a folder or a file.
        """
        chosen = {"output": output, "year": year, "percentile": percentile, "rename": rename, "region": region}
        return exports.export(self._opened, to, out, force, **chosen, count=count, market=market, between=between)

    def close(self) -> None:
        self._opened.close()

    def __reduce__(self) -> tuple[Any, ...]:
        """So that a process pool can return results: the copy opens the file again."""
        return Results, (self.path.absolute(),)

    def __enter__(self) -> Results:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _repr_html_(self) -> str:
        from mcl.report.exports import notebook

        return notebook.of_results(self._opened)

    def __repr__(self) -> str:
        return f"<mcl.Results {self.attrs['title']!r}: {self.attrs['base_samples']:,} base samples, in {self.path}>"


def open_results(path: StrPath) -> Results:
    """Open a results folder, or a results.nc."""
    return Results(Path(checked_path("path", path)))
