"""The options that `fit`, `pool`, `hindcast` and their commands share: reading them, and their documentation."""

import contextlib
import functools
import inspect
from collections.abc import Callable, Iterator, Mapping
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, ParamSpec, TypeVar

from mcl.errors import MclError, suggestion
from mcl.history import options
from mcl.tables.options import as_flag

_Arguments = ParamSpec("_Arguments")
_Answer = TypeVar("_Answer")
_spelling: ContextVar[Callable[[str, str], str]] = ContextVar("spelling", default=options.as_argument)
_PLACEHOLDER = "{shared options}\n"


@dataclass(frozen=True)
class HistoryOption:
    name: str
    group: str
    shape: str  # such as YEAR or COLUMN. A flag has none
    meaning: str


def taken_by(function: Callable[..., Any]) -> list[HistoryOption]:
    """The shared options among a function's keywords."""
    keywords = inspect.signature(function).parameters
    return [
        HistoryOption(name, about["group"], about["shape"], about["meaning"])
        for name, about in options.FIELDS.items()
        if name in keywords
    ]


@contextlib.contextmanager
def named_as_flags() -> Iterator[None]:
    """Inside this, messages say `--cost-column 2` where they would say `cost_column="2"`."""
    token = _spelling.set(as_flag)
    try:
        yield
    finally:
        _spelling.reset(token)


def chosen(arguments: Mapping[str, Any]) -> options.Choices:
    """Read the shared options among a function's arguments."""
    return options.parse({name: arguments[name] for name in options.FIELDS if name in arguments}, _spelling.get())


def _documentation(function: Callable[..., Any]) -> str:
    """The entries of a NumPy-style docstring for the function's shared options."""
    keywords = inspect.signature(function).parameters
    entries = []
    for option in taken_by(function):
        kind = keywords[option.name].annotation.removesuffix(" | None").replace(" | ", " or ")
        entries.append(f"{option.name} : {kind}, optional\n    {option.meaning}\n")
    return "".join(entries)


def shared(function: Callable[_Arguments, _Answer]) -> Callable[_Arguments, _Answer]:
    """Document a function's shared options, and refuse an unknown keyword with the nearest known one."""
    keywords = inspect.signature(function).parameters

    @functools.wraps(function)
    def checked(*arguments: _Arguments.args, **given: _Arguments.kwargs) -> _Answer:
        for name in [name for name in given if name not in keywords]:
            if name not in options.FIELDS:
                raise MclError(f"`{name}` is not an option. {suggestion(name, keywords)}")
            if given.pop(name) not in (None, [], ()):
                raise MclError("extra factors apply only to the fit of one history. Leave them out.")
        return function(*arguments, **given)

    if function.__doc__:  # python -OO has none
        checked.__doc__ = inspect.cleandoc(function.__doc__).replace(_PLACEHOLDER, _documentation(function))
    return checked
