"""Limits on the size of a table. docs/tables.md lists them."""

BYTES = 200_000_000
ROWS = 2_000_000
COLUMNS = 2_000
CELLS = 20_000_000
UNPACKED_BYTES = 100_000_000  # of a workbook
STUDY_VALUES = 20_000  # rows of a parameter table, or points of paths, taken from one table
TOP_ROWS = 200  # looked at to find the delimiter and the header
