"""What `round.record` takes."""

from math import isfinite
from typing import Any, NamedTuple

import numpy as np

Number = int | float | None  # None stands for what JSON cannot hold: NaN and the infinities
Value = Number | list[Number]

_BUILT_IN = ("island.", "diversity.", "migrants.", "bytes.")  # how those names begin
_LONGEST_NAME = 100
_LONGEST_ARRAY = 1000


class Entry(NamedTuple):
    iteration: int
    island: int
    name: str
    value: Value


def checked_name(name: object) -> str:
    if not (isinstance(name, str) and 0 < len(name) <= _LONGEST_NAME and name.isprintable()):
        raise ValueError(
            f"`record` takes a name of 1 to {_LONGEST_NAME} characters first, not {name!r:.60}."
        )
    if name.startswith(_BUILT_IN):
        start = name.partition(".")[0]
        raise ValueError(f"Names that begin with '{start}.' are built in. Rename '{name}'.")
    return str(name)


def plain_value(name: str, value: Any) -> Value:
    """A copy in Python's own numbers."""
    array = np.asarray(value)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"The record '{name}' must be a number or numbers, not {value!r:.60}.")
    if array.ndim > 1 or array.size > _LONGEST_ARRAY:
        raise ValueError(
            f"The record '{name}' has shape {array.shape}, but must be a number, or a flat array "
            f"of at most {_LONGEST_ARRAY:,}. Record a summary, such as a mean."
        )
    plain = float if array.dtype.kind == "f" else int
    numbers = [plain(each) if isfinite(each) else None for each in array.ravel().tolist()]
    return numbers if array.ndim else numbers[0]
