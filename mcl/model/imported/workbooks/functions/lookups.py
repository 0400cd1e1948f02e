"""Finding a key in a row or column, and picking cells by position. Keys and positions may vary."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from mcl.kernels.instructions import Op
from mcl.model.imported.workbooks import limits, scalars, terms
from mcl.model.imported.workbooks.faults import Error, ExcelError
from mcl.model.imported.workbooks.grids import Array, Grid, Reference, Several, Value, as_grid, first_of
from mcl.model.imported.workbooks.scalars import Mixed, Pure, Scalar
from mcl.model.imported.workbooks.terms import Number, Term, select

from . import maths
from .criteria import holds, is_like
from .signatures import Caller, Flag, Lazy, Matrix, excel

_NOWHERE = 0.0  # positions count from 1


def _first(flags: Sequence[tuple[int, Flag]]) -> Number:
    position: Number = _NOWHERE
    for k, flag in reversed(flags):
        position = select(flag, float(k), position)
    return position


def _identity(x: Pure) -> tuple[type, object]:
    if isinstance(x, str):
        return type(x), x.lower()
    if isinstance(x, float):
        return type(x), f"{x + 0.0:.15g}"
    return type(x), x


def _exactly(line: Array, key: Pure, has_wildcards: bool = True, is_backward: bool = False) -> Number:
    if "positions" not in line.indexes:
        is_constant = not any(map(scalars.varies, line.items))
        places = reversed(list(enumerate(line.items, 1))) if is_constant else ()
        line.indexes["positions"] = {_identity(x): float(k) for k, x in places}
    is_plain = isinstance(key, float) or (isinstance(key, str) and not set(key) & set("*?~"))
    if line.indexes["positions"] and is_plain and not is_backward:
        return line.indexes["positions"].get(_identity(key), _NOWHERE)
    test = partial(is_like, "=", key, has_wildcards=has_wildcards)
    flags = [(k, holds(x, test)) for k, x in enumerate(line.items, 1)]
    return _first(flags[::-1] if is_backward else flags)


def _in_order(line: Array, sign: str, key: Pure) -> Number:
    """The last place whose value is `sign` the key. It bisects as Excel does, which matters if they are not sorted."""
    kind = scalars.type_of(key)
    if kind not in line.indexes:
        places = [(k, x) for k, x in enumerate(line.items, 1) if isinstance(x, Mixed) or scalars.type_of(x) is kind]
        has_gaps = any(isinstance(x, Mixed) or (isinstance(x, Term) and x.can_fail) for _, x in places)
        line.indexes[kind] = places, has_gaps
    places, has_gaps = line.indexes[kind]
    test = partial(is_like, sign, key)
    if has_gaps:
        return _first([(k, holds(x, test)) for k, x in reversed(places)])

    def search(low: int, high: int) -> Number:
        if low > high:
            return float(places[high][0]) if high >= 0 else _NOWHERE
        middle = (low + high) // 2
        flag = test(places[middle][1])
        return select(
            flag, 0.0 if flag == 0 else search(middle + 1, high), 0.0 if flag == 1 else search(low, middle - 1)
        )

    return search(0, len(places) - 1)


def _nearest(line: Array, sign: str, is_backward: bool, key: Pure) -> Number:
    """The closest value that is `sign` the key, in any order."""
    position: Number = _NOWHERE
    best: Scalar = None
    for k, x in list(enumerate(line.items, 1))[:: -1 if is_backward else 1]:
        if (fits := holds(x, partial(is_like, sign, key))) != 0:
            is_closer = scalars.truth(scalars.compare(">" if sign == "<=" else "<", x, best))
            is_better = select(fits, select(terms.equal(position, _NOWHERE), 1.0, is_closer), 0.0)
            position = select(is_better, float(k), position)
            best = scalars.choose(is_better, x, best)
    return position


def _position(key: Scalar, find: Callable[[Pure], Number]) -> Number:
    """0 where the key is not found, and an error where the key is one."""
    if isinstance(key, Error):
        raise ExcelError(key)
    position = scalars.to_number(scalars.by_kind(key, lambda each: _NOWHERE if each is None else find(each)))
    number = scalars.mixed(key).number
    return select(terms.apply(Op.EQUAL, number, number), position, position)


def _found(position: Number) -> Scalar:
    return scalars.choose(terms.equal(position, _NOWHERE), Error.MISSING, position)


def _line(grid: Grid) -> Array:
    if min(grid.height, grid.width) > 1:
        raise ExcelError(Error.MISSING)
    return grid.read()


def _pick(position: Number, count: int, part: Callable[[int], Value], otherwise: Lazy) -> Value:
    """`part` gets a position from 0, and is asked only for those that some sample may have."""
    if not isinstance(position, Term):
        return part(int(position) - 1) if 1 <= position < count + 1 else otherwise()
    options = terms.options(position)
    possible = range(1, count + 1) if options is None else [int(k) for k in options if 1 <= k <= count]
    cases = [(terms.apply(Op.EQUAL, position, float(k)), part(k - 1)) for k in possible]
    is_covered = options and len(options) == len(cases)
    return first_of(cases, cases[-1][1] if is_covered else otherwise())


def _missing() -> Value:
    return Error.MISSING


def _match(key: Scalar, line: Array, order: Number) -> Number:
    def find(each: Pure) -> Number:
        rising, falling = terms.less(0.0, order), terms.less(order, 0.0)
        exact = _NOWHERE if 1 in (rising, falling) else _exactly(line, each)
        below = _NOWHERE if rising == 0 else _in_order(line, "<=", each)
        above = _NOWHERE if falling == 0 else _in_order(line, ">=", each)
        return select(rising, below, select(falling, above, exact))

    memo = (type(key), id(key) if isinstance(key, Mixed) else key, order)
    if memo not in line.indexes:
        line.indexes[memo] = key, _position(key, find)
    return line.indexes[memo][1]


@excel("MATCH")
def _match_in(key: Scalar, grid: Matrix, order: Number = 1.0) -> Scalar:
    line = _line(grid)
    position = _match(key, line, order)
    return line.indexes.setdefault(position, _found(position))


def _table_lookup(is_vertical: bool, key: Scalar, table: Matrix, which: Number, is_sorted: Flag = 1.0) -> Value:
    keys = table.part(0, 0, table.height, 1) if is_vertical else table.part(0, 0, 1, table.width)
    length, breadth = (table.height, table.width) if is_vertical else (table.width, table.height)
    position = _match(key, keys.read(), is_sorted)

    def along(line: int) -> Value:
        return _pick(position, length, lambda k: table.at(k, line) if is_vertical else table.at(line, k), _missing)

    return _pick(maths.truncated(which), breadth, along, lambda: Error.REFERENCE)


excel("VLOOKUP")(partial(_table_lookup, True))
excel("HLOOKUP")(partial(_table_lookup, False))


@excel("LOOKUP")
def _lookup(key: Scalar, keys: Matrix, results: Matrix | None = None) -> Value:
    is_vertical = keys.height >= keys.width
    if results is None:
        return _table_lookup(is_vertical, key, keys, float(keys.width if is_vertical else keys.height))
    line = (keys.part(0, 0, keys.height, 1) if is_vertical else keys.part(0, 0, 1, keys.width)).read()
    count = len(line.items if isinstance(results, Reference) else results.items)  # a range that is too short grows
    position = _match(key, line, 1.0)
    return _pick(position, count, lambda k: results.at(k, 0) if results.height > 1 else results.at(0, k), _missing)


def _extended_match(key: Scalar, grid: Grid, mode: int, direction: int) -> Number:
    if mode in (0, 2):
        return _position(key, partial(_exactly, _line(grid), has_wildcards=mode == 2, is_backward=direction == -1))
    if abs(mode) != 1:
        raise ExcelError(Error.VALUE)
    return _position(key, partial(_nearest, _line(grid), "<=" if mode < 0 else ">=", direction == -1))


@excel("XMATCH")
def _xmatch(key: Scalar, grid: Matrix, mode: int = 0, direction: int = 1) -> Scalar:
    return _found(_extended_match(key, grid, mode, direction))


@excel("XLOOKUP")
def _xlookup(
    key: Scalar, keys: Matrix, results: Matrix, otherwise: Lazy | None = None, mode: int = 0, direction: int = 1
) -> Value:
    is_vertical = keys.width == 1 and keys.height == results.height
    if not is_vertical and (keys.height, keys.width) != (1, results.width):
        raise ExcelError(Error.VALUE)

    def part(k: int) -> Value:
        return results.part(k, 0, 1, results.width) if is_vertical else results.part(0, k, results.height, 1)

    position = _extended_match(key, keys, mode, direction)
    return _pick(position, max(keys.height, keys.width), part, otherwise or _missing)


def _lines(grid: Grid, position: Number, is_row: bool, then: Callable[[Grid], Value]) -> Value:
    """One row or column, or all of them for position 0."""
    position = maths.truncated(position)
    if position == 0:
        return then(grid)
    count = grid.height if is_row else grid.width
    if isinstance(position, Term) and count > limits.CASES:  # perhaps a whole column, which is mostly empty
        count = grid.read().height if is_row else grid.read().width

    def part(k: int) -> Value:
        return then(grid.part(k, 0, 1, grid.width) if is_row else grid.part(0, k, grid.height, 1))

    return _pick(position, count, part, lambda: Error.REFERENCE)


@excel("INDEX")
def _index(caller: Caller, source: Value, row: Number, column: Number | None = None, area: int = 1) -> Value:
    areas = source.references if isinstance(source, Several) else [source]
    if not 1 <= area <= len(areas):
        raise ExcelError(Error.REFERENCE)
    grid = as_grid(areas[area - 1])
    if column is None:
        row, column = (0.0, row) if grid.height == 1 else (row, 0.0)
    picked = caller.reader.picked if isinstance(row, Term) or isinstance(column, Term) else {}
    if (memo := (grid, row, column)) not in picked:
        picked[memo] = _lines(grid, row, True, lambda line: _lines(line, column, False, lambda cell: cell))
    return picked[memo]
