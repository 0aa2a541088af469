"""What Giffler-Thompson is told about how to choose."""

from typing import NamedTuple

import numpy as np

from swarmshop.solver.arrays import Floats


class Rule(NamedTuple):
    """How a machine picks from its queue. By default it follows its priority list."""

    delay: float = 0.0  # from 0 (non-delay) to 1 (active)
    fifo: bool = False  # arrival times replace the list
    # The rule of apparent_cost.py replaces it, if these are given.
    priority: Floats = np.zeros(0)  # [alternatives] the logarithm of weight / duration
    due: Floats = np.zeros(0)  # [alternatives]
    slack_scale: float = 1.0  # this much time to spare divides the priority by e
    idle_scale: float = 1.0  # so does this much changeover or idle time
