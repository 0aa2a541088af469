"""Annealing the makespan in sweeps through the whole schedule, at a constant cost for each move.

A sweep visits the operations in order of time. It knows the heads of those that it has passed and
the tails of those to come, so it can price a move at its front, and nothing behind the
front needs an update. The next sweep goes the other way, with heads and tails exchanged.
"""

from typing import NamedTuple

from numpy import uint32 as index

from swarmshop.solver.arrays import Flags, Indices, Ints
from swarmshop.solver.compiled.chance import Keys, below
from swarmshop.solver.compiled.jit import kernel, step
from swarmshop.solver.local_search.graph import link, unlink

THRESHOLDS = 1024
_PATIENCE = 2  # refusals in a row that an offer outlasts; a move may be better than its first steps


class Side(NamedTuple):
    """The graph as seen from the schedule's start, or from its end. All are [nodes]."""

    length: Ints  # of the softened longest path from that side to the node, which it includes
    job: Indices  # the neighbours on that side
    machine: Indices


class Sweep(NamedTuple):
    work: Ints  # [nodes] durations, on the scale of the lengths
    order: Indices  # [size] topological, from the side where the next sweep begins
    visits: Indices  # [size] scratch: the same, sorted by time
    slots: Indices  # [size + 1] scratch
    passed: Flags  # [nodes] always true of anchors
    thresholds: Ints  # [THRESHOLDS] a move may lengthen its paths by one of these, at random
    random: Keys  # [1]
    operations: int
    softness: int


@kernel
def round_trips(start: Side, end: Side, sweep: Sweep, count: int) -> None:
    near, far = start, end
    for _ in range(2 * count):
        sort_by_time(near, sweep)
        pass_through(near, far, sweep)
        near, far = far, near


@step
def longer(one: int, other: int, softness: int) -> int:
    """The maximum, and a little more if the two are close: paths that nearly tie count too."""
    return max(one, other, (one + other + softness) >> 1)


@step
def extend(near: Side, sweep: Sweep, node: index) -> None:
    """Find the node's length from those of its two neighbours."""
    head = longer(near.length[near.job[node]], near.length[near.machine[node]], sweep.softness)
    near.length[node] = head + sweep.work[node]


@step
def sort_by_time(near: Side, sweep: Sweep) -> None:
    """A stable counting sort. It leaves most operations ready well before their turn."""
    length = near.length
    slots = sweep.slots
    size = len(sweep.order)
    longest = 0
    for place in range(size):
        node = sweep.order[place]
        extend(near, sweep, node)
        longest = max(longest, length[node])
        slots[place] = 0
        sweep.passed[place] = False
    scale = (size - 1) / (longest + 1)
    for node in range(size):
        slots[index(length[node] * scale) + index(1)] += 1
    for slot in range(1, size):
        slots[slot] += slots[slot - 1]
    for place in range(size):
        node = sweep.order[place]
        own = index(length[node] * scale)
        sweep.visits[slots[own]] = node
        slots[own] += 1


@step
def pass_through(near: Side, far: Side, sweep: Sweep) -> None:
    """Visit every node once. The order is filled from its end, ready for the way back."""
    left = len(sweep.order)
    for place in range(len(sweep.order)):
        node = sweep.visits[place]
        if sweep.passed[node]:
            continue
        last = last_to_overtake(near, far, sweep, node) if node < sweep.operations else node
        if last != node:
            overtaker = far.machine[node]
            unlink(near.machine, far.machine, node)
            link(near.machine, far.machine, node, last)
            while overtaker != node:
                left -= 1
                sweep.order[index(left)] = overtaker
                sweep.passed[overtaker] = True
                overtaker = far.machine[overtaker]
        extend(near, sweep, node)
        left -= 1
        sweep.order[index(left)] = node
        sweep.passed[node] = True


@step
def last_to_overtake(near: Side, far: Side, sweep: Sweep, op: index) -> index:
    """Offer the machine to the operations behind `op`. Returns the last that takes it, or `op`.

    Only one whose job predecessor has been passed may go first, so no cycle can arise. A move is
    judged by the longest path through the operations concerned, whether that is critical or not.
    """
    soft = sweep.softness
    ready = near.length[near.job[op]]
    rest = far.length[far.job[op]]
    free = near.length[near.machine[op]]
    # The longest path through `op` and the operations since `last`, as they stand.
    as_is = longer(free, ready, soft) + far.length[op]
    # The longest path through those operations alone, once they are ahead of `op`.
    by_others = -soft
    last = op
    other = far.machine[op]
    refusals = 0
    while (other < sweep.operations) & sweep.passed[near.job[other]]:
        arrival = near.length[near.job[other]]
        following = far.machine[other]
        free = longer(free, arrival, soft) + sweep.work[other]
        near.length[other] = free
        as_is = longer(as_is, arrival + far.length[other], soft)
        by_others = longer(by_others, free + far.length[far.job[other]], soft)
        by_op = longer(free, ready, soft) + sweep.work[op]
        by_op += longer(rest, far.length[following], soft)
        threshold = sweep.thresholds[index(below(sweep.random, THRESHOLDS))]
        if longer(by_op, by_others, soft) - as_is < threshold:
            last = other
            as_is = by_op
            by_others = -soft
            refusals = 0
        else:
            refusals += 1
            if refusals > _PATIENCE:
                break
        other = following
    return last
