"""The type of the arrays that pass between folders."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
