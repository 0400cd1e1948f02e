"""Private. Where blocks run: local threads, a dask cluster or a batch queue."""
