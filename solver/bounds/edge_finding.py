"""Narrowing time windows on one machine, on the assumption that the shop ends by a horizon.

Arrays are [operations of the machine], sorted by head. A tail excludes the operation itself.
Swapping heads and tails gives the mirror image of each rule.
"""

import numpy as np

from swarmshop.solver.arrays import Ints
from swarmshop.solver.compiled.jit import kernel, step
from swarmshop.solver.compiled.shop import NEVER


@kernel
def later_heads(head: Ints, duration: Ints, tail: Ints, horizon: int) -> Ints:
    raised = head.copy()
    finish = np.empty_like(head)
    for op in range(len(head)):
        raised[op] = max(raised[op], after_predecessors(head, duration, tail, horizon, op))
        find_edges(head, duration, tail, horizon, tail[op], finish, raised)
    return raised


@step
def after_predecessors(head: Ints, duration: Ints, tail: Ints, horizon: int, op: int) -> int:
    """Detectable precedences: whatever would be late if it followed `op` must come first."""
    time = 0
    for other in range(len(head)):
        if other != op and head[op] + duration[op] + duration[other] + tail[other] > horizon:
            time = max(time, head[other]) + duration[other]
    return time


@step
def find_edges(
    head: Ints, duration: Ints, tail: Ints, horizon: int, least: int, finish: Ints, raised: Ints
) -> None:
    """Edge finding: what does not fit among the operations with the `least` tail follows them."""
    work = 0
    end = 0
    for op in range(len(head) - 1, -1, -1):
        if tail[op] >= least:
            work += duration[op]
            end = max(end, head[op] + work)
        finish[op] = end
    earlier = -NEVER
    for op in range(len(head)):
        if tail[op] >= least:
            earlier = max(earlier, head[op] + work)
            work -= duration[op]
        elif earlier + duration[op] > horizon - least:
            raised[op] = max(raised[op], end)
        elif head[op] + work + duration[op] > horizon - least:
            raised[op] = max(raised[op], finish[op])
