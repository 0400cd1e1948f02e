"""The outputs and years that a caller asks for, checked against the model."""

import bisect
import numbers
import sys
from collections.abc import Iterable
from typing import Any

from mcl.errors import MclError, suggestion

from .lowering.axis import Axis
from .model import Model


def several(what: str, asked: Any) -> list[Any]:
    """One item or many, as a list."""
    asked = asked.tolist() if hasattr(asked, "tolist") else asked
    items = list(asked) if isinstance(asked, Iterable) and not isinstance(asked, str) else [asked]
    if not items:
        raise MclError(f"{what}: the list is empty. Give one or more, or leave it out.")
    return items


def outputs(model: Model, asked: Any) -> list[str]:
    """All of them for None."""
    if asked is None:
        return list(model.outputs)
    for name in (names := several("output", asked)):
        if not isinstance(name, str) or name not in model.outputs:
            raise MclError(f"output: the study has no output `{name}`. {suggestion(str(name), model.outputs)}")
    return list(dict.fromkeys(map(str, names)))


def steps(model: Model, asked: Any) -> list[int]:
    """The positions of years on the axis, in the order asked. All of them for None."""
    if asked is None:
        return list(range(model.steps))
    if not model.years:
        raise MclError("year: the study has no years. Leave it out.")
    return list(dict.fromkeys(_step(model.axis, year) for year in several("year", asked)))


def _step(axis: Axis, year: Any) -> int:
    points = axis.points
    choices = f"{axis.point(points[0])} to {axis.point(points[-1])}"
    is_number = isinstance(year, numbers.Real)
    if is_number and abs(year) < sys.float_info.max:
        if (step := axis.find(float(year))) is not None:
            return step
        if 0 < (after := bisect.bisect(points, float(year))) < len(points):
            choices += f", such as {points[after - 1]} or {points[after]}"
    raise MclError(f"year: {year!r:.80} is not one of the study's points. Choose from {choices}.")
