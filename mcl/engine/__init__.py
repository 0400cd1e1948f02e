"""Private. Sampling, the Sobol design, and blocks of samples on dask."""
