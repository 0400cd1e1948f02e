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

    `samples` and `design` are read from disk as they are used, until `close` or the end of a `with` block.

    Attributes
    ----------
    attrs : dict
        How the results were made: the `title`, `base_samples`, `seed`, `versions` and so on.

    Examples
    --------
    >>> with mcl.run("battery", samples=1024, report=False) as results:
    ...     print(results.attrs["base_samples"], results.samples["battery"].dims)
    1024 ('sample', 'year')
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
        self.attrs = self._opened.attrs
        _UNCLOSED.add(self)
        atexit.unregister(_close_all)  # so that it runs once, and before h5py's own handlers
        atexit.register(_close_all)

    @property
    def path(self) -> Path:
        """The results.nc. It stays right if the working folder changes."""
        return self._opened.path

    def analyze(
        self,
        method: str = "sobol",
        *,
        output: str | Sequence[str] | None = None,
        year: float | Sequence[float] | None = None,
        samples: int | None = None,
    ) -> xarray.Dataset:
        """Run one of SALib's methods on the stored samples, as `mcl analyze` does.

        Parameters
        ----------
        method : {"sobol", "pawn", "delta", "rbd-fast"}, default "sobol"
            The method. All but "sobol" also work on a run without a ranking.
        output : str or list of str, optional
            The default is every output.
        year : number or list of numbers, optional
            The default is the ranked years for "sobol", and otherwise the last year.
        samples : int, optional
            Use only this many of the stored samples, from the first.

        Returns
        -------
        xarray.Dataset
            The method's indices over `output`, `input` and `year`. They are NaN where an output is constant.

        Examples
        --------
        >>> results = mcl.run("battery", samples=1024, report=False)
        >>> results.analyze("sobol", year=2050)["ST"].squeeze().idxmax().item()
        'battery.market.growth'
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
        year: float | Sequence[float] | None = None,
        percentile: float | Sequence[float] | None = None,
        rename: Mapping[str, str] | None = None,
        region: str | None = None,
        count: int | None = None,
        market: str | None = None,
        between: tuple[float, float] | None = None,
        force: bool = False,
    ) -> list[Path]:
        """Write the results for a spreadsheet, a paper or another model, as `mcl export` does.

        Parameters
        ----------
        to : {"xlsx", "markdown", "latex", "iamc", "pypsa", "segments", "paths"}
            The format. An argument that it would ignore is refused.
        out : path, optional
            A folder, or a name for the one file. The default is `exports`, beside the results.
        output : str or list of str, optional
            The default is every output.
        year : number or list of numbers, optional
            Export only these years.
        percentile : float or list of float, optional
            From 1 to 99. "pypsa" and "segments" take one.
        rename : dict, optional
            What the export calls some outputs. For "pypsa", a name may be "TECHNOLOGY:PARAMETER".
        region : str, optional
            For "iamc". The default is "World".
        count : int, optional
            How many segments or paths, up to 100. The default is 5.
        market : str, optional
            For "segments", the market whose capacity they follow. The default is each technology's own.
        between : tuple of float, optional
            For "segments", the first and last capacity that they cover.
        force : bool, default False
            Replace a file that was edited, or that no export wrote.

        Returns
        -------
        list of pathlib.Path
            The files that were written.

        Examples
        --------
        >>> results = mcl.run("battery", samples=1024, report=False)
        >>> [path.name for path in results.export("iamc", percentile=[10, 90])]
        ['iamc.csv']
        """
        chosen = {"output": output, "year": year, "percentile": percentile, "rename": rename, "region": region}
        return exports.export(self._opened, to, out, force, **chosen, count=count, market=market, between=between)

    def close(self) -> None:
        """Close the file. All but `samples` and `design` can still be read.

        Examples
        --------
        >>> results = mcl.run("battery", samples=1024, report=False)
        >>> results.close()
        >>> "battery" in results.bands
        True
        """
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
    """Open the results of a finished run.

    Parameters
    ----------
    path : path
        A results folder, or a results.nc.

    Returns
    -------
    Results
        The results, open for reading. They stay whole even if another run replaces the file.

    Examples
    --------
    >>> mcl.run("battery", samples=1024, out="first", report=False).close()
    >>> print(mcl.open_results("first").attrs["base_samples"])
    1024
    """
    return Results(Path(checked_path("path", path)))
