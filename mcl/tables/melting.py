"""A block with years across its columns, turned to have a row for each of its numbers."""

import re
from dataclasses import dataclass, replace

import numpy as np

from mcl.errors import Problem

from . import labels, roles, spreading, upright, year_headers
from .amounts import is_amount
from .blocks import Block
from .columns import PERIOD, YEAR, Column, Role, folded, texts
from .dates import is_value
from .grid import CellGrid, check_size, shown
from .numbers import is_missing
from .unit_text import bare, is_plain_unit, is_unit_alone, name_and_unit

_QUALIFIER_NAMES = "|est(imate)?|scenario|case|status|type|basis|prices"
_HEADER_ROWS = 4  # under the years
_LONGEST_FLAG = 3  # letters, in a column of flags between the years
_QUALIFIER = "estimate"  # the name of a further header row that has none


@dataclass
class _Across:
    """What the header rows say of each column of numbers, by its position."""

    years: dict[int, str]
    units: dict[int, str]
    qualifiers: dict[str, dict[int, str]]
    label_names: dict[int, str]
    rows_used: int = 0  # under the row of years


def _has_no_values(cells: np.ndarray) -> bool:
    return not any(is_amount(cell) or is_value(cell) for cell in cells if cell)


def _years_with_words(cells: np.ndarray, across: _Across) -> None:
    for position, cell in enumerate(cells):
        if (
            position >= min(across.years)
            and not year_headers.YEAR_CELL.fullmatch(cell)
            and (found := year_headers.year_with_words(cell))
        ):
            across.years[position], qualifier, across.units[position] = found
            if qualifier:
                across.qualifiers.setdefault(_QUALIFIER, {})[position] = qualifier


def _read_header_rows(grid: CellGrid, block: Block) -> _Across:
    year_row = grid.cells[block.header.start - 1]
    across = _Across(dict(block.header.years), {}, {}, {})
    _years_with_words(year_row, across)
    first = min(across.years)
    for row in block.rows[: min(_HEADER_ROWS, len(block.rows) - 1)]:
        cells = grid.cells[row]
        if not _has_no_values(cells):
            break
        for position in range(first + 1, len(cells)):  # a year that is written once over `low` and `high`
            is_spanned = not year_row[position] and position - 1 in across.years and not is_missing(cells[position])
            if is_spanned and across.rows_used == 0:
                across.years[position] = across.years[position - 1]
        written = {j: cells[j] for j in across.years if not is_missing(cells[j])}
        lead = next((cell for cell in cells[:first] if cell), "")
        if written and all(is_plain_unit(text) or is_unit_alone(text) for text in written.values()):
            across.units |= {j: bare(text) for j, text in written.items()}
        elif written and (_has_repeats(across.years) or re.fullmatch(_QUALIFIER_NAMES, folded(lead))):
            is_name = lead and len(lead) < 20 and lead not in across.qualifiers
            across.qualifiers.setdefault(lead if is_name else _QUALIFIER, {}).update(written)
        elif not written and _is_named_for_years(year_row[:first]) and all(cells[:first]) and not across.label_names:
            across.label_names = dict(enumerate(cells[:first]))
        else:
            break
        across.rows_used += 1
    across.years = dict(sorted(across.years.items()))
    return across


def _has_repeats(years: dict[int, str]) -> bool:
    return len(set(years.values())) < len(years)


def _is_named_for_years(cells: np.ndarray) -> bool:
    return any(re.fullmatch(f"{YEAR}|{PERIOD}", folded(cell)) for cell in cells)


