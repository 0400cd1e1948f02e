"""Private. The study file: reading it with line numbers, its keys, formulas and distributions."""
