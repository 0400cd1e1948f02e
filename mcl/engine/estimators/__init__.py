"""Private. From sums and histograms to bands, Sobol indices and their errors."""
