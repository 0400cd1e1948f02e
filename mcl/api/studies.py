"""Loading a study, and what can be asked of it without a run."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from mcl.errors import MclError
from mcl.model import capacities, diagnosis, salib_problems
from mcl.model.build import build
from mcl.model.imported.functions.function import Function, on_matrix
from mcl.model.model import Model
from mcl.study.source import Source

from . import base_case, sources
from .coupling import Coupling, along_axis
from .paths import StrPath
from .rows import Rows

if TYPE_CHECKING:
    import pandas
    import xarray


class Study:
    """A checked study. Get one from `mcl.load`."""

    def __init__(self, model: Model) -> None:
        self._model, self._coupling = model, Coupling(model)

    @property
    def name(self) -> str:
        return self._model.title

    @property
    def years(self) -> list[float]:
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
    def markets(self) -> list[str]:
        """As `costs_at` takes them: `pem` for a named market, `battery.market` for one written in place."""
        return capacities.markets(self._model)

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
        return along_axis(xarray.Dataset(variables), model, model.years or None)

    def structure(self) -> pandas.DataFrame:
        """Split each cost of the base case into its parts, as `mcl eval --structure` does."""
        return base_case.structure(self._model).to_pandas()

    def tornado(self, output: str | Sequence[str] | None = None, *, year: int | None = None) -> pandas.DataFrame:
        """Move each input alone to its P5 and its P95, as `mcl tornado` does."""
        return base_case.tornado(self._model, output, year).to_pandas()

    def evaluate(
        self,
        samples: Any,
        *,
        output: str | Sequence[str] | None = None,
        year: int | Sequence[int] | None = None,
        on_invalid: str = "stop",
    ) -> xarray.Dataset:
        """Each output over `sample` and `year`, for values of the uncertain inputs that you bring.

        `samples` is a matrix with a row for each sample and its columns in the order of `inputs`, or a dict or
        DataFrame by name, in which an input left out has its base value. A single `year` drops that dimension.
        A row with no valid result raises `InvalidDrawsError`, or is NaN with `on_invalid="nan"`.
        """
        return self._coupling.evaluate(samples, output, year, on_invalid)

    def costs_at(
        self,
        capacities: Mapping[str, Any],
        *,
        year: int | None = None,
        output: str | Sequence[str] | None = None,
        samples: Any = None,
        on_invalid: str = "stop",
    ) -> xarray.Dataset:
        """Each output if these markets stood at these cumulative capacities, such as `{"pem": 120}`.

        All else follows the study in `year`, which may be left out if nothing else changes over time. The answer is
        the base case, or is over `sample` if a capacity is a list or `samples` are given, as for `evaluate`.
        """
        return self._coupling.costs_at(capacities, samples, output, year, on_invalid)

    def _repr_html_(self) -> str:
        from mcl.report.exports import notebook

        return notebook.of_study(self._model)

    def __repr__(self) -> str:
        return f"<mcl.Study {self.name!r}: {len(self.inputs)} uncertain inputs, outputs {self.outputs}>"


AnyStudy = Study | StrPath | Mapping[str, Any]


def load(
    study: StrPath | Mapping[str, Any], *, scenario: str | None = None, set: Mapping[str, object] | None = None
) -> Study:
    """Read a study file, a bundled study by name, the study inside a results.nc, or a dict of a study's keys.

    `set` replaces values by the names of their places, as `--set` does: `{"pem.cost": 900}`.
    """
    source = sources.locate(study, scenario, set)
    with sources.messages_for(study, source) as announce:
        return Study(announce(build(source)))


def base_case_rows(study: Study, structure: bool) -> Rows:
    """What `Study.base_case` or `Study.structure` gives, without the wait for xarray or pandas to load."""
    return (base_case.structure if structure else base_case.values)(study._model)


def tornado_rows(study: Study, output: str | None, year: int | None) -> Rows:
    """What `Study.tornado` gives, without the wait for pandas to load."""
    return base_case.tornado(study._model, output, year)


def source_of(study: AnyStudy, scenario: str | None, values: Mapping[str, object] | None) -> Source:
    return sources.locate(study._model.source if isinstance(study, Study) else study, scenario, values)


def as_study(study: AnyStudy) -> Study:
    return study if isinstance(study, Study) else load(study)


def from_salib(problem: Mapping[str, Any] | StrPath, *, model: Callable[..., Any] | None = None) -> dict[str, Any]:
    """Turn a SALib problem into the keys of a study.

    Parameters
    ----------
    problem : dict or path
        A SALib problem dictionary, or a parameter file.
    model : callable, optional
        SALib's usual `evaluate(X)`. It takes a matrix with a row for each sample, and gives a number for each row.

    Returns
    -------
    dict
        The study's `parameters`, and its `groups` if it has any. With `model` it is a whole study, with the output `y`.

    Examples
    --------
    >>> problem = {"names": ["a", "b"], "bounds": [[0, 1], [0, 2]]}
    >>> study = mcl.from_salib(problem, model=lambda X: X[:, 0] + X[:, 1])
    >>> float(mcl.load(study).base_case()["y"])
    1.5
    """
    if model is None:
        return salib_problems.from_salib(problem)
    if not callable(model):
        raise MclError(f"model: expected a function of a matrix, but found {model!r:.80}.")
    study = salib_problems.from_salib(problem, taken=["y"])
    return study | {"outputs": {"y": on_matrix(model, list(study["parameters"]))}}


def function(function: Callable[..., Any], /, **values: Any) -> object:
    """Give the arguments of a Python function their values, for use in a study that is a dict.

    A function whose arguments all bear names of the study needs no such wrapping.

    Parameters
    ----------
    function : callable
        Each argument is a 1-D array over samples. It returns such an array, or a dict of them.
    **values
        Any value of a study for an argument: a name, a formula, a number, a path or a distribution. An argument that
        is not given here is found by its own name.

    Returns
    -------
    object
        A value, to put under `outputs` or `parameters`.

    Examples
    --------
    >>> def annuity(capex, rate):
    ...     return capex * rate / (1 - (1 + rate) ** -20)
    >>> study = {"parameters": {"rate": "5%"}, "outputs": {"yearly": mcl.function(annuity, capex=1000)}}
    >>> round(float(mcl.load(study).base_case()["yearly"]), 2)
    80.24
    """
    if not callable(function):
        raise MclError(f"function: expected a Python function, but found {function!r:.80}.")
    return Function(function, values)


def to_salib(study: AnyStudy) -> dict[str, Any]:
    """A study's uncertain inputs and groups as a SALib problem. Refuses what SALib cannot express."""
    return salib_problems.to_salib(as_study(study)._model)
