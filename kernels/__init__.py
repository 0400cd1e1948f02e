"""Private. Numba kernels: arrays and numbers in, arrays and numbers out.

They are called through `compiled.py`, which imports Numba only if one has to be compiled.
"""
