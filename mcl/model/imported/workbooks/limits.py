"""Limits on the size of a workbook. The manual lists each with the comment beside it."""

UNPACKED_BYTES = 300_000_000  # unpacked bytes in the parts that are read
CELLS = 3_000_000  # filled cells on the sheets that are read
FORMULA_CHARACTERS = 16_384  # characters in one formula: twice what Excel allows, since the file adds prefixes
NESTING = 100  # levels of brackets and operators in a formula, the names that it uses included
FORMULAS = 300_000  # formulas behind the outputs
TERMS = 1_000_000  # arithmetic steps that depend on the inputs
ARRAY_CELLS = 1_000_000  # cells in one array
READS = 10_000_000  # cells and array elements read by all the formulas behind the outputs
CASES = 2_000  # values of an uncertain key that has to be taken one value at a time
TEXTS = 300  # different texts that one cell can hold, from sample to sample
TEXT_CHARACTERS = 32_767  # characters in one text, as in Excel
