"""Limits on the size of a table. The manual lists each with the comment beside it."""

BYTES = 200_000_000  # bytes in one file
ROWS = 2_000_000  # rows
COLUMNS = 2_000  # columns
CELLS = 20_000_000  # cells
UNPACKED_BYTES = 100_000_000  # bytes in a workbook once it is unpacked
STUDY_VALUES = 20_000  # parameters, or points of paths, taken from one table
TOP_ROWS = 200  # rows that are searched for the delimiter and the header
