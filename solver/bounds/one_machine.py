"""Problems on one machine that are easy to solve exactly. Arrays are [its operations]."""

from collections.abc import Iterator
from heapq import heappop, heappush, heappushpop

import numpy as np

from swarmshop.solver.arrays import Ints
from swarmshop.solver.model.limits import NEVER


def preemptive_ends(head: Ints, work: Ints, tail: Ints) -> Iterator[tuple[int, int]]:
    """Each (end, tail) in Jackson's schedule, which always runs the one with the longest tail."""
    order = np.argsort(head)
    rows = zip(head[order].tolist(), (-tail[order]).tolist(), work[order].tolist(), strict=True)
    released: list[tuple[int, int]] = []  # (minus its tail, work left)
    time = 0
    for arrival, priority, length in (*rows, (NEVER, 0, 0)):
        while released and time < arrival:
            minus_tail, left = heappop(released)
            time += left
            if time > arrival:
                heappush(released, (minus_tail, time - arrival))
            else:
                yield time, -minus_tail
        time = arrival
        heappush(released, (priority, length))


def some_makespan(head: Ints, work: Ints, tail: Ints) -> int:
    """That of one quick sequence. Jackson's is no longer, so it may not be worth finding."""
    order = np.argsort(head - tail)
    done = np.cumsum(work[order])
    return int((np.maximum.accumulate(head[order] - done + work[order]) + done + tail[order]).max())


def fewest_late(work: list[int], due: list[int]) -> int:
    """Moore and Hodgson's rule: when one would be late, give up the longest so far."""
    kept: list[int] = []
    time = 0
    for deadline, length in sorted(zip(due, work, strict=True)):
        time += length
        if time > deadline:
            time += heappushpop(kept, -length)
        else:
            heappush(kept, -length)
    return len(work) - len(kept)
