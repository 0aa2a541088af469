"""Random exchanges of blocks in a line's sequence."""

from typing import NamedTuple

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.arrays import Indices, Ints, indices
from swarmshop.solver.compiled.chance import Keys, below
from swarmshop.solver.compiled.jit import step
from swarmshop.solver.local_search.jobs import tuning
from swarmshop.solver.local_search.jobs.line import Line


class Exchange(NamedTuple):
    """The places `first` to `stop` hold a front, a middle and a back. Front and back trade places.

    One of the two may be empty.
    """

    first: int
    middle: int
    back: int
    stop: int


class Neighbours(NamedTuple):
    """Which jobs are cheap to change over between. All are empty if the line has no changeovers."""

    successors: Indices  # [rows, some] the cheapest first
    predecessors: Indices  # [rows, some]
    place: Ints  # [rows] in the current sequence


def new_neighbours(line: Line) -> Neighbours:
    rows = len(line.changeovers) if len(line.changeovers) > 1 else 0
    changeovers = line.changeovers[:rows, :rows].sum(axis=2)
    jobs = len(line.jobs)
    some = min(tuning.NEIGHBOURS, jobs)
    # A job is no neighbour of itself, and the sentinels are nobody's.
    costs = np.where(np.eye(rows, dtype=bool), np.inf, changeovers)
    successors = np.argsort(costs[:, :jobs], axis=1, kind="stable")[:, :some]
    predecessors = np.argsort(costs.T[:, :jobs], axis=1, kind="stable")[:, :some]
    return Neighbours(
        np.ascontiguousarray(indices(successors)),
        np.ascontiguousarray(indices(predecessors)),
        np.zeros(rows, np.int64),
    )


@step
def any_exchange(random: Keys, jobs: int, longest_block: int, scales: int) -> Exchange:
    """Move a block or swap two. It reaches over all the sequence, a half, a quarter and so on."""
    reach = max(jobs >> below(random, scales), 2)
    length = 2 + below(random, reach - 1)
    first = 1 + below(random, jobs - length + 1)
    stop = first + length
    block = 1 + below(random, 1 + below(random, min(longest_block, length - 1)))
    if below(random, tuning.SWAPS) == 0:
        other = 1 + below(random, min(block, length - block))
        return Exchange(first, first + block, stop - other, stop)
    if below(random, 2):
        return Exchange(first, first + block, stop, stop)
    return Exchange(first, first, stop - block, stop)


@step
def cheap_exchange(random: Keys, sequence: Indices, neighbours: Neighbours) -> Exchange:
    """Two adjacent blocks trade places, so that two of the three new changeovers are cheap.

    If the draw gives no such blocks, the exchange is empty.
    """
    some = neighbours.successors.shape[1]
    one = 1 + below(random, len(sequence) - 2)
    successor = neighbours.successors[
        sequence[index(one - 1)], below(random, 1 + below(random, some))
    ]
    predecessor = neighbours.predecessors[
        sequence[index(one)], below(random, 1 + below(random, some))
    ]
    two = neighbours.place[successor]
    three = neighbours.place[predecessor] + 1
    # The sequence is cut before these three places, which must follow each other in a circle.
    if (one < two) + (two < three) + (three < one) < 2:
        return Exchange(0, 0, 0, 0)
    first = min(one, two, three)
    stop = max(one, two, three)
    middle = one + two + three - first - stop
    return Exchange(first, middle, middle, stop)
