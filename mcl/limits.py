"""Limits on size and nesting. Each is far above real use; docs/limits.md lists them."""

FILE_BYTES = 1_000_000
ENTRIES = 200_000  # keys and values in a study file, with aliases expanded
NESTING = 60  # levels of YAML, and of brackets in a formula
FORMULA_CHARACTERS = 20_000
NAME_CHARACTERS = 200
PLACE_CHARACTERS = 1_000  # of names joined by dots
PROBLEMS = 200  # reported in one pass
YEARS = 1_000
CASH_FLOW_YEARS = 200  # of an uncertain period in a plant's finance, and of a list of shares
AXIS_POINT = 10**15
ATTACHED_BYTES = 200_000_000  # of all the tables that a study names
INPUTS = 2_000  # distributions, the parts of mixtures included
MIXTURE_PARTS = 100
WHOLE_NUMBERS = 20_000  # that one integer, binomial or Poisson input can take
SERIES = 10_000  # outputs × years
INDICES = 2_000_000  # outputs × years × ranked inputs
MODEL_NODES = 1_000_000  # arithmetic steps in one evaluation
MODEL_VALUES = 10_000_000  # names and terms of formulas × years
REHEARSALS = 40  # times that a study is lowered to learn the units of its earlier years
DESIGN_NODES = 5_000_000  # arithmetic steps in the whole Sobol design of one base sample
REGISTERS = 500_000  # values held at once, at 1 kB each for every worker
QUANTILES = 100  # beyond the usual ones
SAMPLES = 2**40
WORKERS = 1_024
BATCH_RUNS = 1_000
