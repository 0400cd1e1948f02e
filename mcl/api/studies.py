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
    """A checked study, which can be run, or evaluated without a run. Get one from `mcl.load`.

    Examples
    --------
    >>> study = mcl.load("battery")
    >>> study.outputs, study.years[-1]
    (['battery'], 2050)
    """

    def __init__(self, model: Model) -> None:
        self._model = model
        self._coupling = Coupling(model)

    @property
    def name(self) -> str:
        """The study's title."""
        return self._model.title

    @property
    def years(self) -> list[float]:
        """The years, or the points of another axis. Empty if the study has neither."""
        return list(self._model.years)

    @property
    def inputs(self) -> list[str]:
        """The uncertain inputs, named by their places."""
        return list(self._model.inputs)

    @property
    def outputs(self) -> list[str]:
        """The names of the outputs, in the order written."""
        return list(self._model.outputs)

    @property
    def markets(self) -> list[str]:
        """The markets, as `costs_at` takes them: `pem` for a named one, `battery.market` for one written in place."""
        return capacities.markets(self._model)

    @property
    def scenarios(self) -> list[str]:
        """The names of the scenarios that `mcl.load` can apply."""
        return list(self._model.scenarios)

    def base_case(self) -> xarray.Dataset:
        """Evaluate the study with every input at its base value, as `mcl eval` does.

        Returns
        -------
        xarray.Dataset
            Each output over `year`, or as a single number if the study has no years.

        Examples
        --------
        >>> study = mcl.load({"parameters": {"x": {"dist": "uniform", "min": 1, "max": 3}}, "outputs": {"y": "10 * x"}})
        >>> float(study.base_case()["y"])
        20.0
        """
        import xarray

        model = self._model
        variables = {}
        for name, values in diagnosis.base_case(model).items():
            attributes = {"units": unit} if (unit := model.outputs[name].unit) else {}
            variables[name] = ("year", values, attributes) if model.years else ((), values[0], attributes)
        return along_axis(xarray.Dataset(variables), model, model.years or None)

    def structure(self) -> pandas.DataFrame:
        """Split each cost of the base case into its parts, as `mcl eval --structure` does.

        Returns
        -------
        pandas.DataFrame
            A row for each `output`, `part` and `year`, with its `value`. The parts add up to the cost.

        Examples
        --------
        >>> list(mcl.load("electrolysis").structure().columns)
        ['output', 'part', 'year', 'value']
        """
        return base_case.structure(self._model).to_pandas()

    def tornado(self, output: str | Sequence[str] | None = None, *, year: int | None = None) -> pandas.DataFrame:
        """Move each input alone to its P5 and its P95, as `mcl tornado` does.

        Parameters
        ----------
        output : str or list of str, optional
            The default is every output.
        year : number, optional
            The default is the last.

        Returns
        -------
        pandas.DataFrame
            A row for each `output` and `input`, the widest swing first: the input's `input_p05` and `input_p95`, and
            the output in the `base` case, `at_p05` and `at_p95`, with their units.

        Examples
        --------
        >>> mcl.load("battery").tornado(year=2050)["input"][0]
        'battery.market.growth'
        """
        return base_case.tornado(self._model, output, year).to_pandas()

    def evaluate(
        self,
        samples: Any,
        *,
        output: str | Sequence[str] | None = None,
        year: int | Sequence[int] | None = None,
        on_invalid: str = "stop",
    ) -> xarray.Dataset:
        """Evaluate the study for values of the uncertain inputs that you bring.

        Parameters
        ----------
        samples : array, dict or pandas.DataFrame
            A matrix with a row for each sample and its columns in the order of `inputs`. Or columns by name, in which
            case an input that is left out has its base value.
        output : str or list of str, optional
            The default is every output.
        year : number or list of numbers, optional
            The default is every year. A single number drops that dimension.
        on_invalid : {"stop", "nan"}, default "stop"
            Whether a sample with no valid result raises `InvalidDrawsError`, or gives NaN.

        Returns
        -------
        xarray.Dataset
            Each output over `sample` and `year`.

        Examples
        --------
        >>> study = mcl.load({"parameters": {"x": {"dist": "normal", "mean": 0, "sd": 1}}, "outputs": {"y": "x + 1"}})
        >>> study.evaluate({"x": [1, 2, 3]})["y"].values.tolist()
        [2.0, 3.0, 4.0]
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
        """Evaluate the study as if some markets stood at given cumulative capacities.

        Parameters
        ----------
        capacities : dict
            A cumulative capacity, or a list of them, for any of `markets`.
        year : number, optional
            The year in which all else follows the study. It may be left out if nothing else changes over time.
        output : str or list of str, optional
            The default is every output.
        samples : array, dict or pandas.DataFrame, optional
            Values of the uncertain inputs, as for `evaluate`. The default is the base case.
        on_invalid : {"stop", "nan"}, default "stop"
            Whether a sample with no valid result raises `InvalidDrawsError`, or gives NaN.

        Returns
        -------
        xarray.Dataset
            Each output as a single number, or over `sample` if a capacity is a list or `samples` are given.

        Examples
        --------
        >>> cells = {"cost": 100, "learning_rate": "20%", "market": {"initial": 10, "growth": "30%"}}
        >>> study = mcl.load({"years": {"from": 2025, "to": 2030}, "technologies": {"cells": cells}})
        >>> study.costs_at({"cells.market": [20, 40]})["cells"].values.round(6).tolist()
        [80.0, 64.0]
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
    """Read and check a study.

    Parameters
    ----------
    study : path, str or dict
        A study file, the name of a bundled study, a results.nc whose study is wanted, or a dict of a study's keys.
    scenario : str, optional
        One of the study's scenarios, to apply.
    set : dict, optional
        Values to replace, by the names of their places, as `--set` does. They are applied after the scenario.

    Returns
    -------
    Study
        The study, ready to run or evaluate.

    Raises
    ------
    StudyError
        With every problem that was found.

    Examples
    --------
    >>> study = mcl.load("battery", set={"battery.cost": 100})
    >>> float(study.base_case()["battery"][0])
    100.0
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
    """Turn a study's uncertain inputs and groups into a SALib problem.

    Parameters
    ----------
    study : Study, path, str or dict
        A `Study`, or anything that `load` takes.

    Returns
    -------
    dict
        The problem, with its inputs in the order in which `Study.evaluate` takes them.

    Raises
    ------
    MclError
        If the study has what SALib cannot express, such as correlations.

    Examples
    --------
    >>> problem = mcl.to_salib({"parameters": {"x": {"dist": "uniform", "min": 1, "max": 3}}, "outputs": {"y": "x"}})
    >>> problem["names"], problem["bounds"]
    (['x'], [[1.0, 3.0]])
    """
    return salib_problems.to_salib(as_study(study)._model)
