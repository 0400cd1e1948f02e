"""What was taken from a table, in brief, for `mcl check` and the report."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TableSummary:
    """One column or parameter that was read from a table."""

    file: str  # with its sheet, if it is a workbook
    name: str  # of the column or parameter
    rows_taken: int
    rows_in_table: int
    unit: str  # empty if the table states none
    first: str  # such as `900 (2025)`
    last: str

    @property
    def values(self) -> str:
        return self.first if self.first == self.last else f"{self.first} to {self.last}"

    def __str__(self) -> str:
        unit = f"in {self.unit}" if self.unit else "no unit"
        return f"{self.file}: {self.name}: {self.rows_taken:,} of {self.rows_in_table:,} rows, {unit}, {self.values}"
