"""The rows of a history on their way from the table to a fit."""

from dataclasses import dataclass, replace

import numpy as np

from mcl.errors import Place
from mcl.tables.columns import Column
from mcl.tables.meanings import Meanings
from mcl.tables.table import Table


@dataclass(frozen=True)
class HistoryRows:
    """The rows of a history, in order of series and then year. Each array has one entry for each row."""

    table: Table
    index: np.ndarray  # in the table
    series: np.ndarray  # a number for each technology
    years: np.ndarray
    values: dict[Column, np.ndarray]
    money: Meanings  # of the costs

    def __len__(self) -> int:
        return len(self.index)

    def __getitem__(self, chosen: np.ndarray | slice) -> "HistoryRows":
        values = {column: numbers[chosen] for column, numbers in self.values.items()}
        return HistoryRows(
            self.table, self.index[chosen], self.series[chosen], self.years[chosen], values, self.money[chosen]
        )

    def having(self, column: Column, numbers: np.ndarray) -> "HistoryRows":
        return replace(self, values=self.values | {column: numbers})

    def place(self, column: Column, row: int | np.integer) -> Place:
        return self.table.place(column, int(self.index[row]))

    def starts_of_years(self) -> np.ndarray:
        """The first row of each year of each series."""
        return np.flatnonzero((np.diff(self.series, prepend=-1) != 0) | (np.diff(self.years, prepend=0) != 0))

    def each_series(self) -> list["HistoryRows"]:
        starts = np.flatnonzero(np.diff(self.series, prepend=-1)).tolist()
        return [self[start:end] for start, end in zip(starts, [*starts[1:], len(self)], strict=False)]


def spans(numbers: np.ndarray) -> str:
    """`3–5, 9`, for a message. Past forty spans it counts the rest."""
    ordered = np.unique(numbers)
    ends = np.append(np.flatnonzero(np.diff(ordered) != 1), len(ordered) - 1)[:40]
    pairs = zip(ordered[np.append(0, ends[:-1] + 1)], ordered[ends], strict=True)
    listed = ", ".join(f"{first:.10g}" if first == last else f"{first:.10g}–{last:.10g}" for first, last in pairs)
    return f"{listed} and {more:,} more" if (more := len(ordered) - 1 - ends[-1]) else listed
