"""Limits on the size of a workbook. docs/workbooks.md lists them."""

UNPACKED_BYTES = 300_000_000  # of the parts that are read
CELLS = 3_000_000  # filled, on the sheets that are read
FORMULA_CHARACTERS = 16_384  # twice what Excel allows, since the file adds prefixes
NESTING = 100  # levels of brackets and operators in a formula, the names that it uses included
FORMULAS = 300_000  # behind the outputs
TERMS = 1_000_000  # arithmetic steps that depend on the inputs
ARRAY_CELLS = 1_000_000
READS = 10_000_000  # of cells and array elements, by all the formulas behind the outputs
CASES = 2_000  # values of an uncertain key that has to be taken one value at a time
TEXTS = 300  # that one cell can hold, from sample to sample
TEXT_CHARACTERS = 32_767  # as in Excel
