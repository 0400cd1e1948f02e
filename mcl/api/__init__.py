"""Private modules that hold the Python API, which the commands call. `mcl/__init__.py` lists the public names."""
