"""What has already happened in a shop, and what was planned before."""

from typing import NamedTuple

import numpy as np

from swarmshop.solver.arrays import Flags, Ints
from swarmshop.solver.model.limits import UNSET


class Progress(NamedTuple):
    """Arrays are [operations], with UNSET where there is nothing to say.

    A started operation is a fact. It has one alternative, runs from `started` to `finished`, and
    no rule judges it; it holds its machine, leaves its family there and passes on its wait. All
    other work starts at `now` or later, and after the started work on its machine.
    """

    now: int
    started: Ints
    finished: Ints  # for work that is still running, when it will end
    prepared: Flags  # its changeover on `previous_machine` had begun, so it may lie before `now`
    previous_machine: Ints  # in the earlier plan
    previous_start: Ints
    replans: bool = False  # there is an earlier plan, and a result counts what moved

    @classmethod
    def blank(cls, operations: int, now: int = 0) -> "Progress":
        started, finished, machine, start = (np.full(operations, UNSET) for _ in range(4))
        return cls(now, started, finished, np.zeros(operations, np.bool_), machine, start)
