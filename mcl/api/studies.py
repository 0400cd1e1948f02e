"""Loading a study, and what can be asked of it without a run."""

from __future__ import annotations

import json
import logging
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ..errors import MclError
from ..model import diagnosis, salib_problems
from ..model.build import build
from ..model.model import Model
from ..runs import origin
from .paths import StrPath, checked_path

if TYPE_CHECKING:
    import xarray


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
    model = build(origin.locate(checked_path("study", study), scenario, _settings({} if set is None else set)))
    for notice in model.notices:
        logging.getLogger("mcl").warning("%s", notice)
    return Study(model)


def from_salib(problem: Mapping[str, Any] | StrPath) -> dict[str, Any]:
    """A SALib problem dictionary or parameter file, as a study's `parameters` and, if it has any, `groups`."""
    return salib_problems.from_salib(problem)


def to_salib(study: Study | StrPath) -> dict[str, Any]:
    """A study's uncertain inputs and groups as a SALib problem. Refuses what SALib cannot express."""
    return salib_problems.to_salib((study if isinstance(study, Study) else load(study))._model)
