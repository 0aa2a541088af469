"""Names for the array types used throughout."""

import numpy as np
from numpy.typing import NDArray

Flags = NDArray[np.bool_]
Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
# Unsigned, so that numba skips its check for negative indices.
Indices = NDArray[np.uint32]
