"""A stronger bound for small textbook shops: a makespan that leaves no room is refuted."""

from bisect import bisect_left

import numpy as np

from swarmshop.solver.arrays import Ints
from swarmshop.solver.bounds.edge_finding import later_heads
from swarmshop.solver.bounds.groups import single_machines
from swarmshop.solver.bounds.windows import Windows
from swarmshop.solver.model.instance import Instance

_MOST_OPERATIONS = 600
_MOST_PAIRS = 20_000  # of operations that share a machine; a narrowing looks at each
_NARROWINGS = 50


def raised_bound(instance: Instance, bound: int) -> int:
    """From a true bound on the makespan to one that edge finding cannot refute.

    It knows no feature, and leaves the bound of a shop that has any as it is. Only
    `permutation` passes, as it changes no time.
    """
    if instance.features - {"permutation"} or instance.operations > _MOST_OPERATIONS:
        return bound
    queues = [group.operations for group in single_machines(instance)]
    if sum(len(ops) ** 2 for ops in queues) > _MOST_PAIRS:
        return bound
    windows = Windows(instance)
    if not _is_refuted(windows, queues, bound):
        return bound
    higher = range(bound + 1, min(bound * 3 // 2, instance.horizon))
    return higher.start + bisect_left(
        higher, True, key=lambda makespan: not _is_refuted(windows, queues, makespan)
    )


def _is_refuted(windows: Windows, queues: list[Ints], makespan: int) -> bool:
    """Narrow the windows from both ends, until one is too short or none changes."""
    head = windows.head.copy()
    work = windows.work
    tail = windows.tail.copy()
    earlier, later = windows.shop.arcs.T
    for _ in range(_NARROWINGS):
        taken = head + tail
        for near, far, before, after in (
            (head, tail, earlier, later),
            (tail, head, later, earlier),
        ):
            for queue in queues:
                ops = queue[np.argsort(near[queue])]
                near[ops] = later_heads(near[ops], work[ops], far[ops], makespan)
            near[after] = np.maximum(near[after], near[before] + work[before])
            if (head + work + tail).max() > makespan:
                return True
        if np.array_equal(taken, head + tail):
            break
    return False
