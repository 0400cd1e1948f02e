"""Sums, extremes and statistics of ranges."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from functools import partial, reduce

from mcl.model.imported.workbooks import scalars, terms
from mcl.model.imported.workbooks.faults import Error, ExcelError, Unsupported
from mcl.model.imported.workbooks.grids import COMPOUND, Array, Reference, Value, grids_in, tabulate
from mcl.model.imported.workbooks.scalars import Scalar
from mcl.model.imported.workbooks.terms import Number, Term, at_most, divide, less, require, select, total

from . import maths
from .logic import is_a
from .signatures import Caller, Item, Matrix, Numbers, Ranges, contents, excel, item, numbers

_HUGE = sys.float_info.max
_SORTED = 400  # numbers that vary, since sorting takes n² steps


@excel("SUM")
def sum_of(items: Numbers) -> Number:
    if len(items) < 2:
        return items[0].number if items else 0.0
    return terms.settled(total([x.number for x in items]), items[-1].number)


def _count(items: Numbers) -> Number:
    return total([x.counted for x in items])


def _reduced(combine: Callable[[Number, Number], Number], neutral: float, items: Numbers) -> Number:
    """0 where nothing is counted."""
    result = reduce(combine, [select(x.counted, x.number, x.number + neutral) for x in items] or [0.0])
    return result if any(x.counted == 1 for x in items) else select(less(0.0, _count(items)), result, result * 0.0)


smallest = excel("MIN")(partial(_reduced, terms.minimum, _HUGE))
largest = excel("MAX")(partial(_reduced, terms.maximum, -_HUGE))
_product = excel("PRODUCT")(partial(_reduced, terms.multiply, 1.0))


@excel("AVERAGE")
def average(items: Numbers) -> Number:
    return divide(total([x.number for x in items]), _count(items))


@excel("GEOMEAN")
def _geometric_mean(items: Numbers) -> Number:
    return maths.exp(average([Item(select(x.counted, maths.ln(x.number), 0.0), x.counted) for x in items]))


@excel("SUMSQ")
def _sum_of_squares(items: Numbers) -> Number:
    return total(x.number * x.number for x in items)


def _deviations(items: Numbers) -> list[Number]:
    mean = average(items)
    return [(x.number - mean) * x.counted for x in items]


def _variance(lost_degrees: float, items: Numbers) -> Number:
    return divide(total(x * x for x in _deviations(items)), terms.maximum(_count(items) - lost_degrees, 0.0))


def _sd(lost_degrees: float, items: Numbers) -> Number:
    return maths.sqrt(_variance(lost_degrees, items))


excel("VAR", "VAR.S")(partial(_variance, 1.0))
excel("VARP", "VAR.P")(partial(_variance, 0.0))
excel("STDEV", "STDEV.S")(partial(_sd, 1.0))
excel("STDEVP", "STDEV.P")(partial(_sd, 0.0))


@excel("COUNT")
def _count_numbers(*values: Value) -> Number:
    direct = [is_a(bool, x) for x in values if not isinstance(x, COMPOUND)]
    return total([*direct, *(is_a(float, x) for x in contents(values))])


@excel("COUNTA")
def _count_filled(*values: Value) -> Number:
    return total(1.0 - is_a(None, x) for x in contents(values) if x is not None)


@excel("COUNTBLANK")
def _count_blank(grid: Matrix) -> Number:
    kinds = [scalars.mixed(x).kinds for x in grid.read().items]
    beyond = grid.height * grid.width - len(kinds)
    return total(each.get(None, 0.0) + each.get("", 0.0) for each in kinds) + float(beyond)


def same_shape(grids: Sequence[Matrix]) -> list[list[Scalar]]:
    """Their contents. Whole columns on different sheets end in different rows, so all are read to the longest."""
    if len({(grid.height, grid.width) for grid in grids}) > 1:
        grids = [grid.read() for grid in grids]
        if len({(grid.height, grid.width) for grid in grids}) > 1:
            raise ExcelError(Error.VALUE)
    arrays = [grid.read() for grid in grids]
    height, width = max(x.height for x in arrays), max(x.width for x in arrays)
    return [
        (array if (array.height, array.width) == (height, width) else tabulate(height, width, grid.at)).items
        for grid, array in zip(grids, arrays, strict=True)
    ]


@excel("SUMPRODUCT")
def _sum_of_products(first: Matrix, *others: Matrix) -> Number:
    rows = zip(*same_shape([first, *others]), strict=True)
    return total(reduce(terms.multiply, [item(x).number for x in row]) for row in rows)


@excel("MMULT")
def _matrix_product(caller: Caller, left: Matrix, right: Matrix) -> Array:
    a, b = left.read(), right.read()
    if a.width != b.height or any(x is None or isinstance(x, str | bool) for x in a.items + b.items):
        raise ExcelError(Error.VALUE)
    caller.reader.spend(5 * a.height * a.width * b.width)

    def entry(row: int, column: int) -> Number:
        return total(scalars.to_number(a.at(row, k)) * scalars.to_number(b.at(k, column)) for k in range(a.width))

    return tabulate(a.height, b.width, entry)


def _sorted(items: Numbers) -> list[Number]:
    """Sort the values. Those that are not counted go last."""
    values = [select(x.counted, x.number, x.number + _HUGE) for x in items]
    result: list[Number] = [*sorted(x for x in values if not isinstance(x, Term))]
    varying = [x for x in values if isinstance(x, Term)]
    if len(varying) * len(values) > _SORTED**2:
        raise Unsupported(f"sorts over {_SORTED} numbers that depend on the inputs. Use a smaller range.")
    for term in varying:
        carried: Number = term
        for k, other in enumerate(result):
            result[k], carried = terms.minimum(carried, other), terms.maximum(carried, other)
        result.append(carried)
    return result


def _ranked(ordered: list[Number], position: Number) -> Number:
    """Counted from 0."""
    if not isinstance(position, Term):
        return ordered[int(position)] if 0 <= position < len(ordered) else terms.fault(Error.NUMBER)
    return total(select(terms.equal(position, float(k)), x, 0.0) for k, x in enumerate(ordered))


def _kth(direction: float, grid: Ranges, k: Number) -> Number:
    items = [Item(x.number * direction, x.counted) for x in numbers([grid])]
    position = -maths.whole_below(-k)
    return require(at_most(1.0, k) * at_most(k, _count(items)), _ranked(_sorted(items), position - 1.0) * direction)


excel("SMALL")(partial(_kth, 1.0))
excel("LARGE")(partial(_kth, -1.0))


def _quantile(items: Numbers, level: Number) -> Number:
    ordered = _sorted(items)
    last = _count(items) - 1.0
    position = level * last
    below = terms.floor(position)
    low, high = _ranked(ordered, below), _ranked(ordered, terms.minimum(below + 1.0, last))
    is_valid = at_most(0.0, level) * at_most(level, 1.0) * at_most(0.0, last)
    return require(is_valid, low + (position - below) * (high - low))


@excel("MEDIAN")
def _median(items: Numbers) -> Number:
    return _quantile(items, 0.5)


@excel("PERCENTILE", "PERCENTILE.INC")
def _percentile(grid: Ranges, level: Number) -> Number:
    return _quantile(numbers([grid]), level)


@excel("QUARTILE", "QUARTILE.INC")
def _quartile(grid: Ranges, which: Number) -> Number:
    return _quantile(numbers([grid]), terms.floor(which) * 0.25)


@excel("RANK", "RANK.EQ")
def _rank(x: Number, grid: Ranges, is_rising: Number = 0.0) -> Number:
    items = numbers([grid])
    direction = select(terms.equal(is_rising, 0.0), -1.0, 1.0)
    ahead = total(less(each.number * direction, x * direction) * each.counted for each in items)
    ties = total(terms.equal(each.number, x) * each.counted for each in items)
    return select(less(0.0, ties), ahead + 1.0, terms.fault(Error.MISSING))


def _pairs(ys: Matrix, xs: Matrix) -> tuple[Numbers, Numbers]:
    """Only the places where both have a number are counted."""
    first, second = ([item(x) for x in grid.read().items] for grid in (ys, xs))
    if len(first) != len(second):
        raise ExcelError(Error.MISSING)
    both = [a.counted * b.counted for a, b in zip(first, second, strict=True)]
    y, x = ([Item(a.number * flag, flag) for a, flag in zip(side, both, strict=True)] for side in (first, second))
    return y, x


def _comoment(a: Numbers, b: Numbers) -> Number:
    return total(map(terms.multiply, _deviations(a), _deviations(b)))


@excel("SLOPE")
def _slope(ys: Matrix, xs: Matrix) -> Number:
    y, x = _pairs(ys, xs)
    return divide(_comoment(x, y), _comoment(x, x))


@excel("FORECAST", "FORECAST.LINEAR")
def _forecast(at: Number, ys: Matrix, xs: Matrix) -> Number:
    y, x = _pairs(ys, xs)
    return average(y) + _slope(ys, xs) * (at - average(x))


excel("INTERCEPT")(partial(_forecast, 0.0))


@excel("TREND")
def _trend(ys: Matrix, xs: Matrix, at: Number) -> Number:
    if ys.height * ys.width != xs.height * xs.width:
        raise Unsupported("uses TREND with several variables. Write the fitted coefficients in cells.")
    return _forecast(at, ys, xs)


@excel("CORREL", "PEARSON")
def _correlation(ys: Matrix, xs: Matrix) -> Number:
    y, x = _pairs(ys, xs)
    return divide(_comoment(x, y), maths.sqrt(_comoment(x, x) * _comoment(y, y)))


_SUBTOTALS: dict[int, Callable[[Numbers], Number]] = {
    1: average,
    2: _count,
    4: largest,
    5: smallest,
    6: _product,
    7: partial(_sd, 1.0),
    8: partial(_sd, 0.0),
    9: sum_of,
    10: partial(_variance, 1.0),
    11: partial(_variance, 0.0),
}


def _subtotalled(reference: Reference, skips_hidden: bool) -> list[Scalar]:
    position, top, left, _, _ = reference.area
    sheet, array = reference.reader.workbook.sheet(position), reference.read()
    found = []
    for k, x in enumerate(array.items):
        row, column = top + k // array.width, left + k % array.width
        written = sheet.formulas.get((position, row, column))
        is_hidden = row in sheet.hidden_rows and (skips_hidden or sheet.is_filtered)
        if not is_hidden and not (written and "SUBTOTAL(" in written.text.upper()):
            found.append(x)
    return found


@excel("SUBTOTAL")
def _subtotal(code: int, *values: Value) -> Number:
    """Other subtotals are left out, and so are hidden rows with a code above 100."""
    references = [grid for value in values for grid in grids_in(value) if isinstance(grid, Reference)]
    cells = [x for reference in references for x in _subtotalled(reference, code > 100)]
    kept = Array(len(cells), 1, cells)
    if code % 100 == 3:
        return _count_filled(kept)
    if code % 100 not in _SUBTOTALS:
        raise ExcelError(Error.VALUE)
    return _SUBTOTALS[code % 100](numbers([kept]))
