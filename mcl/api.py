"""The Python API. `mcl/__init__.py` lists the public names."""

from __future__ import annotations

import contextlib
import io
import json
import logging
import math
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING, Any

from . import limits
from .errors import MclError, Place
from .model import diagnosis, salib_problems
from .model.build import build
from .model.model import Model
from .results import provenance
from .runs import batch, options, origin
from .study import scalars
from .study.document import Entry

if TYPE_CHECKING:
    import xarray

StrPath = str | os.PathLike[str]
_ON_DISK = ("samples", "design")


class Study:
    """A checked study. Get one from `mcl.load`."""

    def __init__(self, model: Model) -> None:
        self._model = model

    @property
    def name(self) -> str:
        return self._model.title

    @property
    def years(self) -> list[int]:
        """Empty if there is no time axis."""
        return list(self._model.years)

    @property
    def inputs(self) -> list[str]:
        """The uncertain inputs, named by their places."""
        return list(self._model.inputs)

    @property
    def outputs(self) -> list[str]:
        return list(self._model.outputs)

    @property
    def scenarios(self) -> list[str]:
        return list(self._model.scenarios)

    def base_case(self) -> xarray.Dataset:
        """Each output over `year`, with every input at its base value."""
        import xarray

        model, variables = self._model, {}
        for name, values in diagnosis.base_case(model).items():
            attributes = {"units": unit} if (unit := model.outputs[name].unit) else {}
            variables[name] = ("year", values, attributes) if model.years else ((), values[0], attributes)
        return xarray.Dataset(variables, {"year": model.years} if model.years else {})

    def __repr__(self) -> str:
        return f"<mcl.Study {self.name!r}: {len(self.inputs)} uncertain inputs, outputs {self.outputs}>"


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

        provenance.read(path)  # says clearly if it is missing, damaged or too new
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
        from .results import reanalysis

        self._check_open()
        count = None if samples is None else options.whole_number("samples", samples, 128, limits.SAMPLES)
        return reanalysis.analyse(self._groups, method, output, year, count)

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


def _path(name: str, value: object) -> StrPath:
    if not isinstance(value, str | os.PathLike) or any(x in str(value) for x in "\0\n"):
        raise MclError(f"{name}: expected a path, as text or a Path, but found {value!r:.80}.")
    return value


def _settings(values: Mapping[str, object]) -> dict[str, str]:
    """As YAML text, which is what --set takes."""
    if not isinstance(values, Mapping) or not all(isinstance(name, str) for name in values):
        raise MclError('set: expected names and their values, such as {"pem.cost": 900}.')
    found = {}
    for name, value in values.items():
        try:
            text = json.dumps(value, default=lambda x: x.tolist(), ensure_ascii=False, allow_nan=False)
        except (AttributeError, TypeError, ValueError):
            raise MclError(f"set: {name}: {value!r:.80} is not a finite number, text, list or dict.") from None
        found[name] = value if isinstance(value, str) else text
    return found


def load(study: StrPath, *, scenario: str | None = None, set: Mapping[str, object] | None = None) -> Study:
    """Read a study file, a bundled study by name, or the study inside a results.nc.

    `set` replaces values by the names of their places, as `--set` does: `{"pem.cost": 900}`.
    """
    if not isinstance(scenario, str | None):
        raise MclError(f"scenario: expected one name, but found {scenario!r:.80}.")
    model = build(origin.locate(_path("study", study), scenario, _settings({} if set is None else set)))
    for notice in model.notices:
        logging.getLogger("mcl").warning("%s", notice)
    return Study(model)


def run(
    study: Study | StrPath,
    *,
    samples: int | None = None,
    seed: int | None = None,
    out: StrPath | None = None,
    force: bool = False,
    sensitivity: bool | None = None,
    second_order: bool | None = None,
    on_invalid: str = "stop",
    precision: float | None = None,
    time: float | str | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    progress: bool = False,
) -> Results:
    """Run a study, or carry on with it, as `mcl run` does. What is None comes from the study's `run`.

    `time` is in seconds, or text such as "8h". `scheduler` is a dask Client, cluster or address.
    """
    deadline = math.inf if time is None else monotonic() + scalars.duration(Entry(str(time), Place("time")))
    from .runs import driver, schedulers
    from .runs import progress as displays

    model = (study if isinstance(study, Study) else load(study))._model
    for name, flag in {"force": force, "sensitivity": sensitivity, "second_order": second_order}.items():
        if flag not in (None, True, False):  # force="no" would replace results
            raise MclError(f"{name}: expected True or False, but found {flag!r:.80}.")
    chosen = options.options(model, samples, seed, sensitivity, second_order, on_invalid, precision, force)
    folder = batch.default_folder(model.source) if out is None else Path(_path("out", out))
    with (
        schedulers.open_scheduler(workers, scheduler, deadline=deadline) as pool,
        contextlib.closing(displays.on_standard_error() if progress else displays.Progress()) as display,
    ):
        driver.run(model, chosen, folder, pool, display, deadline)
    return open_results(folder)


def open_results(path: StrPath) -> Results:
    """Open a results folder, or a results.nc."""
    return Results(provenance.results_file(Path(_path("path", path))))


def from_salib(problem: Mapping[str, Any] | StrPath) -> dict[str, Any]:
    """A SALib problem dictionary or parameter file, as a study's `parameters` and, if it has any, `groups`."""
    return salib_problems.from_salib(problem)


def to_salib(study: Study | StrPath) -> dict[str, Any]:
    """A study's uncertain inputs and groups as a SALib problem. Refuses what SALib cannot express."""
    return salib_problems.to_salib((study if isinstance(study, Study) else load(study))._model)
