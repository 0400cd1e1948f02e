"""Private. Numba kernels: arrays and numbers in, arrays and numbers out.

Import them as `mcl.kernels` only. Numba's cache records module names, so a second name would poison it.
"""