def _other_columns(grid: CellGrid, filled: np.ndarray, block: Block, across: _Across) -> list[Column]:
    """Return the columns that are not under a year. Those on the right are labels only if none are on the left."""
    columns = []
    first = min(across.years)
    for column in upright.columns_of(grid, filled, block):
        position = int(column.positions[0])
        if position in across.years:
            continue
        if position in across.label_names:
            name = across.label_names[position]
            column = replace(column, header=name, name=name_and_unit(name)[0], named=True)
        elif position < first and column.is_called(YEAR, PERIOD):  # it names the header, not the column
            column = replace(column, header="label", name="label")
        columns.append(replace(column, unit="", headings=None, group=""))
    was_filled = [column.cells.any() for column in columns]
    has_labels_after = not any(column.positions[0] < first for column in columns)
    columns = roles.assigned([column.take(np.arange(across.rows_used, len(block.rows))) for column in columns])
    for k, column in enumerate(columns):
        if column.role in (Role.LABEL, Role.NUMBERS, Role.TIME):
            is_label = was_filled[k] and (
                column.role is Role.LABEL if has_labels_after else column.positions[0] < first
            )
            columns[k] = replace(column, role=Role.LABEL if is_label else Role.REMARK)
    on_the_left = [k for k, column in enumerate(columns) if column.positions[0] < first and column.role is Role.REMARK]
    if on_the_left and not any(column.role is Role.LABEL for column in columns):  # such as a `Source` of energy
        columns[on_the_left[0]] = replace(columns[on_the_left[0]], role=Role.LABEL)
    return _with_groups_filled(columns)


def _with_groups_filled(columns: list[Column]) -> list[Column]:
    """Fill in labels block by block, since one may give a label once where the next repeats it."""
    filled: list[Column] = []
    for column in columns:
        outer = [other.cells for other in filled if other.role is Role.LABEL]
        is_label = column.role is Role.LABEL
        filled.append(replace(column, cells=labels.group_labels(column.cells, outer)) if is_label else column)
    return filled


@dataclass(frozen=True)
class _Sections:
    """Rows that hold a label and nothing else. Each may head the rows below it, or be just a row with no values."""

    above: np.ndarray  # for each row, the last such label
    is_sure: np.ndarray  # whether that stands out as a heading
    count: int


def _sections(grid: CellGrid, rows: np.ndarray, first: int) -> _Sections:
    """A heading stands out by coming first, by following an empty line, or by a column of its own."""
    is_filled = grid.cells[rows] != ""
    is_section = ~is_filled[:, first:].any(axis=1) & (is_filled[:, :first].sum(axis=1) == 1)
    leads = np.where(is_section, grid.cells[rows, is_filled.argmax(axis=1)], "")
    last_label = max((j for j in range(first) if is_filled[~is_section, j].any()), default=0)
    stands_out = ~is_filled[:, last_label] | ~(grid.cells[rows - 1] != "").any(axis=1)
    data_leads = grid.cells[rows[~is_section], last_label].tolist()
    stands_out |= len(set(data_leads)) <= len(data_leads) / 2  # the same labels come again in each section
    stands_out[0] |= is_section[1:2].tolist() == [False]
    above = labels.filled_down(leads, ~is_section)
    return _Sections(above, labels.filled_down(stands_out & is_section, ~is_section), len(set(above[~is_section])))


def _headings(grid: CellGrid, block: Block, sections: _Sections, others: list[Column], first: int) -> np.ndarray:
    """Return the texts that may state the unit or price year of each row, nearest first."""
    corner = [cell for cell in grid.cells[block.header.start - 1, :first] if cell]
    shared = [*corner, *block.title.splitlines()[::-1]]
    outer = [labels.filled_down(column.cells) for column in others if column.role is Role.LABEL][::-1]
    sure = np.where(sections.is_sure, sections.above, "")
    return texts(["\n".join(filter(None, [*own, *shared])) for own in zip(*outer, sure, strict=True)])


def _with_own_labels(columns: list[Column], across: _Across, positions: np.ndarray) -> list[Column]:
    """Where tables stand side by side, the numbers of each take the labels just to their left."""
    main = next((column for column in reversed(columns) if column.role is Role.LABEL), None)
    if main is None or not _has_repeats(across.years):
        return columns
    cells = main.cells
    kept = []
    for column in columns:
        position = int(column.positions[0])
        is_between = column.role is Role.REMARK and min(across.years) < position < max(across.years)
        is_like_main = (not column.named or column.header == main.header) and not roles.holds_numbers(column)
        if is_between and is_like_main and position + 1 in across.years and max(map(len, column.cells)) > _LONGEST_FLAG:
            cells = np.where(positions > position, column.cells, cells)
        else:
            kept.append(column)
    return [replace(main, cells=cells) if column is main else column for column in kept]


