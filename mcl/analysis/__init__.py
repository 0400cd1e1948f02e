"""Private. From sums and counts to bands, Sobol indices and their errors; and SALib on stored rows."""
