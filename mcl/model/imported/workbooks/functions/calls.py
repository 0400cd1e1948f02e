"""Applying a function to its evaluated arguments, as its signature asks."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

from mcl.model.imported.workbooks import scalars, terms
from mcl.model.imported.workbooks.faults import Error, ExcelError
from mcl.model.imported.workbooks.grids import Array, Choice, Value, as_grid, broadcast

from . import aggregates, criteria, dates, finance, logic, lookups, maths, references, text
from .signatures import FUNCTIONS, Caller, Parameter, SheetFunction, numbers

__all__ = ["FUNCTIONS", "OMITTED", "SINGLE_VALUES", "call"]

_REGISTERED = (aggregates, criteria, dates, finance, logic, lookups, maths, references, text)  # by being imported
SINGLE_VALUES = frozenset(["Number", "Flag", "Scalar", "int", "str"])
OMITTED = object()  # stands for an optional argument that is left empty


def _converted(caller: Caller, kind: str, value: Any) -> object:
    if value is OMITTED:
        return None
    match kind:
        case "Number":
            return scalars.to_number(value, caller.text_is_zero)
        case "Flag":
            return scalars.truth(value, caller.text_is_zero)
        case "int":
            return int(terms.saved(maths.truncated(scalars.to_number(value, caller.text_is_zero))))
        case "str":
            return scalars.to_text(value)
        case "Grid" | "Matrix":
            return as_grid(value)
    return value


def _on_single_values(
    caller: Caller, function: SheetFunction, parameters: Sequence[Parameter], values: list[Any]
) -> Value:
    try:
        arguments = [_converted(caller, each.kind, value) for each, value in zip(parameters, values, strict=True)]
        if parameters and parameters[-1].kind == "Numbers":
            first = len(function.parameters)
            arguments[first:] = [numbers(values[first:], caller.text_is_zero)]
        result = function.compute(caller, *arguments) if function.takes_caller else function.compute(*arguments)
    except ExcelError as failure:
        return failure.error
    if isinstance(result, terms.Term) and result.op == terms.Step.FAULT:
        return result.detail
    return Error.NUMBER if isinstance(result, float) and not math.isfinite(result) else result


def _on_arrays(caller: Caller, function: SheetFunction, parameters: Sequence[Parameter], values: list[Any]) -> Array:
    """Element by element. The branches of IF and its kin are arrays then too."""
    places = [k for k, each in enumerate(parameters) if each.kind in SINGLE_VALUES or each.kind == "Lazy"]
    places = [k for k in places if values[k] is not OMITTED]

    def at_one_place(*elements: Value) -> Value:
        changed = list(values)
        for k, x in zip(places, elements, strict=True):
            changed[k] = partial(lambda same: same, x) if parameters[k].kind == "Lazy" else x
        return call(caller, function, parameters, changed)

    return broadcast(at_one_place, [values[k]() if parameters[k].kind == "Lazy" else values[k] for k in places])


def call(caller: Caller, function: SheetFunction, parameters: Sequence[Parameter], values: list[Any]) -> Value:
    caller.reader.spend(5)
    has_array = False
    for k, (parameter, value) in enumerate(zip(parameters, values, strict=True)):
        if parameter.kind in ("int", "str") and scalars.varies(value):
            if parameter.kind == "int" and isinstance(value, terms.Term):
                value = maths.truncated(value)
            value = Choice(scalars.constants(value), Error.VALUE)
        if isinstance(value, Choice):
            return value.map(partial(_with_one_replaced, caller, function, parameters, values, k))
        has_array = has_array or (isinstance(value, Array) and parameter.kind in SINGLE_VALUES)
    return (_on_arrays if has_array else _on_single_values)(caller, function, parameters, values)


def _with_one_replaced(
    caller: Caller,
    function: SheetFunction,
    parameters: Sequence[Parameter],
    values: list[Any],
    position: int,
    new: Value,
) -> Value:
    return call(caller, function, parameters, [*values[:position], new, *values[position + 1 :]])
