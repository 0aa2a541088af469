"""The place where the package plugs in the reader behind `Instance.from_tables`.

Tables are read by the code that reads files, which the solver must not import. `swarmshop`'s
`__init__` sets `read`, and Python runs that file before any other of the package, in every process.
"""

from collections.abc import Callable
from typing import Any

read: Callable[..., Any]
