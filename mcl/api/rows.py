"""A tidy table of answers, which a command prints as CSV and Python gets as a DataFrame."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from mcl.results.cells import as_csv

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True)
class Rows:
    header: Sequence[str]
    rows: Sequence[Sequence[object]]

    def to_csv(self) -> str:
        return as_csv(self.header, self.rows)

    def to_pandas(self) -> pandas.DataFrame:
        import pandas

        return pandas.DataFrame(self.rows, columns=list(self.header))
