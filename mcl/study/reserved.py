"""The names that a study cannot give to its own values."""

IN_FORMULAS = ("year", "pi", "markets")  # they have a meaning of their own there
IN_RESULTS = ("sample", "row", "quantile", "input", "inputs", "statistic")  # results.nc uses them, so no output can
