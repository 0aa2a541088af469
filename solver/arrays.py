"""Names for the array types used throughout."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Flags = NDArray[np.bool_]
Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
# Unsigned, so that numba skips its check for negative indices.
Indices = NDArray[np.uint32]
# An array of records with named fields. A kernel that reads many fields finds them side by side.
Records = Any


def records(size: int, **fields: Any) -> Records:
    """Each field is an array or one value for all, and has its type."""
    array = np.empty(size, [(name, np.asarray(value).dtype) for name, value in fields.items()])
    for name, value in fields.items():
        array[name] = value
    return array


def indices(values: Any) -> Indices:
    return np.array(values, np.uint32)
