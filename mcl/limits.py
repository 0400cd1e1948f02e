"""Limits on size and nesting, far above real use. The manual lists each with the comment beside it."""

FILE_BYTES = 1_000_000  # bytes in a study file
ENTRIES = 200_000  # keys and values in a study file, with aliases expanded
NESTING = 60  # levels of YAML, or of brackets, signs and powers in a formula
FORMULA_CHARACTERS = 20_000  # characters in one formula
NAME_CHARACTERS = 200  # characters in one name
PLACE_CHARACTERS = 1_000  # characters in names that are joined by dots
PROBLEMS = 200  # problems reported in one pass
YEARS = 1_000  # years, or points of another axis
CASH_FLOW_YEARS = 200  # years in an uncertain period of a plant's finance, or in a list of shares
AXIS_POINT = 10**15  # as the largest point of an axis
ATTACHED_BYTES = 200_000_000  # bytes in all the tables that a study names
INPUTS = 2_000  # uncertain inputs, counting each part of a mixture and each yearly draw
MIXTURE_PARTS = 100  # parts in one mixture
WHOLE_NUMBERS = 20_000  # values that one integer, binomial or Poisson input can take
SERIES = 10_000  # (outputs + targets) × years
INDICES = 2_000_000  # indices: outputs × years × ranked inputs, plus second-order pairs
MODEL_NODES = 1_000_000  # arithmetic steps in one evaluation, over all years
MODEL_VALUES = 10_000_000  # names and terms of formulas × years
REHEARSALS = 40  # calls of `previous` or `lag` in a chain, each from a plain 0, in a study with units
DESIGN_NODES = 5_000_000  # arithmetic steps in the Sobol design of one base sample
REGISTERS = 500_000  # values held at once, at 1 kB each for every worker
QUANTILES = 100  # further quantiles under `run.quantiles`
SAMPLES = 2**40  # base samples
WORKERS = 1_024  # local workers
BATCH_RUNS = 1_000  # runs in one batch, or scenarios that `mcl check` tries