def _melt(grid: CellGrid, filled: np.ndarray, block: Block, notices: list[Problem]) -> list[Column]:
    across = _read_header_rows(grid, block)
    positions = np.array(list(across.years))
    header_row = block.header.start - 1
    first, count = int(positions[0]), len(positions)
    rows = block.rows[across.rows_used :]
    for row in block.rows[: across.rows_used]:
        notices.append(Problem(grid.place(row), f"read {shown(' '.join(grid.cells[row]))} as part of the header."))
    others = _other_columns(grid, filled, block, across)
    check_size(grid.label, len(rows) * count // 10, 10)
    lines, cell_positions = np.repeat(grid.lines[rows], count), np.tile(positions, len(rows))

    def along_header(name: str, written: dict[int, str], role: Role = Role.QUALIFIER) -> Column:
        cells = np.tile(texts([written.get(j, "") for j in positions]), len(rows))
        header_lines = np.broadcast_to(grid.lines[header_row], len(cells))
        return Column(name, name, "", cells, header_lines, cell_positions, role=role)

    groups = upright.headers_above(grid, header_row, first)[positions]
    if _has_repeats(across.years) and len(set(groups)) > 1:
        across.qualifiers["group"] = dict(zip(positions.tolist(), groups, strict=True))
    qualifiers = [along_header(name, written) for name, written in across.qualifiers.items()]
    sections = _sections(grid, rows, first)
    headings = np.repeat(_headings(grid, block, sections, others, first), count)
    for cells in [np.tile(groups, len(rows))] * bool(groups.any()) + [column.cells for column in qualifiers]:
        headings = headings + "\n" + cells
    if sections.count > 1:
        names = np.repeat(texts([name_and_unit(text)[0] for text in sections.above]), count)
        qualifiers.append(Column("section", "section", "", names, lines, 0 * cell_positions, role=Role.QUALIFIER))

    long = _with_own_labels([x.take(np.repeat(np.arange(len(rows)), count)) for x in others], across, cell_positions)
    title = spreading.title_among([column for column in long if column.role is Role.LABEL])
    value = replace(
        Column("value", "value", "", grid.cells[np.ix_(rows, positions)].ravel(), lines, cell_positions),
        role=Role.NUMBERS,
        units=along_header("", across.units).cells if any(across.units.values()) else None,
        titles=None if title is None else title.cells,
        headings=headings,
        doubtful_headings=np.repeat(np.where(sections.is_sure, "", sections.above), count),
    )
    if left_out := [shown(x.header) for x in long if x.role is Role.REMARK and x.named]:
        notices.append(Problem(grid.place(header_row), f"left out {', '.join(left_out[:20])}, beside the years."))
    return [*long, along_header("year", across.years, Role.TIME), value, *qualifiers]


def melted(grid: CellGrid, filled: np.ndarray, parts: list[Block], notices: list[Problem]) -> list[Column]:
    """Return the labels, a column of years and a column `value`, for all the blocks together."""
    notices.append(Problem(grid.place(parts[0].header.start - 1), "years run across the columns."))
    blocks = [_melt(grid, filled, block, notices) for block in parts]
    label_lists = [[column for column in columns if column.role is Role.LABEL] for columns in blocks]
    for columns, own in zip(blocks[1:], label_lists[1:], strict=True):  # `Prices` may stand where `Costs` did
        if {column.name for column in own} != {column.name for column in label_lists[0]}:
            for column, like in zip(own[::-1], label_lists[0][::-1], strict=False):
                columns[columns.index(column)] = replace(column, header=like.header, name=like.name)
    corners = [own[0].name if own else "" for own in label_lists]
    return upright.joined(grid.label, blocks, upright.block_names(parts, corners))
