"""Private modules that hold the Python API. `mcl/__init__.py` lists the public names."""
