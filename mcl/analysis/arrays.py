"""The variables of a results.nc as plain arrays."""

import numpy as np

from mcl.results.opened import ON_DISK, Opened


class Arrays:
    def __init__(self, opened: Opened) -> None:
        self._opened = opened

    def has(self, group: str) -> bool:
        return group in self._opened.groups

    def samples_in(self, group: str) -> int:
        return int(self._opened.groups[group].sizes.get("sample", 0))

    def read(self, group: str, variable: str, rows: int | None = None) -> np.ndarray:
        """Return a variable or a coordinate, or only its first `rows`."""
        if group in ON_DISK:
            self._opened.check_open()
        return np.asarray(self._opened.groups[group].variables[variable][:rows].values)
