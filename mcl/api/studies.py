"""Loading a study, and what can be asked of it without a run."""

from __future__ import annotations

import logging
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from mcl.errors import MclError, StudyError
from mcl.model import capacities, diagnosis, salib_problems
from mcl.model.build import build
from mcl.model.model import Model
from mcl.runs import origin
from mcl.study import dictionaries

from .coupling import Coupling
from .paths import StrPath, checked_path

if TYPE_CHECKING:
    import xarray


class Study:
    """A checked study. Get one from `mcl.load`."""

    def __init__(self, model: Model) -> None:
        self._model, self._coupling = model, Coupling(model)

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
        return xarray.Dataset(variables, {"year": model.years} if model.years else {})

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


def _settings(values: Mapping[str, object]) -> dict[str, str]:
    """As YAML text, which is what --set takes."""
    if not isinstance(values, Mapping) or not all(isinstance(name, str) for name in values):
        raise MclError('set: expected names and their values, such as {"pem.cost": 900}.')
    return {name: dictionaries.setting(name, value) for name, value in values.items()}


def _from_dictionary(study: Mapping[str, Any], scenario: str | None, settings: dict[str, str]) -> Model:
    """The caller has not seen the YAML that is written for it, so messages give keys and no lines."""
    source = replace(dictionaries.source(study), scenario=scenario, settings=settings)
    try:
        model = build(source)
    except StudyError as error:
        problems = (
            replace(x, place=replace(x.place, line=0)) if x.place.source == source.label else x for x in error.args[0]
        )
        raise type(error)(problems) from None
    return replace(model, notices=[re.sub(rf"^{source.label}:\d+", source.label, x) for x in model.notices])


def load(
    study: StrPath | Mapping[str, Any], *, scenario: str | None = None, set: Mapping[str, object] | None = None
) -> Study:
    """Read a study file, a bundled study by name, the study inside a results.nc, or a dict of a study's keys.

    `set` replaces values by the names of their places, as `--set` does: `{"pem.cost": 900}`.
    """
    if not isinstance(scenario, str | None):
        raise MclError(f"scenario: expected one name, but found {scenario!r:.80}.")
    settings = _settings({} if set is None else set)
    if isinstance(study, Mapping):
        model = _from_dictionary(study, scenario, settings)
    else:
        model = build(origin.locate(checked_path("study", study), scenario, settings))
    for notice in model.notices:
        logging.getLogger("mcl").warning("%s", notice)
    return Study(model)


def from_salib(problem: Mapping[str, Any] | StrPath) -> dict[str, Any]:
    """A SALib problem dictionary or parameter file, as a study's `parameters` and, if it has any, `groups`."""
    return salib_problems.from_salib(problem)


def to_salib(study: Study | StrPath | Mapping[str, Any]) -> dict[str, Any]:
    """A study's uncertain inputs and groups as a SALib problem. Refuses what SALib cannot express."""
    return salib_problems.to_salib((study if isinstance(study, Study) else load(study))._model)
