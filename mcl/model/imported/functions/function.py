"""A user's function with what its arguments are given, and the one way in which it is called."""

import functools
import inspect
import traceback
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from mcl.errors import MclError

from .identity import is_library_file

SINGLE = ""  # the key of the result of a function that returns one array
_OUR_FOLDER = str(Path(__file__).parent)


@dataclass(frozen=True)
class Function:
    call: Callable[..., Any]
    given: Mapping[str, object]  # for some arguments, any value of a study. The others are found by their names

    @property
    def title(self) -> str:
        call = self.call.func if isinstance(self.call, functools.partial) else self.call
        return getattr(call, "__name__", type(call).__name__)

    def _parameters(self) -> list[inspect.Parameter]:
        try:
            return list(inspect.signature(self.call).parameters.values())
        except (TypeError, ValueError):
            raise MclError(f"{self.title}: its arguments have no names. Wrap it in a function of your own.") from None

    def arguments(self, names: Collection[str]) -> dict[str, object]:
        """The value of each argument. One with a default keeps it, unless the study has that name among `names`."""
        parameters = self._parameters()
        named = [x for x in parameters if x.kind not in (x.VAR_POSITIONAL, x.VAR_KEYWORD)]
        takes_any = any(x.kind is x.VAR_KEYWORD for x in parameters)
        if not takes_any and (unknown := set(self.given) - {x.name for x in named}):
            known = ", ".join(x.name for x in named)
            raise MclError(f"{self.title}: it has no argument `{min(unknown)}`. Its arguments are {known}.")
        fixed = self.call.keywords if isinstance(self.call, functools.partial) else {}
        found = {x.name: x.name for x in named if x.default is x.empty or (x.name in names and x.name not in fixed)}
        if not found and not self.given:
            raise MclError(f"{self.title}: it has no arguments. Give it one for each value of the study that it uses.")
        return {**found, **self.given}

    def bound(self, arguments: Sequence[str]) -> "Bound":
        by_position = [x.name for x in self._parameters() if x.kind is x.POSITIONAL_ONLY and x.name in arguments]
        return Bound(self.call, tuple(arguments), tuple(by_position))


@dataclass(frozen=True)
class Bound:
    """Takes a column for each argument, and gives the results by their keys."""

    call: Callable[..., Any]
    arguments: tuple[str, ...]
    by_position: tuple[str, ...]
    takes_arrays: bool = True  # or else plain numbers, for one sample at a time

    def __call__(self, columns: Any) -> dict[Any, Any]:
        if self.takes_arrays:
            return self._once(columns)
        samples = [self._once(values) for values in zip(*(column.tolist() for column in columns), strict=True)]
        return {key: [results[key] for results in samples] for key in samples[0]}

    def _once(self, columns: Any) -> dict[Any, Any]:
        named = dict(zip(self.arguments, columns, strict=True))
        positional = [named.pop(name) for name in self.by_position]
        result = self.call(*positional, **named)
        result = result._asdict() if hasattr(result, "_asdict") else result
        return dict(result.items()) if hasattr(result, "columns") or isinstance(result, Mapping) else {SINGLE: result}


def on_matrix(model: Callable[..., Any], names: Sequence[str]) -> Function:
    """For a function that takes one matrix, with a row for each sample and a column for each of these names."""

    def evaluate(**columns: Any) -> Any:
        return model(np.column_stack([columns[name] for name in names]))

    return Function(evaluate, {name: name for name in names})


def failing_line(error: BaseException) -> str:
    """The innermost line of the user's own code that led to an error, or else the outermost of a library."""
    frames = [x for x in traceback.extract_tb(error.__traceback__) if not x.filename.startswith(_OUR_FOLDER)]
    own = [x for x in frames if not is_library_file(x.filename) and not x.filename.endswith(".pyx")]
    if not frames:
        return "its result"
    frame = own[-1] if own else frames[0]
    code = f" (`{frame.line[:200]}`)" if frame.line else ""
    return f"{Path(frame.filename).name}, line {frame.lineno}{code}"
